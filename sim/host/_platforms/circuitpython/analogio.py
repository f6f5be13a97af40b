"""CircuitPython's `analogio`."""

from __future__ import annotations

from sim._mcu.missing import attributes_of as _attributes_of
from sim.host._platforms.circuitpython._part import Part as _Part
from sim.pins._inputs import LOGIC_VOLTS as _LOGIC_VOLTS


class AnalogIn(_Part):
    reference_voltage = _LOGIC_VOLTS

    def __init__(self, pin: object) -> None:
        super().__init__(pin)

    @property
    def value(self) -> int:
        self._use()
        return self._processor.pins.sample(self._wires[0])

    def _check_pins(self) -> None:
        self._processor.pins.check_analog(self._wires[0])


__getattr__ = _attributes_of("analogio")
