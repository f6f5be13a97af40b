"""CircuitPython's `pwmio`."""

from __future__ import annotations

from sim import pins as _pins
from sim._mcu.processor import pin_call as _pin_call
from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython._part import free_wire as _free_wire
from sim.host._platforms.linux._exit import at_exit as _at_exit
from sim.pins._hardware import checked_frequency as _checked_frequency
from sim.pins._timers import Channel as _Channel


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
        super().__init__(_free_wire(pin), duty_cycle, frequency, variable_frequency)
        self._processor.pins.claim(self._wire, self, lambda: not self._deinited)
        if self._processor.board.runtime == "linux":  # Blinka's has a finalizer
            _at_exit(self._processor, super().deinit)

    deinit = _pin_call(_pins.PWMOut.deinit)
    _output = _pin_call(_pins.PWMOut._output)

    def _new_counter(self, timer_hz: float | None, frequency: int) -> _Channel:
        timers = self._processor.pwm
        channel = _Channel(
            timers, self._wire, lambda: not self._deinited, lambda: self._output(self._duty)
        )
        channel.variable = self._variable_frequency
        timers.open(channel, _checked_frequency(frequency))
        return channel
