"""The parts of a microcontroller that both platforms' classes control."""

from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

FULL = 65535


def integer(value: object, name: str) -> int:
    if not isinstance(value, int):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    return value


def checked_duty(value: object, name: str) -> int:
    duty = integer(value, name)
    if not 0 <= duty <= FULL:
        raise ValueError(f"{name} must be 0-{FULL}, not {duty}")
    return duty


def checked_frequency(value: object) -> int:
    frequency = integer(value, "frequency")
    if frequency < 1:
        raise ValueError(f"invalid PWM frequency: {frequency} Hz")
    return frequency


def checked_wire(wire: object) -> Wire:
    if not isinstance(wire, Wire):
        raise TypeError(f"a simulated pin is made on a Wire, not on {type(wire).__name__}")
    return wire


class Pad:
    """One pin's output latch, driver and resistor. `apply()` puts them on the wire."""

    def __init__(self, wire: Wire) -> None:
        self.wire = checked_wire(wire)
        self.is_output = False
        self.open_drain = False
        self.latch = 0
        self.pull: int | None = None

    def apply(self) -> None:
        # Whatever takes the wire over goes first, so that it does not float in between.
        if self.is_output and not (self.open_drain and self.latch):
            self.wire.drive(self, self.latch)
            self.wire.pull(self, self.pull)
        else:
            self.wire.pull(self, self.pull)
            self.wire.drive(self, None)

    def read(self) -> int:
        return self.wire.level or 0  # assumed: a floating input reads low

    def watch_edges(self, on_edge: "Callable[[int], object]") -> None:
        """`on_edge` gets the new level. A wire keeps no edges of a PWM."""
        level = self.read()

        def wire_changed() -> None:
            nonlocal level
            if not self.wire.frequency and self.read() != level:
                level = self.read()
                on_edge(level)

        self.wire.watch(wire_changed)


class Counter:
    """A 16-bit PWM timer behind a prescaler, clocked at `timer_hz`; ideal if that is None."""

    def __init__(self, timer_hz: "float | None", frequency: int) -> None:
        if timer_hz is not None and not timer_hz > 0:
            raise ValueError(f"timer_hz must be positive, not {timer_hz}")
        self._timer_hz = timer_hz
        self.tune(frequency)

    def tune(self, frequency: int) -> None:
        checked_frequency(frequency)
        if self._timer_hz is None:
            self.steps = FULL
            self.frequency: float = frequency
            return
        ticks = self._timer_hz / frequency
        if ticks < 2:
            raise ValueError(f"invalid PWM frequency: {frequency} Hz is too fast for the timer")
        prescaler = int(-(-ticks // FULL))
        self.steps = round(ticks / prescaler)
        self.frequency = self._timer_hz / (prescaler * self.steps)

    @property
    def whole_hertz(self) -> int:
        return max(1, int(self.frequency))

    def steps_for(self, duty_u16: int) -> int:
        return duty_u16 * self.steps // FULL

    def u16_for(self, steps: int) -> int:
        """Rounded up, so that writing back what was read changes nothing."""
        return -(-steps * FULL // self.steps)
