"""The microcontroller under the firmware: what its calls cost, its interrupts, its time limit."""

from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.bench import Bench
    from sim.wire import Wire

_CALL_NS = 5_000  # assumed: about what a pin or clock call takes in MicroPython
_LONGEST_POLL_NS = 200_000  # well short of a millisecond tick
_POLL_SHARE = 16
_MOST_PENDING = 8


class TimeUp(SystemExit):
    """The time limit is reached. As a `SystemExit`, it passes `except Exception` and asyncio."""


class UnknownPinError(ValueError):
    """Firmware named a pin that the bench lacks."""


class Processor:
    """Every simulated module reaches the bench through the one that is `current`."""

    current: "Processor | None" = None

    def __init__(self, bench: "Bench", ticks_ms: int = 0) -> None:
        if not hasattr(bench, "_existing_wire"):
            raise TypeError(f"expected a sim.bench.Bench, not {bench!r}")
        if not isinstance(ticks_ms, int):
            raise TypeError(f"ticks_ms must be an int, not {ticks_ms!r}")
        self.bench = bench
        self.clock = bench.clock
        self.ticks_offset_ns = ticks_ms * 1_000_000 - self.clock.ns
        self.limit_ns: int | None = None
        self.halts = 0  # how often TimeUp has been raised for this limit
        self.on_halt: Callable[[], object] | None = None
        self.masked = 0  # above 0 during a bus call or a handler, which nothing interrupts
        self.pending: list[tuple[Callable[[Any], object], object]] = []
        self.sources: dict[object, Callable[[], object]] = {}  # of interrupts, and how each stops
        self.owned: dict[object, Any] = {}  # what the modules keep for as long as the board is on
        self._idle_since_ns = self._polled_ns = self._changes = 0

    def limit(self, seconds: "float | None") -> None:
        """End the firmware `seconds` from now, or never."""
        if seconds is not None:
            if not isinstance(seconds, (int, float)):
                raise TypeError(f"seconds must be a number, not {seconds!r}")
            if not 0 < seconds < float("inf"):
                raise ValueError(f"seconds must be finite and above 0, not {seconds}")
        self.limit_ns = None if seconds is None else self.clock.ns + to_ns(seconds)
        self.halts = 0

    def check(self) -> None:
        """Past the limit every call raises, so that clean-up code cannot change the light."""
        if self.limit_ns is not None and self.clock.ns >= self.limit_ns:
            self.halts += 1
            if self.on_halt:
                self.on_halt()
            raise TimeUp()

    def sleep(self, ns: int) -> None:
        clock = self.clock
        if self.limit_ns is None:
            clock.advance(ns)
        else:
            if clock.ns < self.limit_ns:
                clock.advance(min(ns, self.limit_ns - clock.ns))
            self.check()

    def doze(self, ns: int) -> None:
        """Sleep, but no further than the next thing that happens on the bench."""
        due = self.clock.next_timer_ns
        self.sleep(ns if due is None else max(0, min(ns, due - self.clock.ns)))

    def poll(self) -> None:
        """Charge for one call. A loop that changes nothing pays more and more, to run quickly."""
        now = self.clock.ns
        if now != self._polled_ns or self._changes != self.bench._changes:
            self._idle_since_ns = now
            self._changes = self.bench._changes
        cost = (now - self._idle_since_ns) // _POLL_SHARE
        if cost > _CALL_NS:
            self.doze(min(cost, _LONGEST_POLL_NS))
        else:
            self.sleep(_CALL_NS)
        self._polled_ns = self.clock.ns

    def interrupt(self, handler: "Callable[[Any], object]", argument: object) -> None:
        """Call `handler(argument)` now, or as soon as a bus call or another handler is over."""
        if len(self.pending) < _MOST_PENDING:  # a board drops the rest as well
            self.pending.append((handler, argument))
        self.run_pending()

    def run_pending(self) -> None:
        while self.pending and not self.masked:
            handler, argument = self.pending.pop(0)
            if self.limit_ns is None or self.clock.ns < self.limit_ns:
                self.masked += 1
                try:
                    handler(argument)
                finally:
                    self.masked -= 1

    def switch_off(self) -> None:
        """The program is over. Its pins stay as they are, but its handlers and its bus lock go."""
        while self.sources:
            self.sources.popitem()[1]()
        self.pending.clear()
        self.owned.pop("i2c", None)

    def wire(self, pin: "Any") -> "Wire":
        wire = self.bench._existing_wire(pin)
        if wire is None:
            raise UnknownPinError(self.bench._no_such_pin(pin))
        return wire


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
    """Make a method of an object that has a `_processor` run whole, as native code does."""

    def call(self: "Any", *arguments: object, **keywords: object) -> "Any":
        processor = self._processor
        if not (processor.masked and processor.bench.bus.held):
            processor.check()
        processor.masked += 1
        try:
            return method(self, *arguments, **keywords)
        finally:
            processor.masked -= 1
            if processor.pending:
                processor.run_pending()

    return call
