"""`machine.PWM`."""

from sim import pins
from sim._mcu.missing import on_some_boards
from sim._mcu.processor import pin_call, running
from sim._micropython.machine._pin import Pin, wire_of
from sim._micropython.machine._static import static_object
from sim.pins._hardware import checked_frequency
from sim.pins._timers import Channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.pins._hardware import Counter


class PWM(pins.PWM):
    _channel: "Channel | None" = None  # None with a `timer_hz` of its own

    def __new__(cls, *arguments: "Any", **settings: "Any") -> "Any":
        if cls is PWM and arguments and running().board.pwm_slices:
            return static_object(cls, wire_of(arguments[0]))
        return object.__new__(cls)

    def __init__(self, dest: "int | str | Pin", *arguments: "Any", **settings: "Any") -> None:
        self._processor = running()
        self._duty = self._duty or self._processor.board.pwm_default[1]
        self._has_duty = False  # until it has, no setting starts a halted slice
        self._clamps_duty = self._processor.board.pwm_clamps_duty
        self._check_duty(arguments, settings)
        super().__init__(Pin(dest), *arguments, **settings)

    def init(self, *arguments: "Any", **settings: "Any") -> None:
        self._processor.poll()
        self._check_duty(arguments, settings)
        super().init(*arguments, **settings)

    def deinit(self) -> None:
        self._processor.poll()
        if self._processor.board.pwm_slices and self._channel:
            self._processor.pwm.halt_slice(self._channel)
        else:
            super().deinit()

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
        if self._channel is None:
            self._channel = Channel(timers, pad.wire, lambda: pad.pwm is self, self._output)
        timers.open(self._channel, None if freq is None else checked_frequency(freq))
        return self._channel

    def _configure(self, freq: "int | None", duty_u16: "int | None", duty_ns: "int | None") -> None:
        super()._configure(freq, duty_u16, duty_ns)
        self._has_duty = self._has_duty or duty_u16 is not None or duty_ns is not None
        if self._has_duty and self._channel and self._processor.board.pwm_slices:
            self._processor.pwm.restart_slice(self._channel)

    def _output(self) -> None:
        channel, pad = self._channel, self._pad
        if channel and not channel.frequency and (self._duty or self._pulse_ns):
            self._processor.pwm.expect_frequency(channel)
        if channel and channel.held_at is not None and pad.pwm is self:
            pad.wire.drive(pad, channel.held_at)
        else:
            super()._output()
