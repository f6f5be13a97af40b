"""One lock for each bus, whichever chips and threads share it."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakSet, WeakValueDictionary

from lt3966._busio import trunk_of
from lt3966.errors import BusError

_Result = TypeVar("_Result")
_PATIENCE = 10  # seconds; far longer than a recovery on a slow bus


class Lock:
    """It is reentrant, so a signal handler can go dark in the middle of a transfer."""

    def __init__(self, bus: object = None) -> None:
        self._bus = bus  # so that no other object gets its id while this lock lives
        self.renew()
        _every_lock.add(self)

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

    def hold(self) -> Callable[[], None]:
        """Take it, if that is possible in time. Gives what lets go of it."""
        return self._lock.release if self._lock.acquire(timeout=_PATIENCE) else lambda: None

    def renew(self) -> None:
        self._lock = threading.RLock()


_every_lock: WeakSet[Lock] = WeakSet()
# By id, since a bus need not be hashable. An entry lasts as long as somebody uses it.
_bus_locks: WeakValueDictionary[int, Lock] = WeakValueDictionary()
_finding = Lock()
_forking = threading.local()


def lock_of(i2c: object) -> Lock:
    bus = trunk_of(i2c)
    return _finding.call(_bus_locks.setdefault, id(bus), Lock(bus))


def _before_fork() -> None:
    """A child has only this thread, so it must not inherit another's half-done transfer."""
    locks = _finding.call(lambda: list(_bus_locks.values()))
    _forking.releases = [lock.hold() for lock in locks]


def _in_parent() -> None:
    for release in vars(_forking).pop("releases", ()):
        release()


def _in_child() -> None:
    for lock in _every_lock:
        lock.renew()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
