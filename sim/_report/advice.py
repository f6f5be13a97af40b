"""What the user can do about a failure."""

from sim.bench import Bench
from sim.i2c._device import ALERT_RESPONSE

_RECENT = 8  # messages; a driver may try several times before it gives up


def advice(bench: Bench, error: "BaseException | None" = None) -> "list[str]":
    lines = _last_silence(bench)
    if not bench.board.runtime and "too many values to unpack (expected 8" in str(error):
        lines.append(
            "time.localtime() has nine fields here, and eight on MicroPython: "
            'name your board, with --board pico or Bench(board="pico")'
        )
    return lines


def missing_chips(addresses: "list[int]") -> "list[str]":
    names = [f"0x{address:02X}" for address in addresses]
    if not names:
        return []
    return [f"nothing on the bench answers at {', '.join(names)}. {_how_to_add(names[0])}"]


def _last_silence(bench: Bench) -> "list[str]":
    recent = [message for message in bench.bus.trace[-_RECENT:] if message.address is not None]
    if not recent or recent[-1].acks[0]:
        return []
    address = recent[-1].address
    if address == ALERT_RESPONSE or bench.bus.has_device(address):
        return []
    if len({message.address for message in recent}) == _RECENT:
        return [f"a scan of the bus may have missed your chip. {_how_to_add('ADDRESS')}"]
    return missing_chips([address])


def _how_to_add(address: str) -> str:
    return (
        f"Add a chip with --registers {address}[:REGISTER=VALUE,...] or "
        f"bench.add_registers({address}, {{REGISTER: VALUE}}), or an LT3966 with --lt3966"
    )
