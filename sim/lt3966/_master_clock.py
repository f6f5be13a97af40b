"""MCLK, the clock by which the dimming generators, the ADC and the cooldown count."""

from sim.clock import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock, Timer


class MasterClock:
    def __init__(self, clock: "Clock", hertz: float) -> None:
        self._clock = clock
        self.tune(hertz)

    def tune(self, hertz: float) -> None:
        self._hertz = round(hertz)

    def hertz(self) -> int:
        return self._hertz

    def tick(self) -> int:
        """The number of whole cycles so far."""
        return self._clock.ns * self._hertz // SECOND

    def call_at(self, tick: int, callback: "Callable[[], object]") -> "Timer":
        return self._clock.call_at_ns(-(-tick * SECOND // self._hertz), callback)
