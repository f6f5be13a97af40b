"""What a test can see of a light, and the LED strings that it can break."""

from collections import namedtuple

from sim.history import History, in_force

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock


class Sample(namedtuple("Sample", ("time", "duty", "current", "voltage"))):
    """A light from `time` on: on for `duty` (0 to 1) of the time, at `current` and `voltage`."""

    @property
    def average_current(self) -> float:
        return float(self.duty * self.current)


class Light:
    """The output of a chip or of one of its channels, now and in `history`."""

    def __init__(self, clock: "Clock", name: str) -> None:
        self.name = name
        self.duty = 0.0
        self.current = 0.0
        self.voltage = 0.0
        self.history = History()
        self.history.append(Sample(clock.now, 0.0, 0.0, 0.0))
        self._clock = clock

    @property
    def average_current(self) -> float:
        return self.duty * self.current

    def at(self, seconds: float) -> Sample:
        """The sample that was in force at a time. `ValueError` if `history` has dropped it."""
        return Sample(*in_force(self.history, seconds, self.name))

    def show(self, duty: float, current: float, voltage: float) -> None:
        """For the chip's model: this is the output from now on."""
        if (duty, current, voltage) != (self.duty, self.current, self.voltage):
            self.duty, self.current, self.voltage = duty, current, voltage
            self.history.append(Sample(self._clock.now, duty, current, voltage))


class LEDString:
    """LEDs in series. Each drops `knee` volts, and `ohms` times the current on top."""

    def __init__(self, leds: int, knee: float = 2.8, ohms: float = 0.5) -> None:
        self.leds = leds
        self.knee = knee
        self.ohms = ohms
        self.is_open = False
        self.shorted_leds = 0
        self._watchers: list[Callable[[], object]] = []

    def voltage(self, current: float) -> float:
        """The drop across the whole string, if it conducts."""
        return (self.leds - self.shorted_leds) * (self.knee + self.ohms * current)

    def open(self) -> None:
        self.is_open = True
        self._changed()

    def short(self, leds: "int | None" = None) -> None:
        """Short some of the LEDs, or all of them."""
        if leds is not None and not 1 <= leds <= self.leds:
            raise ValueError(f"can short 1 to {self.leds} LEDs, not {leds}")
        self.shorted_leds = leds or self.leds
        self._changed()

    def repair(self) -> None:
        self.is_open = False
        self.shorted_leds = 0
        self._changed()

    def watch(self, watcher: "Callable[[], object]") -> None:
        """Call `watcher` whenever the string breaks or is repaired."""
        self._watchers.append(watcher)

    def _changed(self) -> None:
        for watcher in self._watchers:
            watcher()
