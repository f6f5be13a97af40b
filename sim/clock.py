"""Virtual time. It moves only when asked, and jumps straight from one timer to the next."""

import heapq

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SECOND = 1_000_000_000


def to_ns(seconds: float) -> int:
    return round(seconds * SECOND)


class Timer:
    """A callback that is waiting for its time."""

    def __init__(self, clock: "Clock", callback: "Callable[[], object]") -> None:
        self._clock = clock
        self._callback = callback

    def cancel(self) -> None:
        """Forget the callback. Harmless once it has run."""
        timers = self._clock._timers
        for index, entry in enumerate(timers):
            if entry[2] is self:
                del timers[index]
                heapq.heapify(timers)
                return


class Clock:
    """The time that every simulated part shares. `ns` counts whole nanoseconds from zero."""

    def __init__(self) -> None:
        self.ns = 0
        self._timers: list[tuple[int, int, Timer]] = []
        self._scheduled = 0  # breaks ties, so equal times run in the order they were asked for

    @property
    def now(self) -> float:
        """Seconds since the start."""
        return self.ns / SECOND

    @property
    def next_timer_ns(self) -> "int | None":
        """When something next happens by itself, or None if nothing will."""
        return self._timers[0][0] if self._timers else None

    def sleep(self, seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        self.advance(to_ns(seconds))

    def advance(self, ns: int) -> None:
        """Move on by `ns` nanoseconds, running each timer on the way at its own time."""
        end = self.ns + ns
        timers = self._timers
        while timers and timers[0][0] <= end:
            when, _, timer = heapq.heappop(timers)
            self.ns = max(self.ns, when)
            timer._callback()
        if end > self.ns:  # a callback may itself have slept past the end
            self.ns = end

    def call_at_ns(self, ns: int, callback: "Callable[[], object]") -> Timer:
        timer = Timer(self, callback)
        self._scheduled += 1
        heapq.heappush(self._timers, (ns, self._scheduled, timer))
        return timer

    def call_at(self, seconds: float, callback: "Callable[[], object]") -> Timer:
        return self.call_at_ns(to_ns(seconds), callback)

    def call_later(self, seconds: float, callback: "Callable[[], object]") -> Timer:
        return self.call_at_ns(self.ns + to_ns(seconds), callback)
