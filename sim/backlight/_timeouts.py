"""Conditions that must last a while before they count."""

from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock, Timer


class Timeouts:
    """Times any number of conditions with one timer, and with none while nothing is pending.

    In each round, the owner asks `lasted()` about the conditions that hold and then calls
    `end_round()`. A condition that misses a round starts again from zero.
    """

    def __init__(self, clock: "Clock", next_round: "Callable[[], object]") -> None:
        self._clock = clock
        self._next_round = next_round
        self._since: dict[object, int] = {}
        self._asked: dict[object, int] = {}
        self._deadlines: list[int] = []
        self._timer: Timer | None = None

    def lasted(self, condition: object, seconds: float) -> bool:
        since = self._asked[condition] = self._since.get(condition, self._clock.ns)
        deadline = since + to_ns(seconds)
        if deadline <= self._clock.ns:
            return True
        self._deadlines.append(deadline)
        return False

    def end_round(self) -> None:
        self._since, self._asked = self._asked, {}
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if self._deadlines:
            self._timer = self._clock.call_at_ns(min(self._deadlines), self._next_round)
            self._deadlines = []
