"""CircuitPython's `neopixel_write`. The bytes go to `bench.pixels(pin)`."""

from __future__ import annotations

from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython.digitalio import DigitalInOut as _DigitalInOut

_BYTE_NS = 10_000  # at 800 kHz


def neopixel_write(digitalinout: object, buf: bytes) -> None:
    if not isinstance(digitalinout, _DigitalInOut):
        raise TypeError(f"digitalinout must be a DigitalInOut, not {type(digitalinout).__name__}")
    data, processor = bytes(memoryview(buf)), _running()
    wire = processor.pins.held_by(digitalinout)
    processor.sleep(max(1, len(data)) * _BYTE_NS)
    processor.bench.pixels(wire.name).append((processor.clock.now, data))
