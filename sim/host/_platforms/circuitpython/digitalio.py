"""CircuitPython's `digitalio`."""

from __future__ import annotations

from sim import pins as _pins
from sim._mcu.processor import pin_call as _pin_call
from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython._part import free_wire as _free_wire
from sim.pins import Direction, DriveMode, Pull

__all__ = ["DigitalInOut", "Direction", "DriveMode", "Pull"]

_value = vars(_pins.DigitalInOut)["value"]


class DigitalInOut(_pins.DigitalInOut):
    def __init__(self, pin: object) -> None:
        self._processor = _running()
        self._processor.poll()
        super().__init__(_free_wire(pin))
        self._processor.pins.claim(self._pad.wire, self, lambda: not self._deinited)

    def switch_to_output(
        self, value: object = False, drive_mode: object = DriveMode.PUSH_PULL
    ) -> None:
        self._processor.poll()
        self._processor.pins.make_output(self._pad.wire)
        super().switch_to_output(value, drive_mode)

    def _read(self) -> object:
        self._processor.pins.note_read(self._pad.wire)
        return _value.fget(self)

    switch_to_input = _pin_call(_pins.DigitalInOut.switch_to_input)
    value = property(_pin_call(_read), _pin_call(_value.fset))
