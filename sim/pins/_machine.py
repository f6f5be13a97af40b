"""Look-alikes of `machine.Pin` and `machine.PWM`."""

from sim.clock import SECOND
from sim.pins._hardware import FULL, Counter, Pad, checked_duty, checked_wire, integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.wire import Wire

_UNCHANGED = -1
_DEFAULT_FREQUENCY = 1000  # assumed: each port has its own
_FULL_10_BITS = 1023
_FALLING, _RISING = 4, 8


class SharedPad(Pad):
    """The hardware behind every Pin and PWM on one wire: `Pin(5)` twice is the same pin."""

    def __init__(self, wire: "Wire") -> None:
        super().__init__(wire)
        self.pwm: PWM | None = None  # takes the pin over from the latch
        self.handler: Callable[[], object] | None = None
        self.trigger = 0  # the edges that call it
        self.last_edge = 0  # of those
        self.watch_edges(self._edge)

    def apply(self) -> None:
        if self.pwm is None:
            super().apply()
        else:
            self.wire.pull(self, self.pull)

    def reset(self) -> None:
        self.pwm = self.handler = self.pull = None
        self.is_output = self.open_drain = False
        self.latch = self.trigger = self.last_edge = 0
        self.apply()

    def set_trigger(self, trigger: int) -> None:
        if integer(trigger, "trigger") & ~(_FALLING | _RISING):
            raise ValueError(f"invalid trigger: {trigger}")
        self.trigger, self.last_edge = trigger, 0

    def _edge(self, level: int) -> None:
        edge = _RISING if level else _FALLING
        if self.handler and self.trigger & edge:
            self.last_edge = edge
            self.handler()


class IRQ:
    """What `Pin.irq()` returns. Calling it runs the handler."""

    def __init__(self, pad: SharedPad) -> None:
        self._pad = pad

    def flags(self) -> int:
        """The edge that last called the handler."""
        return self._pad.last_edge

    def trigger(self, edges: "int | None" = None) -> int:
        """The edges that call the handler, as they were before any change."""
        before = self._pad.trigger
        if edges is not None:
            self._pad.set_trigger(edges)
        return before

    def __call__(self) -> None:
        if self._pad.handler:
            self._pad.handler()


def _pad_on(wire: "Wire") -> SharedPad:
    # Kept on the wire, so that it lives exactly as long as the wire does.
    pad = wire.machine_pad = checked_wire(wire).machine_pad or SharedPad(wire)
    return pad


def _not_given(pin: "Pin") -> None:
    """The default handler, since None has a meaning."""


class Pin:
    """`machine.Pin` on a wire. What an argument leaves out stays as it was."""

    IN = 0
    OUT = 1
    OPEN_DRAIN = 2
    PULL_UP = 1
    PULL_DOWN = 2
    IRQ_FALLING = _FALLING
    IRQ_RISING = _RISING
    _irq_class = IRQ

    def __init__(
        self,
        wire: "Wire",
        mode: "int | None" = _UNCHANGED,
        pull: "int | None" = _UNCHANGED,
        value: object = None,
    ) -> None:
        self._pad = _pad_on(wire)
        self.init(mode, pull, value)

    def init(
        self, mode: "int | None" = _UNCHANGED, pull: "int | None" = _UNCHANGED, value: object = None
    ) -> None:
        if mode not in (_UNCHANGED, None, Pin.IN, Pin.OUT, Pin.OPEN_DRAIN):
            raise ValueError(f"invalid pin mode: {mode!r}")
        if pull not in (_UNCHANGED, None, Pin.PULL_UP, Pin.PULL_DOWN):
            raise ValueError(f"invalid pin pull: {pull!r}")
        pad = self._pad
        if value is not None:
            pad.latch = 1 if value else 0
        if pull != _UNCHANGED:
            pad.pull = None if pull is None else int(pull == Pin.PULL_UP)
        if mode not in (_UNCHANGED, None):
            pad.is_output, pad.open_drain, pad.pwm = mode != Pin.IN, mode == Pin.OPEN_DRAIN, None
        pad.apply()

    def value(self, value: object = None) -> "int | None":
        """Read the wire, or set the latch, which an input keeps until it becomes an output."""
        if value is None:
            return self._pad.read()
        self.init(value=value)
        return None

    def __call__(self, value: object = None) -> "int | None":
        return self.value(value)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._pad.latch)

    def irq(
        self,
        handler: "Callable[[Pin], object] | None" = _not_given,
        trigger: "int | None" = None,
        hard: bool = False,
    ) -> IRQ:
        """Call `handler(pin)` at the instant of each edge, or of those in `trigger`.

        None stops that. With no arguments, nothing changes.
        """
        if handler is not _not_given or trigger is not None:
            if handler is not None and not callable(handler):
                raise ValueError("handler must be None or callable")
            self._pad.set_trigger(_FALLING | _RISING if trigger is None else trigger)
            self._set_handler(None if handler is _not_given else handler, hard)
        return self._irq_class(self._pad)

    def __repr__(self) -> str:
        return f"Pin({self._pad.wire.name})"

    def _set_handler(self, handler: "Callable[[Pin], object] | None", hard: bool) -> None:
        self._pad.handler = None if handler is None else lambda: handler(self)


class PWM:
    """`machine.PWM` on a Pin or a wire. `timer_hz` gives it a real timer's rounding."""

    _duty = 0
    _pulse_ns: "int | None" = None  # if set, this and not the duty outlasts a new frequency
    _clamps_duty = False

    def __init__(
        self,
        pin: "Pin | Wire",
        freq: "int | None" = None,
        duty_u16: "int | None" = None,
        duty_ns: "int | None" = None,
        *,
        duty: "int | None" = None,
        invert: object = False,
        timer_hz: "float | None" = None,
    ) -> None:
        self._pad = pin._pad if isinstance(pin, Pin) else _pad_on(pin)
        self._counter = self._new_counter(timer_hz, freq)
        self.init(duty_u16=duty_u16, duty_ns=duty_ns, duty=duty, invert=bool(invert))

    def init(
        self,
        freq: "int | None" = None,
        duty_u16: "int | None" = None,
        duty_ns: "int | None" = None,
        *,
        duty: "int | None" = None,
        invert: object = None,
    ) -> None:
        """Change the settings that are given, and start the output."""
        self._configure(freq, duty_u16 if duty is None else self._widened(duty), duty_ns)
        if invert is not None:
            self._invert = bool(invert)
        self._pad.pwm = self
        self._output()

    def deinit(self) -> None:
        """Let the wire float until the next `init()`."""
        if self._pad.pwm is self:
            self._pad.pwm, self._pad.is_output = None, False
            self._pad.apply()

    def freq(self, value: "int | None" = None) -> "int | None":
        if value is None:
            return self._counter.whole_hertz
        self._configure(value, None, None)
        self._output()
        return None

    def duty_u16(self, value: "int | None" = None) -> "int | None":
        if value is None:
            return self._counter.u16_for(self._high_steps())
        self._configure(None, value, None)
        self._output()
        return None

    def duty(self, value: "int | None" = None) -> "int | None":
        """From 0 to 1023, as on the ESP32 and ESP8266."""
        if value is None:
            return round(self._high_steps() * _FULL_10_BITS / self._counter.steps)
        self._configure(None, self._widened(value), None)
        self._output()
        return None

    def duty_ns(self, value: "int | None" = None) -> "int | None":
        if value is None:
            return round(self._high_steps() * self._step_ns())
        self._configure(None, None, value)
        self._output()
        return None

    def _new_counter(self, timer_hz: "float | None", freq: "int | None") -> Counter:
        return Counter(timer_hz, _DEFAULT_FREQUENCY if freq is None else freq)

    def _widened(self, duty: int) -> int:
        if integer(duty, "duty") < 0 or (duty > _FULL_10_BITS and not self._clamps_duty):
            raise ValueError(f"duty must be 0-{_FULL_10_BITS}, not {duty}")
        return round(duty * FULL / _FULL_10_BITS)

    def _configure(self, freq: "int | None", duty_u16: "int | None", duty_ns: "int | None") -> None:
        if duty_u16 is not None:
            if self._clamps_duty:
                duty_u16 = min(integer(duty_u16, "duty_u16"), FULL)
            checked_duty(duty_u16, "duty_u16")
        if duty_ns is not None and integer(duty_ns, "duty_ns") < 0:
            raise ValueError(f"duty_ns must not be negative, not {duty_ns}")
        if freq is not None:
            self._counter.tune(freq)
        if duty_u16 is not None:
            self._duty, self._pulse_ns = duty_u16, None
        if duty_ns is not None:
            self._pulse_ns = duty_ns

    def _step_ns(self) -> float:
        return SECOND / ((self._counter.frequency or 1) * self._counter.steps)

    def _high_steps(self) -> int:
        if not self._counter.frequency:
            return 0
        if self._pulse_ns is None:
            return self._counter.steps_for(self._duty)
        return min(round(self._pulse_ns / self._step_ns()), self._counter.steps)

    def _output(self) -> None:
        pad, counter = self._pad, self._counter
        if pad.pwm is self:
            high = counter.steps - self._high_steps() if self._invert else self._high_steps()
            pad.wire.drive(pad, high / counter.steps, counter.frequency)
