"""A cache for threads: one call at a time on each bus, and batches that belong to their thread.

An open batch holds no lock, and has changed nothing that another thread can see. It is a list of
calls, which are replayed when it ends, and for a moment whenever its own thread asks something.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, cast

from lt3966._cache import Cache
from lt3966._layout import CHANNELS, FULLY_ON
from lt3966.host._locks import lock_of

_Method = Callable[..., Any]
_Call = tuple[_Method, tuple[int, ...]]


def share(cache: Cache, i2c: object) -> Cache:
    return cast(Cache, _SharedCache(cache, i2c))


def _immediate(method: _Method) -> _Method:
    def call(self: _SharedCache, *arguments: object) -> Any:
        return self._alone(self._run, method, *arguments)

    return call


def _deferrable(method: _Method) -> _Method:
    def call(self: _SharedCache, *arguments: int) -> None:
        self._alone(self._change, method, *arguments)

    return call


def _note(batch: list[_Call], call: _Call) -> None:
    """Add a call, and drop one that set the same thing, so that replays stay short."""
    for index in reversed(range(len(batch))):
        method, arguments = batch[index]
        # These keep a part of what came before: fully on leaves DIM as it was.
        if method in (Cache.write_register, Cache.want_dark) or call[1][-1] == FULLY_ON:
            break
        if (method, arguments[:-1]) == (call[0], call[1][:-1]):
            del batch[index]
            break
    batch.append(call)


class _SharedCache:
    get = _immediate(Cache.get)
    duty = _immediate(Cache.duty)
    losses = _immediate(Cache.losses)
    read = _immediate(Cache.read)
    intact = _immediate(Cache.intact)
    service = _immediate(Cache.service)
    catch_up = _immediate(Cache.catch_up)
    set_retries = _immediate(Cache.set_retries)

    set_duty = _deferrable(Cache.set_duty)
    set_resolution = _deferrable(Cache.set_resolution)
    set_bits = _deferrable(Cache.set_bits)
    write_register = _deferrable(Cache.write_register)

    def __init__(self, cache: Cache, i2c: object) -> None:
        self._cache = cache
        self._lock = lock_of(i2c)
        self._open: dict[threading.Thread, list[list[_Call]]] = {}  # the outermost batch first
        self._calls_under_way = 0  # more than one, if a signal handler has broken in
        self._repairs: list[_Call] = []  # for when the call that it broke into has ended

    def off_count(self, bank: int) -> int:
        return self._cache.off_count(bank)

    def count_off(self, channels: int) -> None:
        self._cache.count_off(channels)

    def __enter__(self) -> None:
        self._alone(self._begin_batch)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._alone(self._end_batch, kind is None)

    def darken(self, channels: int) -> None:
        self._alone(self._go_dark, channels, Cache.darken, channels)

    def deinit(self) -> None:
        self._alone(self._open.pop, threading.current_thread(), None)
        self._alone(self._go_dark, CHANNELS, Cache.deinit)

    def _alone(self, function: _Method, *arguments: object) -> Any:
        return self._lock.call(self._call, function, *arguments)

    def _call(self, function: _Method, *arguments: object) -> Any:
        outer_calls = self._calls_under_way
        try:
            self._calls_under_way = outer_calls + 1
            if not outer_calls:
                self._cache.take_back(0)  # a replay that was interrupted
            return function(*arguments)
        finally:
            self._calls_under_way = outer_calls
            while self._repairs and not outer_calls:
                method, values = self._repairs.pop(0)
                self._call(method, self._cache, *values)

    def _batches(self) -> list[list[_Call]]:
        """This thread's open batches."""
        return self._open.get(threading.current_thread(), []) if self._open else []

    def _begin_batch(self) -> None:
        self._open.setdefault(threading.current_thread(), []).append([])

    def _end_batch(self, keep: bool) -> None:
        batches = self._batches()
        if not batches:  # deinit() has ended it
            return
        ended = batches.pop()
        if not batches:
            del self._open[threading.current_thread()]
        if keep and batches:
            for call in ended:
                _note(batches[-1], call)
        elif keep:
            self._run(_commit, ended)

    def _change(self, method: _Method, *arguments: int) -> None:
        if batches := self._batches():
            _note(batches[-1], (method, arguments))
        else:
            self._run(method, *arguments)

    def _go_dark(self, channels: int, method: _Method, *arguments: int) -> None:
        for batches in self._open.values():  # so that none lights them again when it ends
            for batch in batches:
                batch.append((Cache.want_dark, (channels,)))
        if self._calls_under_way > 1:  # the rest of the broken call may light them again
            self._repairs.append((method, arguments))
        self._run(method, *arguments)

    def _run(self, method: _Method, *arguments: object) -> Any:
        if self._calls_under_way > 1 and method not in (Cache.get, Cache.duty):
            self._repairs.append((_check_everything, ()))
        batches = self._batches()
        if not batches:
            return method(self._cache, *arguments)
        self._cache.__enter__()
        try:
            for batch in batches:
                _replay(self._cache, batch)
            return method(self._cache, *arguments)
        finally:
            self._cache.__exit__(Exception, None, None)  # which takes the replay back


def _replay(cache: Cache, batch: list[_Call]) -> None:
    for method, arguments in batch:
        method(cache, *arguments)


def _commit(cache: Cache, batch: list[_Call]) -> None:
    with cache:
        _replay(cache, batch)


def _check_everything(cache: Cache) -> None:
    """After two transfers that were mixed up with each other."""
    cache.doubt()
    cache.catch_up("a signal handler")
