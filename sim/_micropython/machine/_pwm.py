"""`machine.PWM`."""

from sim import pins
from sim._mcu.missing import on_some_boards
from sim._mcu.processor import pin_call, running
from sim._micropython.machine._pin import Pin
from sim.pins._hardware import checked_frequency
from sim.pins._timers import Channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.pins._hardware import Counter


class PWM(pins.PWM):
    def __init__(self, dest: "int | str | Pin", *arguments: "Any", **settings: "Any") -> None:
        self._processor = running()
        self._duty = self._processor.board.pwm_default[1]
        self._clamps_duty = self._processor.board.pwm_clamps_duty
        self._check_duty(arguments, settings)
        super().__init__(Pin(dest), *arguments, **settings)

    def init(self, *arguments: "Any", **settings: "Any") -> None:
        self._processor.poll()
        self._check_duty(arguments, settings)
        super().init(*arguments, **settings)

    deinit = pin_call(pins.PWM.deinit)
    freq = pin_call(pins.PWM.freq)
    duty = on_some_boards("machine.PWM.duty", pin_call(pins.PWM.duty))
    duty_u16 = pin_call(pins.PWM.duty_u16)
    duty_ns = pin_call(pins.PWM.duty_ns)

    def _check_duty(self, arguments: "tuple[Any, ...]", settings: "dict[str, Any]") -> None:
        board = self._processor.board
        if arguments[1:] and board.pwm_duty_needs_keyword:
            raise TypeError(f"a PWM of the {board.name} takes its duty as duty= or duty_u16=")
        if settings.get("duty") is not None and "machine.PWM.duty" in board.lacks:
            raise TypeError(f"a PWM of the {board.name} takes no duty=: use duty_u16=")

    def _new_counter(self, timer_hz: "float | None", freq: "int | None") -> "Counter":
        if timer_hz is not None:
            return super()._new_counter(timer_hz, freq)
        timers, pad = self._processor.pwm, self._pad
        channel = self._channel = Channel(timers, pad.wire, lambda: pad.pwm is self, self._output)
        timers.open(channel, None if freq is None else checked_frequency(freq))
        return channel

    def _output(self) -> None:
        if not self._counter.frequency and (self._duty or self._pulse_ns):
            self._processor.pwm.expect_frequency(self._channel)
        super()._output()
