"""Bus traffic in the LT3966's own terms."""

from sim.lt3966._datasheet import ADDRESSES, BROADCAST, CRC, register_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container, Iterable

    from sim.i2c import Message


def describe(
    messages: "Iterable[Message]",
    addresses: "Container[int]" = ADDRESSES,
    pointers: "dict[int, int] | None" = None,
) -> "list[str]":
    """A line for each message, with register names and PEC verdicts for chips at `addresses`.

    A read is named after the pointer write before it. To describe a trace piece by piece, pass
    the same dictionary as `pointers` each time.
    """
    if pointers is None:
        pointers = {}
    lines = []
    for message in messages:
        address = message.address
        meaning = ""
        if address == BROADCAST:
            meaning = _broadcast(message)
        elif address is not None and address in addresses:
            meaning = _access(message, address, pointers)
        text = str(message)
        lines.append(f"{text:<40} {meaning}".rstrip())
    return lines


def _broadcast(message: "Message") -> str:
    if not message.read:
        return "broadcast sync"
    if not message.acks[0]:
        return "alert response: nobody"
    return f"alert response: 0x{message.data[0] >> 1:02X}" if message.data else "alert response"


def _access(message: "Message", address: int, pointers: "dict[int, int]") -> str:
    data = message.data
    if not message.acks[0]:
        return "no answer"
    if not data:
        return "probe"
    if message.read:
        name = register_name(pointers[address]) if address in pointers else "unknown register"
        return f"{name} is 0x{data[0]:02X}, {_verdict(address << 1 | 1, data, 1)}"
    if message.acks[1]:
        pointers[address] = data[0]
    name = register_name(data[0])
    if len(data) == 1:
        return f"point at {name}"
    return f"{name} = 0x{data[1]:02X}, {_verdict(address << 1, data, 2)}"


def _verdict(address_byte: int, data: bytes, covered: int) -> str:
    if len(data) <= covered:
        return "no PEC"
    pec = CRC[address_byte]
    for byte in data[:covered]:
        pec = CRC[pec ^ byte]
    return "PEC ok" if data[covered] == pec else f"bad PEC (should be 0x{pec:02X})"
