"""Puts `threading` on the bench's clock, with its locks, events, queues and timers."""

from __future__ import annotations

import _thread
import functools
import queue
import sys
import threading
import weakref
from collections.abc import Callable
from time import monotonic as real_monotonic
from typing import Any

from sim._mcu.lock import Lock
from sim._mcu.processor import Processor
from sim._mcu.threads import ENDS, STAYS, Strand
from sim.clock import to_ns
from sim.host._patches import Patches
from sim.host._running.whose_code import is_standard

_REAL_LOCK = type(_thread.allocate_lock())
_REAL_RLOCK: Any = _thread.RLock
_strands: weakref.WeakKeyDictionary[threading.Thread, Strand] = weakref.WeakKeyDictionary()


class _Lock(Lock):
    def __init__(self, real: object = None) -> None:
        super().__init__(real or _thread.allocate_lock())


class _RLock(Lock):
    def __init__(self, real: object = None) -> None:
        super().__init__(real or _REAL_RLOCK())

    def _is_free(self) -> bool:
        return repr(self._real).startswith("<unlocked")  # it has no locked() before Python 3.14

    def _acquire_restore(self, state: tuple[int, int]) -> None:
        """How a `Condition` takes it back."""
        for _ in range(state[0]):
            self.acquire()


def patch_threads(patches: Patches) -> None:
    real_start, real_join = threading.Thread.start, threading.Thread.join
    real_is_alive = threading.Thread.is_alive

    def start(thread: threading.Thread) -> None:
        processor = Processor.current
        if processor and processor.threads.follows_bench() and thread.ident is None:
            if not processor.threads.several:
                _wrap_module_locks(patches)
            _start(processor, thread, real_start)
        else:
            real_start(thread)

    def join(thread: threading.Thread, timeout: float | None = None) -> None:
        processor, strand = Processor.current, _strands.get(thread)
        if not (strand and processor and processor.threads.follows_bench()):
            real_join(thread, timeout)
        elif thread is threading.current_thread():
            raise RuntimeError("cannot join current thread")
        elif not strand.done:
            until_ns = None if timeout is None else processor.clock.ns + to_ns(max(timeout, 0))
            processor.wait(lambda: strand.done, until_ns)
            processor.check()

    def is_alive(thread: threading.Thread) -> bool:
        processor, strand = Processor.current, _strands.get(thread)
        if strand and not strand.done and processor and processor.threads.follows_bench():
            processor.poll()  # one way to wait for it is a loop
        return not strand.done if strand else real_is_alive(thread)

    patches.set(threading.Thread, "start", start)
    patches.set(threading.Thread, "join", join)
    patches.set(threading.Thread, "is_alive", is_alive)
    patches.set(threading, "Lock", _Lock)
    patches.set(threading, "_CRLock", _RLock)
    patches.set(threading, "_allocate_lock", _Lock)  # every Condition, and so Event, waits on one
    patches.set(threading, "_time", _monotonic)
    patches.set(queue, "time", _monotonic)
    patches.set(queue, "SimpleQueue", vars(queue)["_PySimpleQueue"])


def _monotonic() -> float:
    processor = Processor.current
    if processor and processor.threads.follows_bench():
        processor.poll()  # or rounding could leave a wait a moment short for ever
        return processor.clock.now
    return real_monotonic()


def _start(processor: Processor, thread: Any, real_start: Callable[[Any], None]) -> None:
    threads, daemon = processor.threads, thread.daemon
    strand = _strands[thread] = threads.add(ENDS if daemon else STAYS)
    thread.run = functools.partial(threads.run, strand, thread.run)
    thread.daemon = True  # so that even one stuck in input() cannot outlive the harness
    try:
        threads.in_real_time(lambda: real_start(thread))  # it waits for the thread to exist
    finally:
        thread._daemonic = daemon


def _wrap_module_locks(patches: Patches) -> None:
    """A driver that was imported before the simulation may sleep while it holds its lock."""
    kinds = {_REAL_LOCK: _Lock, _REAL_RLOCK: _RLock}
    for name, module in list(sys.modules.items()):
        if not is_standard(name.partition(".")[0]):
            for key, value in list(getattr(module, "__dict__", {}).items()):
                if type(value) in kinds:
                    patches.set(module, key, kinds[type(value)](value))
