"""Whole messages, for the platforms' faces. None of these sends a STOP unless it says so."""

from sim.i2c._device import check_address

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Union

    from sim.i2c._bus import I2CBus

    Readable = Union[bytes, bytearray, memoryview]
    Writable = Union[bytearray, memoryview]

NO_ANSWER = -1


def send(bus: "I2CBus", address: int, data: "Iterable[int]") -> int:
    """Write until the first NACK. Return the count of data bytes ACKed, or NO_ANSWER."""
    check_address(address)
    bus.start()
    if not bus.write(address << 1):
        return NO_ANSWER
    count = 0
    for byte in data:
        if not bus.write(byte):
            break
        count += 1
    return count


def receive(bus: "I2CBus", address: int, buffer: "Writable") -> bool:
    """Fill `buffer`. Return False, leaving it as it was, if the address is NACKed."""
    check_address(address)
    bus.start()
    if not bus.write(address << 1 | 1):
        return False
    last = len(buffer) - 1
    for index in range(last + 1):
        buffer[index] = bus.read(index < last)
    return True


def probe(bus: "I2CBus", address: int) -> bool:
    """An empty write and a STOP."""
    found = send(bus, address, b"") != NO_ANSWER
    bus.stop()
    return found


def scan(bus: "I2CBus") -> "list[int]":
    """Probe every address that I2C does not reserve, 0x0C among them."""
    return [address for address in range(0x08, 0x78) if probe(bus, address)]


def abort(bus: "I2CBus", errno: int, address: int) -> OSError:
    """Send a STOP, and return the error for a NACK."""
    bus.stop()
    return OSError(errno, f"NACK in a message to 0x{address:02X}")


def as_bytes(buffer: "Readable | str") -> bytes:
    """The content of anything that a board takes as a buffer, which a list is not."""
    return buffer.encode() if isinstance(buffer, str) else bytes(memoryview(buffer))
