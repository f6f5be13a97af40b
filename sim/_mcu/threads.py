"""Threads on the bench's clock. They are real, but take turns, so that a run repeats exactly.

A thread runs until it sleeps or waits. The clock moves on when all of them do.
"""

import _thread
import time

from sim._mcu.limit import earliest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim._mcu.errors import LostErrors
    from sim._mcu.limit import Limit
    from sim.clock import Clock

_NAP = 0.001  # seconds of real time
_real_sleep = time.sleep

# What a thread does when the script ends.
ENDS, STAYS, STAYS_ON_A_BOARD = range(3)


class Strand:
    """A thread, and what it is waiting for."""

    def __init__(self, after_script: int = ENDS) -> None:
        self.after_script = after_script
        self.baton = _thread.allocate_lock()  # released to give it its turn
        self.baton.acquire()
        self.until_ns: int | None = 0
        self.ready: Callable[[], object] | None = None
        self.away = False  # busy in the real world, so that it cannot take a turn
        self.done = False


class Threads:
    """Whoever makes it is the main thread. The limit ends every wait."""

    def __init__(self, clock: "Clock", limit: "Limit", errors: "LostErrors") -> None:
        self.several = False  # whether there has ever been more than one
        self._errors = errors
        self._in_real_time: Strand | None = None
        self._clock = clock
        self._limit = limit
        self._main = Strand()
        self._running: Strand | None = self._main
        self._strands = [self._main]
        self._by_ident = {_thread.get_ident(): self._main}

    @property
    def workers(self) -> "list[Strand]":
        return self._strands[1:]

    @property
    def is_a_workers_turn(self) -> bool:
        return self._running is not self._main

    def current(self) -> "Strand | None":
        """None in a thread that is no part of the simulation."""
        return self._by_ident.get(_thread.get_ident())

    def follows_bench(self) -> bool:
        """Whether this thread's waits, and the threads that it starts, take the bench's time."""
        strand = self.current()
        if strand is None or strand is self._in_real_time:
            return False
        return self._limit.has_runner or len(self._strands) > 1

    def in_real_time(self, function: "Callable[[], object]") -> None:
        self._in_real_time = self.current()
        try:
            function()
        finally:
            self._in_real_time = None

    def add(self, after_script: int) -> Strand:
        """For a thread that is about to be started, and to call `run`."""
        self.enter()
        self.several = True
        self._strands.append(Strand(after_script))
        return self._strands[-1]

    def run(self, strand: Strand, function: "Callable[[], object]") -> None:
        self._by_ident[_thread.get_ident()] = strand
        try:
            self._park(strand)
            function()
        except SystemExit:
            pass
        except BaseException as error:
            if not self._limit.is_reached:
                self._errors.add(error, "Unhandled exception in a thread:")
        finally:
            self._leave(strand)

    def abandon(self) -> None:
        """For a worker that no exception can end: it never gets another turn."""
        me = self._by_ident[_thread.get_ident()]
        self._leave(me)
        self._park(me)

    def enter(self) -> None:
        """Before a thread touches the bench. Here it always has the turn already."""

    def wait(self, until_ns: "int | None", ready: "Callable[[], object] | None" = None) -> None:
        """Let the others run until that time, or until `ready()`, or until the limit."""
        self.enter()
        me = self._by_ident[_thread.get_ident()]
        outer = me.until_ns, me.ready  # a handler may wait in the middle of a wait
        me.until_ns, me.ready = until_ns, ready
        try:
            while True:
                chosen = self._next_due(me) or self._move_clock(me)
                if chosen is me:
                    return
                if chosen:
                    self._hand_over(me, chosen)
                    if self._is_due(me):
                        return
        finally:
            me.until_ns, me.ready = outer

    def next_wake_ns(self) -> "int | None":
        """When another thread next runs by itself."""
        me = self.current()
        others = [strand for strand in self._strands if strand is not me and not strand.away]
        if any(self._is_due(strand) for strand in others):
            return self._clock.ns
        return earliest(*[strand.until_ns for strand in others])

    def outlast(self, kind: int) -> None:
        """Wait until those of a kind are done, or until nothing is left that could wake them."""

        def is_over() -> bool:
            workers = self.workers
            if not any(strand.after_script == kind for strand in workers):
                return True
            busy = [one for one in workers if one.away or one.until_ns or self._is_due(one)]
            return not busy and self._clock.next_timer_ns is None

        if self.workers:
            self.wait(None, is_over)

    def end_workers(self) -> None:
        """They meet the time limit, even if the main thread has not."""
        if self.current() is self._main:
            self.enter()
            if self.workers:
                self._limit.as_if_at(self._clock.ns, self._finish)

    def _finish(self) -> None:
        while any(not strand.away for strand in self.workers):
            self.wait(None)

    def _is_due(self, strand: Strand) -> bool:
        due_ns = earliest(strand.until_ns, self._limit.ns)
        if due_ns is not None and due_ns <= self._clock.ns:
            return True
        return bool(strand.ready and strand.ready())

    def _after(self, me: Strand) -> "list[Strand]":
        """Those that can take a turn, in order, with `me` last."""
        place = self._strands.index(me) + 1
        return [one for one in self._strands[place:] + self._strands[:place] if not one.away]

    def _next_due(self, me: Strand) -> "Strand | None":
        for strand in self._after(me):
            if self._is_due(strand):
                return strand
        return None

    def _move_clock(self, me: Strand) -> "Strand | None":
        """Or return the main thread, to do it: handlers and signals belong there."""
        timer_ns = self._clock.next_timer_ns
        wakes = [strand.until_ns for strand in self._after(me)]
        next_ns = earliest(timer_ns, self._limit.ns, self._pace(), *wakes)
        if next_ns is None:  # only the real world can change anything now
            _real_sleep(_NAP)
        elif next_ns == timer_ns and me is not self._main and not self._main.away:
            return self._main
        else:
            self._clock.advance(max(0, next_ns - self._clock.ns))
        return None

    def _pace(self) -> "int | None":
        """How far the clock may go in one step."""
        return None

    def _hand_over(self, me: Strand, other: Strand) -> None:
        self._running = other
        other.baton.release()
        self._park(me)

    def _park(self, me: Strand) -> None:
        me.baton.acquire()

    def _leave(self, me: Strand) -> None:
        following = self._after(me)[0]
        self._strands.remove(me)
        del self._by_ident[_thread.get_ident()]
        me.done = True
        self._running = None if following is me else following
        if self._running:
            following.baton.release()
