"""CircuitPython's `busio`."""

from __future__ import annotations

from sim._modules._missing import not_simulated as _not_simulated
from sim._processor import bus_call as _bus_call
from sim._processor import running as _running
from sim.host._modules.microcontroller import _wire_of
from sim.i2c import BusioI2C as _BusioI2C


class I2C(_BusioI2C):
    """Whatever its pins, it is the bench's one bus."""

    def __init__(
        self, scl: object, sda: object, *, frequency: int = 100_000, timeout: int = 255
    ) -> None:
        if _wire_of(scl) is _wire_of(sda):
            raise ValueError(f"SCL and SDA are both on {scl}")
        self._processor = _running()
        super().__init__(self._processor.bench.bus)
        board, pins = self._processor.board, self._processor.pins
        self._wires = pins.choose_i2c(None, _wire_of(scl), _wire_of(sda)) if board.runtime else []
        if board.runtime == "circuitpython":  # on Linux, the kernel has set the pins up for good
            pins.claim_i2c(self._wires, self)
            pins.give_to_i2c(self._wires)
        self._bus.frequency = board.i2c_hertz or frequency

    def try_lock(self) -> bool:
        locked = super().try_lock()
        if not locked:  # the usual way to wait for it is a loop
            self._processor.poll()
        return locked

    scan = _bus_call(_BusioI2C.scan)
    probe = _bus_call(_BusioI2C.probe)
    writeto = _bus_call(_BusioI2C.writeto)
    readfrom_into = _bus_call(_BusioI2C.readfrom_into)
    writeto_then_readfrom = _bus_call(_BusioI2C.writeto_then_readfrom)


class _Absent:
    """Libraries import these for their annotations, and break if that fails."""

    def __init__(self, *pins: object, **settings: object) -> None:
        raise NotImplementedError(_not_simulated(f"busio.{type(self).__name__}"))


class SPI(_Absent):
    pass


class UART(_Absent):
    pass
