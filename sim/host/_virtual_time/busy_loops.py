"""Moves time on under a loop such as `while True: pass`, which calls nothing simulated."""

from __future__ import annotations

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from types import FrameType

from sim._mcu.processor import Processor
from sim.host._running.whose_code import is_users

_INTERVAL = 0.01  # seconds of this process's CPU time
_FREE_SAMPLES = 30  # so that an ordinary calculation takes no time, and runs repeat exactly
_FIRST_STEP_NS = 1_000_000
_LONGEST_STEP_NS = 60_000_000_000
_GROWTH = 1.25


class _Sampler:
    def __init__(self, processor: Processor) -> None:
        self._processor = processor
        self._seen_ns = -1
        self._samples = 0
        self._step_ns: float = _FIRST_STEP_NS
        self._stepping = False

    def __call__(self, _signal: int, frame: FrameType | None) -> None:
        clock = self._processor.clock
        if self._stepping:
            return
        if clock.ns != self._seen_ns:
            self._samples, self._step_ns = 0, _FIRST_STEP_NS
        elif frame and is_users(frame.f_code.co_filename):  # not a slow import, nor a model
            self._samples += 1
            if self._samples > _FREE_SAMPLES:
                self._step()
        self._seen_ns = clock.ns

    def _step(self) -> None:
        processor = self._processor
        end = processor.clock.ns + int(self._step_ns)
        self._step_ns = min(self._step_ns * _GROWTH, _LONGEST_STEP_NS)
        wiring = processor.bench_state.wiring
        changes = wiring.changes
        self._stepping = True
        try:
            # A change on a pin may be what the loop is waiting for, through a handler.
            while processor.clock.ns < end and wiring.changes == changes:
                processor.doze(end - processor.clock.ns)
        finally:
            self._stepping = False


@contextlib.contextmanager
def spinning_takes_time(processor: Processor) -> Iterator[None]:
    """Needs signals, so it does nothing on Windows or outside the main thread."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGVTALRM, _Sampler(processor))
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, _INTERVAL, _INTERVAL)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)
