"""CircuitPython's `pwmio`."""

from __future__ import annotations

from sim import pins as _pins
from sim._processor import pin_call as _pin_call
from sim._processor import running as _running
from sim.host._modules._claim import claim as _claim
from sim.host._modules.microcontroller import _wire_of


class PWMOut(_pins.PWMOut):
    def __init__(
        self,
        pin: object,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        self._processor = _running()
        super().__init__(_wire_of(pin), duty_cycle, frequency, variable_frequency)
        _claim(self._processor, _wire_of(pin), self)

    deinit = _pin_call(_pins.PWMOut.deinit)
    _output = _pin_call(_pins.PWMOut._output)
