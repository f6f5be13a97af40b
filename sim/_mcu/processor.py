"""The microcontroller under the firmware: what its calls cost, its interrupts, what stops it."""

from sim._mcu.errors import LostErrors
from sim._mcu.limit import RELOAD, Limit, earliest
from sim._mcu.memory import Memory
from sim._mcu.threads import STAYS_ON_A_BOARD, Threads
from sim.bench import state_of
from sim.clock import to_ns
from sim.pins._rules import Pins
from sim.pins._timers import Timers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.bench import Bench

_CALL_NS = 5_000  # assumed: about what a pin or clock call takes in MicroPython
_LONGEST_POLL_NS = 200_000  # well short of a millisecond tick
_POLL_SHARE = 16
_MOST_PENDING = 8
# Long enough for the slowest dimming cycle or start-up, and too short for the watchdog.
_SETTLE_SECONDS = 0.04


class Processor:
    """Every simulated module reaches the bench through the one that is `current`."""

    current: "Processor | None" = None

    def __init__(
        self, bench: "Bench", ticks_ms: int = 0, threads: "type[Threads]" = Threads
    ) -> None:
        self.bench_state = state_of(bench)
        if not isinstance(ticks_ms, int):
            raise TypeError(f"ticks_ms must be an int, not {ticks_ms!r}")
        self.bench = bench
        self.board = bench.board
        self.clock = bench.clock
        self.limit = Limit(self.clock)
        self.errors = LostErrors()
        self.threads = threads(self.clock, self.limit, self.errors)
        self.pins = Pins(self.bench_state)
        self.pwm = Timers(self.bench_state, self.pins)
        self.masked = 0  # above 0 during a bus call or a handler, which nothing interrupts
        self.pending: list[tuple[Callable[[Any], object], object]] = []
        self.sources: dict[object, Callable[[], object]] = {}  # of interrupts, and how each stops
        self.has_machine_handlers = False  # whether the program has set a Timer or a Pin.irq()
        # Only the real interpreter has a heap to lock.
        self.call_with_heap_locked: Callable[[Callable[[Any], object], object], None] | None = None
        self.volatile = Memory()  # what the modules keep while the program runs
        self.retained = Memory()  # and what they keep through a reset
        self._ticks_offset_ns = ticks_ms * 1_000_000 - self.clock.ns
        self._booted_ns = 0
        self._wiring = self.bench_state.wiring
        self._idle_since_ns = self._polled_ns = self._changes = 0

    def check(self) -> None:
        """Past the limit every call raises, so that clean-up code cannot change the light."""
        limit = self.limit
        if limit.ns is None or self.clock.ns < limit.ns:
            return
        if limit.is_reset and not limit.has_runner:  # nobody else would bring the board back
            self.reboot()
            raise limit.reset_error()
        raise limit.halt(failed=self.errors.first() is not None)

    def sleep(self, ns: int) -> None:
        threads = self.threads
        if threads.several:
            threads.enter()
        if threads.several and not self.masked and threads.current():
            threads.wait(self.clock.ns + ns)
        else:
            self.limit.advance_to(self.clock.ns + ns)
        self.check()

    def pause(self, ns: int) -> None:
        """A sleep that the firmware asks for: even one of no length is a call."""
        if ns > 0:
            self.sleep(ns)
        else:
            self.poll()

    def doze(self, ns: int) -> None:
        """Sleep, but no further than the next thing that happens on the bench."""
        due = self.clock.next_timer_ns
        if self.threads.several:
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

    @property
    def uptime_ns(self) -> int:
        return self.clock.ns - self._booted_ns

    def ticks(self, unit_ns: int) -> int:
        """Since the last reset, and not yet wrapped."""
        return (self.clock.ns + self._ticks_offset_ns) // unit_ns

    def interrupt(self, handler: "Callable[[Any], object]", argument: object) -> None:
        """Call `handler(argument)` now, or as soon as a bus call or another handler is over."""
        if len(self.pending) < _MOST_PENDING:  # a board drops the rest as well
            self.pending.append((handler, argument))
        self.run_pending()

    def call_handler(
        self, handler: "Callable[[Any], object]", argument: object, hard: bool = False
    ) -> None:
        """`interrupt`, for a handler whose error the main program must not be able to hide."""

        def handle(argument: object) -> None:
            try:
                if hard and self.call_with_heap_locked:
                    self.call_with_heap_locked(handler, argument)
                else:
                    handler(argument)
            except Exception as error:
                if self.limit.has_runner and self.errors.first() is None:
                    self.errors.add(error, "Unhandled exception in an interrupt handler:")
                raise

        self.interrupt(handle, argument)

    def schedule(self, function: "Callable[[Any], object]", argument: object) -> None:
        if len(self.pending) >= _MOST_PENDING:
            raise RuntimeError(f"schedule queue full: it holds {_MOST_PENDING} calls")
        self.call_handler(function, argument)

    def run_pending(self) -> None:
        while self.pending and not self.masked:
            handler, argument = self.pending.pop(0)
            if not self.limit.is_reached:
                self.masked += 1
                try:
                    handler(argument)
                finally:
                    self.masked -= 1

    def run_on(self) -> None:
        """MicroPython's threads, timers and interrupts outlive its script, up to the limit."""
        if self.board.runtime == "micropython" and (self.sources or self.limit.has_watchdog):
            self.wait(lambda: False)
        elif self.sources and self.has_machine_handlers:
            self.bench_state.note("timers and interrupts outlive the script only with --board")
        self.threads.outlast(STAYS_ON_A_BOARD)
        self.check()

    def settle(self) -> None:
        """Let a program's last write reach the light."""
        self.clock.sleep(_SETTLE_SECONDS)

    def end_threads(self) -> None:
        self.masked = 0
        self.threads.end_workers()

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
        self.limit.reset_after(seconds)

    def reset(self, cause: str, asleep_ns: "int | None" = 0) -> None:
        """Never returns. With None, the board does not wake again."""
        self.poll()
        self.limit.reset_after(0, cause, asleep_ns)
        self.check()

    def reboot(self) -> bool:
        """Carry a reset out, and return whether the board comes back. The chips are not told."""
        asleep_ns = self.limit.take_reset()
        self.bench_state.note_reset(self.limit.last_reset)
        self.switch_off()
        self.limit.as_if_at(None, self.pins.reset)  # letting go of a pin is a call like any other
        if asleep_ns is not None:
            restart_ns = to_ns(self.bench_state.restart_seconds())
            self.limit.advance_to(self.clock.ns + asleep_ns + restart_ns)
        if self.limit.last_reset != RELOAD:  # which leaves the processor's timers running
            self._booted_ns = self.clock.ns
            self._ticks_offset_ns = -self.clock.ns
            if self.board.reset_loses_date and self.board.date:
                self.bench.set_date(self.board.date)
        return asleep_ns is not None

    def switch_off(self) -> None:
        """The program is over. Its pins stay as they are, but its threads and handlers go."""
        self.end_threads()
        self.limit.reset_after(None)
        while self.sources:
            self.sources.popitem()[1]()
        self.pending.clear()
        self.has_machine_handlers = False
        self.volatile.clear()
        self.pins.end_program()
        self.pwm.end_program()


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
        if processor.threads.several:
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
