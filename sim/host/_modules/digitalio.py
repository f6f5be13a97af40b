"""CircuitPython's `digitalio`."""

from __future__ import annotations

from sim import pins as _pins
from sim._processor import pin_call as _pin_call
from sim._processor import running as _running
from sim.host._modules._claim import claim as _claim
from sim.host._modules.microcontroller import _wire_of
from sim.pins import Direction, DriveMode, Pull

__all__ = ["DigitalInOut", "Direction", "DriveMode", "Pull"]

_value = vars(_pins.DigitalInOut)["value"]


class DigitalInOut(_pins.DigitalInOut):
    def __init__(self, pin: object) -> None:
        self._processor = _running()
        self._processor.poll()
        super().__init__(_wire_of(pin))
        _claim(self._processor, _wire_of(pin), self)

    switch_to_output = _pin_call(_pins.DigitalInOut.switch_to_output)
    switch_to_input = _pin_call(_pins.DigitalInOut.switch_to_input)
    value = property(_pin_call(_value.fget), _pin_call(_value.fset))
