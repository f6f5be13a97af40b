"""`machine.bitstream`. The bytes go to `bench.pixels(pin)`."""

from sim._mcu.processor import running
from sim._micropython.machine._pin import Pin, wire_of
from sim.pins._hardware import integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def bitstream(
    pin: "int | str | Pin", encoding: int, timing: "Sequence[int]", data: "bytes | bytearray"
) -> None:
    """`timing` is in nanoseconds: high and low for a 0, then high and low for a 1."""
    wire, processor = wire_of(pin), running()
    if encoding != 0:
        raise ValueError(f"encoding must be 0, not {encoding!r}")
    high_0, low_0, high_1, low_1 = [integer(ns, "timing") for ns in timing]
    sent = bytes(memoryview(data))
    ones = sum(bin(byte).count("1") for byte in sent)
    processor.pause(ones * (high_1 + low_1) + (8 * len(sent) - ones) * (high_0 + low_0))
    processor.bench.pixels(wire.name).append((processor.clock.now, sent))
