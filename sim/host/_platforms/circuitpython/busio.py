"""CircuitPython's `busio`."""

from __future__ import annotations

from sim._mcu.missing import not_simulated as _not_simulated
from sim.host._platforms.circuitpython._i2c import I2C as I2C


class _Absent:
    """Libraries import these for their annotations, and break if that fails."""

    def __init__(self, *pins: object, **settings: object) -> None:
        raise NotImplementedError(_not_simulated(f"busio.{type(self).__name__}"))


class SPI(_Absent):
    pass


class UART(_Absent):
    pass
