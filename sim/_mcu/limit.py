"""What stops the firmware: the end of the run, or a reset."""

from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock

# The causes of a reset.
POWER_ON = "power-on"
WATCHDOG = "watchdog"
SOFTWARE = "software"
RELOAD = "soft reset"
DEEP_SLEEP = "deep sleep"


class TimeUp(SystemExit):
    """The time limit is reached. As a `SystemExit`, it passes `except Exception` and asyncio."""


class Reset(SystemExit):
    """The board resets. It reaches a test only where there is no script to start again."""


class Limit:
    """`ns` is the time of whichever comes first, or None."""

    def __init__(self, clock: "Clock") -> None:
        self.ns: int | None = None
        self.halts = 0  # how often the firmware has been told that it is reached
        self.last_reset = self.last_hard_reset = POWER_ON  # a reload is no hard one
        self._clock = clock
        self._on_halt: Callable[[], object] | None = None
        self._end_ns: int | None = None
        self._reset_ns: int | None = None
        self._coming_reset: tuple[str, int | None] = (WATCHDOG, 0)  # its cause, and time asleep

    @property
    def is_reached(self) -> bool:
        return self.ns is not None and self._clock.ns >= self.ns

    @property
    def is_reset(self) -> bool:
        return self.is_reached and self.ns == self._reset_ns != self._end_ns

    @property
    def has_watchdog(self) -> bool:
        return self._reset_ns is not None

    @property
    def has_runner(self) -> bool:
        return self._on_halt is not None

    def set_runner(self, on_halt: "Callable[[], object] | None") -> None:
        """A runner is told of each halt, and starts the firmware again after a reset."""
        self._on_halt = on_halt

    def end_after(self, seconds: "float | None") -> None:
        if seconds is not None:
            if not isinstance(seconds, (int, float)):
                raise TypeError(f"seconds must be a number, not {seconds!r}")
            if not 0 < seconds < float("inf"):
                raise ValueError(f"seconds must be finite and above 0, not {seconds}")
        self._end_ns = None if seconds is None else self._clock.ns + to_ns(seconds)
        self.ns = earliest(self._end_ns, self._reset_ns)
        self.halts = 0

    def reset_after(
        self, seconds: "float | None", cause: str = WATCHDOG, asleep_ns: "int | None" = 0
    ) -> None:
        """In place of any reset that was to come. With None, there is none."""
        self._reset_ns = None if seconds is None else self._clock.ns + to_ns(seconds)
        self._coming_reset = (cause, asleep_ns)
        self.ns = earliest(self._end_ns, self._reset_ns)

    def take_reset(self) -> "int | None":
        """The reset is being carried out. Return how long the board sleeps; None is for ever."""
        self.last_reset, asleep_ns = self._coming_reset
        if self.last_reset != RELOAD:
            self.last_hard_reset = self.last_reset
        self.halts = 0
        self.reset_after(None)
        return asleep_ns

    def reset_error(self) -> Reset:
        return Reset(f"the board was reset ({self.last_reset}); only run() starts a script again")

    def explain_late_output(self) -> str:
        """At a halt: the note for a program that answers it with something like "bus error"."""
        cause = "the time limit" if self.ns == self._end_ns else "the end of the script"
        return (
            f"({'a reset' if self.is_reset else cause} interrupted the program. What it printed "
            "then, from a bare `except:` or a clean-up, tells of no fault)"
        )

    def halt(self, failed: bool) -> SystemExit:
        self.halts += 1
        if self._on_halt:
            self._on_halt()
        if self.is_reset:
            return Reset()
        return TimeUp(1) if failed else TimeUp()

    def as_if_at(self, ns: "int | None", function: "Callable[[], object]") -> None:
        """Call `function` under another time limit, and with no reset to come."""
        before = self.ns, self.halts, self._reset_ns
        self.ns, self._reset_ns = ns, None
        try:
            function()
        finally:
            self.ns, self.halts, self._reset_ns = before

    def advance_to(self, end_ns: int) -> None:
        """Or to the limit, which a handler may move by feeding the watchdog on the way."""
        clock = self._clock
        while self.ns is None or clock.ns < self.ns:
            clock.advance(min(end_ns, self.ns or end_ns) - clock.ns)
            if clock.ns >= end_ns:
                return


def earliest(*times: "int | None") -> "int | None":
    known = [ns for ns in times if ns is not None]
    return min(known) if known else None
