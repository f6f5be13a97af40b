"""One lock for each bus, whichever chips and threads share it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakValueDictionary

from lt3966._busio import trunk_of
from lt3966.errors import BusError

_Result = TypeVar("_Result")
_PATIENCE = 10  # seconds; far longer than a recovery on a slow bus


class BusLock:
    """It is reentrant, so a signal handler can go dark in the middle of a transfer."""

    def __init__(self, bus: object) -> None:
        self._bus = bus  # so that no other object gets its id while this lock lives
        self._lock = threading.RLock()

    def call(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        try:  # from before `acquire`, because Ctrl-C can come just after it
            if not self._lock.acquire(timeout=_PATIENCE):
                raise BusError(f"another thread has kept the bus or the ADC for {_PATIENCE} s")
            return function(*arguments)
        finally:
            try:
                self._lock.release()
            except RuntimeError:  # it was not acquired
                pass


# By id, since a bus need not be hashable. An entry lasts as long as somebody uses it.
_locks: WeakValueDictionary[int, BusLock] = WeakValueDictionary()
_finding = BusLock(None)


def lock_of(i2c: object) -> BusLock:
    bus = trunk_of(i2c)
    return _finding.call(_locks.setdefault, id(bus), BusLock(bus))
