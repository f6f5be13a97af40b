"""A cache for threads: one call at a time on each bus, and batches that belong to their thread.

An open batch holds no lock, and has changed nothing that another thread can see. It is a list of
calls, which are replayed when it ends, and for a moment whenever its own thread asks something.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, cast

from lt3966._cache import Cache
from lt3966._layout import CHANNELS
from lt3966.host._locks import lock_of

_Method = Callable[..., Any]
# The calls of one batch, in order: each key has all but the value, so that a later one replaces it.
_Batch = dict[tuple[Any, ...], int]


def share(cache: Cache, i2c: object) -> Cache:
    return cast(Cache, _SharedCache(cache, i2c))


def _immediate(method: _Method) -> _Method:
    def call(self: _SharedCache, *arguments: object) -> Any:
        return self._lock.call(self._run, method, *arguments)

    return call


def _deferrable(method: _Method) -> _Method:
    def call(self: _SharedCache, *arguments: int) -> None:
        self._lock.call(self._change, method, *arguments)

    return call


def _note(batch: _Batch, call: tuple[Any, ...], value: int) -> None:
    batch.pop(call, None)
    batch[call] = value


class _SharedCache:
    set_retries = _immediate(Cache.set_retries)
    get = _immediate(Cache.get)
    duty = _immediate(Cache.duty)
    read = _immediate(Cache.read)
    service = _immediate(Cache.service)
    catch_up = _immediate(Cache.catch_up)
    intact = _immediate(Cache.intact)

    set_duty = _deferrable(Cache.set_duty)
    set_resolution = _deferrable(Cache.set_resolution)
    set_bits = _deferrable(Cache.set_bits)
    write_register = _deferrable(Cache.write_register)

    def __init__(self, cache: Cache, i2c: object) -> None:
        self._cache = cache
        self._lock = lock_of(i2c)
        self._open: dict[threading.Thread, list[_Batch]] = {}  # the outermost first

    def __enter__(self) -> None:
        self._lock.call(self._begin_batch)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._lock.call(self._end_batch, kind is None)

    def darken(self, channels: int) -> None:
        self._lock.call(self._go_dark, channels, Cache.darken, channels)

    def deinit(self) -> None:
        self._lock.call(self._open.pop, threading.current_thread(), None)
        self._lock.call(self._go_dark, CHANNELS, Cache.deinit)

    def _batches(self) -> list[_Batch]:
        """This thread's open batches."""
        return self._open.get(threading.current_thread(), []) if self._open else []

    def _begin_batch(self) -> None:
        self._open.setdefault(threading.current_thread(), []).append({})

    def _replay(self, batches: list[_Batch]) -> None:
        for batch in batches:
            for (method, *arguments), value in batch.items():
                method(self._cache, *arguments, value)

    def _run(self, method: _Method, *arguments: object) -> Any:
        self._cache.take_back(0)  # the last replay
        if batches := self._batches():
            self._cache.__enter__()
            self._replay(batches)
        return method(self._cache, *arguments)

    def _change(self, method: _Method, *arguments: int) -> None:
        if batches := self._batches():
            _note(batches[-1], (method, *arguments[:-1]), arguments[-1])
        else:
            self._run(method, *arguments)

    def _end_batch(self, keep: bool) -> None:
        batches = self._batches()
        if not batches:  # deinit() has ended it
            return
        ended = batches.pop()
        if not batches:
            del self._open[threading.current_thread()]
        if keep and batches:
            for call, value in ended.items():
                _note(batches[-1], call, value)
        elif keep:
            self._cache.take_back(0)
            with self._cache:
                self._replay([ended])

    def _go_dark(self, channels: int, method: _Method, *arguments: int) -> None:
        for batches in self._open.values():  # so that none lights them again when it ends
            for batch in batches:
                _note(batch, (_want_dark, channels), 0)
        self._run(method, *arguments)


def _want_dark(cache: Cache, channels: int, _: int) -> None:
    cache.want_dark(channels)
