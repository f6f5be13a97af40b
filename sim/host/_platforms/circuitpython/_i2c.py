"""`busio.I2C`, and the one that `board.I2C()` gives."""

from __future__ import annotations

from sim._mcu.processor import bus_call, running
from sim.host._platforms.circuitpython._pin import pin_on, wire_of
from sim.i2c import BusioI2C


class I2C(BusioI2C):
    """Whatever its pins, it is the bench's one bus."""

    def __init__(
        self, scl: object, sda: object, *, frequency: int = 100_000, timeout: int = 255
    ) -> None:
        if wire_of(scl) is wire_of(sda):
            raise ValueError(f"SCL and SDA are both on {scl}")
        self._processor = running()
        super().__init__(self._processor.bench.bus)
        board, pins = self._processor.board, self._processor.pins
        self._wires = pins.choose_i2c(None, wire_of(scl), wire_of(sda)) if board.runtime else []
        if board.runtime == "circuitpython":  # on Linux, the kernel has set the pins up for good
            pins.claim_i2c(self._wires, self, lambda: not self._deinited)
            pins.give_to_i2c(self._wires)
        self._bus.frequency = board.i2c_hertz or frequency

    def try_lock(self) -> bool:
        locked = super().try_lock()
        if not locked:  # the usual way to wait for it is a loop
            self._processor.poll()
        return locked

    scan = bus_call(BusioI2C.scan)
    probe = bus_call(BusioI2C.probe)
    writeto = bus_call(BusioI2C.writeto)
    readfrom_into = bus_call(BusioI2C.readfrom_into)
    writeto_then_readfrom = bus_call(BusioI2C.writeto_then_readfrom)


class _DefaultBus:
    i2c: I2C | None = None


def default_i2c() -> I2C:
    """The same object each time, until it is deinitialized."""
    processor = running()
    default, pins = processor.volatile.get(_DefaultBus), processor.pins
    if default.i2c is None or default.i2c._deinited:
        on_board = processor.board.runtime
        wires = pins.choose_i2c(None, None, None) if on_board else map(pins.find, ("SCL", "SDA"))
        default.i2c = I2C(*map(pin_on, wires))
    return default.i2c
