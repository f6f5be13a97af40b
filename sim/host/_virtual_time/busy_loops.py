"""Looks for a busy loop, by a timer of this process's CPU time."""

from __future__ import annotations

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from types import FrameType

from sim._mcu.busy_loop import INTERVAL, BusyLoop
from sim._mcu.processor import Processor
from sim.host._running.whose_code import is_users


@contextlib.contextmanager
def spinning_takes_time(processor: Processor) -> Iterator[None]:
    """Needs signals, so it does nothing on Windows or outside the main thread."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    busy_loop = BusyLoop(processor)

    def sample(_signal: int, frame: FrameType | None) -> None:
        busy_loop.sample(lambda: frame is not None and is_users(frame.f_code.co_filename))

    handler = signal.signal(signal.SIGVTALRM, sample)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, INTERVAL, INTERVAL)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)
