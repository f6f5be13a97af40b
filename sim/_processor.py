"""The microcontroller under the firmware: what its calls cost, its interrupts, what stops it."""

from sim._mcu.errors import LostErrors
from sim._mcu.pins import Pins
from sim._mcu.pwm import Timers
from sim._mcu.threads import Threads, earliest
from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim._mcu.threads import Strand
    from sim.bench import Bench

_CALL_NS = 5_000  # assumed: about what a pin or clock call takes in MicroPython
_LONGEST_POLL_NS = 200_000  # well short of a millisecond tick
_POLL_SHARE = 16
_MOST_PENDING = 8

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


class Processor:
    """Every simulated module reaches the bench through the one that is `current`."""

    current: "Processor | None" = None

    def __init__(
        self, bench: "Bench", ticks_ms: int = 0, threads: "type[Threads]" = Threads
    ) -> None:
        if not hasattr(bench, "_wiring"):
            raise TypeError(f"expected a sim.bench.Bench, not {bench!r}")
        if not isinstance(ticks_ms, int):
            raise TypeError(f"ticks_ms must be an int, not {ticks_ms!r}")
        self.bench = bench
        self.board = bench.board
        self.clock = bench.clock
        self.pins = Pins(bench)
        self.pwm = Timers(bench, self.pins)
        self.threads = threads(self.clock, lambda: self.limit_ns)
        self.errors = LostErrors()
        self._ticks_offset_ns = ticks_ms * 1_000_000 - self.clock.ns
        self.limit_ns: int | None = None  # the end of the run or the next reset, whichever is first
        self.halts = 0  # how often the firmware has been told of that
        self.on_halt: Callable[[], object] | None = None  # set while a runner is in charge
        self.reset_cause = self.hard_reset_cause = POWER_ON  # a reload is no hard one
        self.masked = 0  # above 0 during a bus call or a handler, which nothing interrupts
        self.pending: list[tuple[Callable[[Any], object], object]] = []
        self.sources: dict[object, Callable[[], object]] = {}  # of interrupts, and how each stops
        self.owned: dict[object, Any] = {}  # what the modules keep while the program runs
        self.retained: dict[object, Any] = {}  # and what they keep through a reset
        self._end_ns: int | None = None
        self._reset_ns: int | None = None
        self._coming_reset: tuple[str, int | None] = (WATCHDOG, 0)  # its cause, and time asleep
        self._threaded = False
        self._in_real_time: Strand | None = None
        self._wiring = bench._wiring
        self._idle_since_ns = self._polled_ns = self._changes = 0

    def limit(self, seconds: "float | None") -> None:
        """End the firmware `seconds` from now, or never."""
        if seconds is not None:
            if not isinstance(seconds, (int, float)):
                raise TypeError(f"seconds must be a number, not {seconds!r}")
            if not 0 < seconds < float("inf"):
                raise ValueError(f"seconds must be finite and above 0, not {seconds}")
        self._end_ns = None if seconds is None else self.clock.ns + to_ns(seconds)
        self.limit_ns = earliest(self._end_ns, self._reset_ns)
        self.halts = 0

    @property
    def is_past_limit(self) -> bool:
        return self.limit_ns is not None and self.clock.ns >= self.limit_ns

    @property
    def is_resetting(self) -> bool:
        return self.is_past_limit and self.limit_ns == self._reset_ns != self._end_ns

    @property
    def schedules_this_thread(self) -> bool:
        """Whether its waits, and the threads that it starts, follow the bench's clock."""
        strand = self.threads.current()
        if strand is None or strand is self._in_real_time:
            return False
        return bool(self.on_halt or self.threads.workers)

    def in_real_time(self, function: "Callable[[], object]") -> None:
        self._in_real_time = self.threads.current()
        try:
            function()
        finally:
            self._in_real_time = None

    def check(self) -> None:
        """Past the limit every call raises, so that clean-up code cannot change the light."""
        if self.limit_ns is None or self.clock.ns < self.limit_ns:
            return
        if self.is_resetting and not self.on_halt:  # nobody else would bring the board back
            self.reboot()
            raise self.reset_error()
        self.halts += 1
        if self.on_halt:
            self.on_halt()
        if self.is_resetting:
            raise Reset()
        raise TimeUp(1) if self.errors.first() else TimeUp()

    def sleep(self, ns: int) -> None:
        clock = self.clock
        if self._threaded:
            self.threads.enter()
        if self._threaded and not self.masked and self.threads.current():
            self.threads.wait(clock.ns + ns)
        elif self.limit_ns is None:
            clock.advance(ns)
        elif clock.ns < self.limit_ns:
            self._advance(clock.ns + ns)
        self.check()

    def doze(self, ns: int) -> None:
        """Sleep, but no further than the next thing that happens on the bench."""
        due = self.clock.next_timer_ns
        if self._threaded:
            wake = self.threads.next_wake_ns()
            due = earliest(due, None if wake is None else max(wake, self.clock.ns + _CALL_NS))
        self.sleep(ns if due is None else max(0, min(ns, due - self.clock.ns)))

    def wait(self, ready: "Callable[[], object]", until_ns: "int | None" = None) -> None:
        """Until `ready()`, that time or the limit. Even a handler must let the others run."""
        self.threads.enter()
        masked, self.masked = self.masked, 0
        try:
            self.threads.wait(until_ns, ready)
        finally:
            self.masked = masked

    def poll(self) -> None:
        """Charge for one call. A loop that changes nothing pays more and more, to run quickly."""
        now = self.clock.ns
        if now != self._polled_ns or self._changes != self._wiring.changes:
            self._idle_since_ns = now
            self._changes = self._wiring.changes
        cost = (now - self._idle_since_ns) // _POLL_SHARE
        if cost > _CALL_NS:
            self.doze(min(cost, _LONGEST_POLL_NS))
        else:
            self.sleep(_CALL_NS)
        self._polled_ns = self.clock.ns

    def ticks(self, unit_ns: int) -> int:
        """Since the last reset, and not yet wrapped."""
        return (self.clock.ns + self._ticks_offset_ns) // unit_ns

    def interrupt(self, handler: "Callable[[Any], object]", argument: object) -> None:
        """Call `handler(argument)` now, or as soon as a bus call or another handler is over."""
        if len(self.pending) < _MOST_PENDING:  # a board drops the rest as well
            self.pending.append((handler, argument))
        self.run_pending()

    def run_pending(self) -> None:
        while self.pending and not self.masked:
            handler, argument = self.pending.pop(0)
            if not self.is_past_limit:
                self.masked += 1
                try:
                    handler(argument)
                finally:
                    self.masked -= 1

    def new_thread(self, function: "Callable[[], object]") -> "tuple[Strand, Callable[[], None]]":
        """Make room for a thread. What is returned is for the real thread to call."""

        def body() -> None:
            try:
                function()
            except SystemExit:
                pass
            except BaseException as error:
                if not self.is_past_limit:
                    self.errors.add(error, "Unhandled exception in a thread:")

        self._threaded = True
        strand = self.threads.add()
        return strand, lambda: self.threads.run(strand, body)

    def run_on(self) -> None:
        """MicroPython's threads, timers and interrupts outlive its script, up to the limit."""
        if self.board.runtime == "micropython" and (self.sources or self._reset_ns is not None):
            self.wait(lambda: False)
        elif self.sources and self.owned.get("machine handlers"):
            self.bench._note("timers and interrupts outlive the script only with --board")
        self.wait_for_threads(self.owned.get("board threads", []))

    def wait_for_threads(self, strands: "list[Strand]") -> None:
        if not all(strand.done for strand in strands):
            self.threads.outlast(strands)
        self.check()

    def end_threads(self) -> None:
        """They meet the time limit, even if the main thread has not."""
        self.threads.enter()
        if self.threads.workers:
            before = self.limit_ns, self.halts, self._reset_ns
            self.limit_ns, self._reset_ns, self.masked = self.clock.ns, None, 0
            try:
                self.threads.finish()
            finally:
                self.limit_ns, self.halts, self._reset_ns = before

    def check_watchdog(self, seconds: float) -> None:
        longest = self.board.longest_watchdog
        if not 0 < seconds <= longest:
            most = f" and at most {longest} s" if longest < float("inf") else ""
            raise ValueError(f"the watchdog's timeout must be above 0{most}, not {seconds} s")

    def set_watchdog(self, seconds: "float | None") -> None:
        """Reset that long from now, unless this is called again. None stops it."""
        if seconds is not None:
            self.check_watchdog(seconds)
        self.poll()
        self._schedule_reset(None if seconds is None else self.clock.ns + to_ns(seconds), WATCHDOG)

    def reset(self, cause: str, asleep_ns: "int | None" = 0) -> None:
        """Never returns. With None, the board does not wake again."""
        self.poll()
        self._schedule_reset(self.clock.ns, cause, asleep_ns)
        self.check()

    def reset_error(self) -> Reset:
        return Reset(f"the board was reset ({self.reset_cause}); only run() starts a script again")

    def reboot(self) -> bool:
        """Carry a reset out, and return whether the board comes back. The chips are not told."""
        self.reset_cause, asleep_ns = self._coming_reset
        if self.reset_cause != RELOAD:
            self.hard_reset_cause = self.reset_cause
        self.bench._host._record("reset", self.reset_cause)
        self.switch_off()
        self.halts = self.masked = 0
        self.limit_ns = None  # letting go of a pin is a call like any other
        self.pins.reset()
        self.limit_ns = self._end_ns
        if asleep_ns is not None:
            self._advance(self.clock.ns + asleep_ns + to_ns(self.board.boot_seconds))
        self._ticks_offset_ns = -self.clock.ns
        return asleep_ns is not None

    def switch_off(self) -> None:
        """The program is over. Its pins stay as they are, but its threads and handlers go."""
        if self.threads.is_main():
            self.end_threads()
        self._schedule_reset(None, WATCHDOG)
        while self.sources:
            self.sources.popitem()[1]()
        self.pending.clear()
        self.owned.clear()
        self.pins.end_program()
        self.pwm.end_program()

    def _schedule_reset(self, ns: "int | None", cause: str, asleep_ns: "int | None" = 0) -> None:
        self._reset_ns, self._coming_reset = ns, (cause, asleep_ns)
        self.limit_ns = earliest(self._end_ns, ns)

    def _advance(self, end_ns: int) -> None:
        """Up to the limit, which a handler may move by feeding the watchdog on the way."""
        clock = self.clock
        while not self.is_past_limit:
            clock.advance(min(end_ns, self.limit_ns or end_ns) - clock.ns)
            if clock.ns >= end_ns:
                return


def running() -> Processor:
    if Processor.current is None:
        raise RuntimeError("no simulation is running, so the simulated modules cannot be used")
    return Processor.current


def pin_call(method: "Any") -> "Any":
    """Make a method of an object that has a `_processor` take time."""

    def call(self: "Any", *arguments: object, **keywords: object) -> "Any":
        self._processor.poll()
        return method(self, *arguments, **keywords)

    return call


def bus_call(method: "Any") -> "Any":
    """Make a method of an object that has a `_processor` and `_wires` run whole, as C does."""

    def call(self: "Any", *arguments: object, **keywords: object) -> "Any":
        processor = self._processor
        if processor._threaded:
            processor.threads.enter()
            if not processor.masked:
                processor.sleep(0)  # the turn of any thread that is due
        if not (processor.masked and processor.bench.bus.held):
            processor.check()
        if self._wires:
            processor.pins.check_i2c(self._wires)
        processor.masked += 1
        try:
            return method(self, *arguments, **keywords)
        finally:
            processor.masked -= 1
            if processor.pending:
                processor.run_pending()

    return call
