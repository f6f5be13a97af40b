"""Keeps the other threads going while one of them is held up by the real world.

It may be in `input()`, on a lock from before the simulation, or in `while True: pass`.
"""

from __future__ import annotations

import _thread
import ctypes
import sys
from time import process_time, sleep

from sim._mcu.errors import LostErrors
from sim._mcu.limit import Limit, TimeUp
from sim._mcu.threads import Strand, Threads
from sim.clock import Clock
from sim.host._running.whose_code import is_simulator, is_users

_LOOK = 0.02  # seconds of real time between looks at the thread that has the turn
_IDLE_LOOKS = 3
_IDLE_CPU = 0.005  # less than this in a look is a process that waits
_BUSY_CPU = 0.3  # as long as the main thread may calculate for free
_NAP = 0.001
_GROWTH = 1.01
_LAST_NAPS = 200


class WatchedThreads(Threads):
    def __init__(self, clock: Clock, limit: Limit, errors: LostErrors) -> None:
        super().__init__(clock, limit, errors)
        self._guard = _thread.RLock()  # a signal handler may call back in
        self._calls = 0
        self._step = _NAP

    def enter(self) -> None:
        me = self.current()
        with self._guard:
            self._calls += 1
            if me is None or me is self._running:
                return
            if me.done:  # it was left behind by a run that is over
                raise TimeUp
            waiting_for, me.until_ns, me.away = me.until_ns, 0, False
        self._park(me)
        me.until_ns = waiting_for

    def _finish(self) -> None:
        super()._finish()
        for ident, strand in list(self._by_ident.items()):
            if strand.away and not strand.done:
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(ident), ctypes.py_object(TimeUp))
        for _ in range(_LAST_NAPS):
            if not self.workers:
                return
            sleep(_NAP)
            super()._finish()
        with self._guard:
            for strand in self.workers:
                strand.done = True
                self._strands.remove(strand)

    def _pace(self) -> int | None:
        """While a thread is away the clock runs in real time, and then ever faster."""
        if not any(strand.away for strand in self._strands):
            self._step = _NAP
            return None
        self._calls += 1
        sleep(_NAP)
        if not any(strand.away for strand in self._strands):
            return self._clock.ns
        self._step = min(self._step * _GROWTH, 60)
        return self._clock.ns + int(self._step * 1e9)

    def _park(self, me: Strand) -> None:
        try:
            self._watch(me)
        except BaseException:  # from a signal handler, which must not unwind out of turn
            self.enter()
            raise

    def _watch(self, me: Strand) -> None:
        seen, looks = None, 0
        cpu = quiet_since = process_time()
        while not self._take(me):
            calls, holder = self._calls, self._running
            before, cpu = cpu, process_time()
            if (calls, holder) != seen:
                seen, looks, quiet_since = (calls, holder), 0, cpu
            looks = looks + 1 if cpu - before < _IDLE_CPU else 0
            if holder and self._is_held_up(holder, looks, cpu - quiet_since):
                with self._guard:
                    if (self._calls, self._running) == seen:
                        holder.away, self._running = True, None

    def _take(self, me: Strand) -> bool:
        """Wait a little for the turn. It is also anyone's while nobody has it."""
        if self._running not in (me, None):
            me.baton.acquire(timeout=_LOOK)
        with self._guard:
            if self._running is None:
                self._running = me
            me.baton.acquire(blocking=False)
            return self._running is me

    def _hand_over(self, me: Strand, other: Strand) -> None:
        with self._guard:
            me.baton.acquire(blocking=False)  # a signal handler may have got here before _take()
            self._running = other
            other.baton.release()
        self._park(me)

    def _leave(self, me: Strand) -> None:
        if not me.done:
            self.enter()
            with self._guard:
                super()._leave(me)

    def _is_held_up(self, holder: Strand, idle_looks: int, cpu_seconds: float) -> bool:
        frames = sys._current_frames()
        idents = [ident for ident, strand in list(self._by_ident.items()) if strand is holder]
        if not idents or idents[0] not in frames:
            return False
        file = frames[idents[0]].f_code.co_filename
        if is_simulator(file) or file.startswith("<frozen importlib"):
            return False
        spins = holder is not self._main and cpu_seconds > _BUSY_CPU and is_users(file)
        return spins or idle_looks >= _IDLE_LOOKS
