"""What the user can do about a failure."""

from sim.bench import Bench

_RECENT = 8  # messages; a driver may try several times before it gives up
_ALERT_RESPONSE = 0x0C


def advice(bench: Bench, error: "BaseException | None" = None) -> "list[str]":
    lines = silent_addresses(bench, after_scan=True)
    if not bench.board.runtime and "too many values to unpack (expected 8" in str(error):
        lines.append(
            "time.localtime() has nine fields here, and eight on MicroPython: "
            'name your board, with --board pico or Bench(board="pico")'
        )
    return lines


def silent_addresses(bench: Bench, after_scan: bool) -> "list[str]":
    recent = [message for message in bench.bus.trace[-_RECENT:] if message.address is not None]
    if not recent or recent[-1].acks[0]:
        return []
    address = recent[-1].address
    if address == _ALERT_RESPONSE or bench.bus.has_device(address):
        return []
    if len({message.address for message in recent}) == _RECENT:
        if not after_scan:
            return []
        found, name = "a scan of the bus may have missed your chip", "ADDRESS"
    else:
        found, name = f"nothing on the bench answers at 0x{address:02X}", f"0x{address:02X}"
    return [
        f"{found}. Add a chip with --registers {name}[:REGISTER=VALUE,...] or "
        f"bench.add_registers({name}, {{REGISTER: VALUE}}), or an LT3966 with --lt3966"
    ]
