"""A cache for threads: one call at a time on each bus, and a batch for each thread."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from lt3966._cache import Cache
from lt3966._layout import (
    CHANNELS,
    DEINIT,
    is_stat,
    keep_limits,
    make_dark,
    pack_duty,
    set_bits,
)
from lt3966._link import Link
from lt3966._raw import set_raw
from lt3966.host._batches import Batch, Order, WatchedExit, replay
from lt3966.host._locks import lock_of
from lt3966.host._other_programs import YieldingCache

if TYPE_CHECKING:
    from lt3966._layout import Edit


def _locked(method: Callable[..., Any]) -> Callable[..., Any]:
    def call(self: SharedCache, *arguments: object) -> Any:
        return self._lock.call(method, self._cache, *arguments)

    return call


class SharedCache:
    """It has the methods of `Cache`, whose own rule for callbacks also serves signal handlers."""

    read = _locked(Cache.read)
    intact = _locked(Cache.intact)
    alone = _locked(Cache.alone)

    def __init__(
        self,
        i2c: object,
        link: Link,
        cycle_us: int,
        bits: int,
        standalone: bool,
        on_loss: Callable[[str], None],
    ) -> None:
        self._standalone = standalone
        self._stay_dark = False
        self._on_loss = on_loss
        self._batches: list[Batch] = []  # those that are open, or being sent
        self._lock = lock_of(i2c)
        self._cache = self._lock.call(YieldingCache, link, cycle_us, bits, standalone, self._lost)
        # These only count, and need no lock.
        self.losses = self._cache.losses
        self.add_off_counter = self._cache.add_off_counter
        self.count_off = self._cache.count_off

    def configure(self, retries: int, stay_dark: bool) -> None:
        self._stay_dark = stay_dark
        self._lock.call(self._cache.configure, retries, stay_dark)

    def wanted(self) -> bytearray:
        image = self._lock.call(lambda: bytearray(self._cache.wanted()))
        if batch := self._my_batch():
            replay(image, batch, 0)
        return image

    def settled(self) -> bool:
        return not self._my_batch() and self._lock.call(self._cache.settled)

    def change(self, edit: Edit, where: Any, value: int) -> None:
        self._order((edit, where, value), self._cache.change, edit, where, value)

    def set_duty(self, bank: int, duty: int) -> None:
        self._order((pack_duty, bank, duty), self._cache.set_duty, bank, duty)

    def force(self, edit: Edit, register: int, value: int) -> None:
        self._order((edit, register, value), self._cache.force, edit, register, value)

    def darken(self, channels: int) -> None:
        self._lock.call(self._darken, channels)

    def __enter__(self) -> None:
        is_alive = vars(SharedCache)["__exit__"].sign_of_life()
        batch = self._my_batch() or Batch()
        batch.begin_block(is_alive)
        if batch not in self._batches:
            self._batches.append(batch)

    @WatchedExit
    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if batch := self._my_batch():  # deinit() may have ended it
            self._end_block(batch, kind is None)

    def _my_batch(self) -> Batch | None:
        for batch in self._batches[:]:
            while batch.is_mine() and batch.is_abandoned():
                self._end_block(batch, False)
            if batch.is_mine():
                return batch
        return None

    def _end_block(self, batch: Batch, keep: bool) -> None:
        try:
            if batch.end_block(keep):
                self._lock.call(self._commit, batch)
        finally:
            if not batch.is_open():
                with suppress(ValueError):
                    self._batches.remove(batch)

    def _order(self, order: Order, method: Callable[..., None], *arguments: object) -> None:
        if self._batches:
            if batch := self._my_batch():
                batch.add(order)
                if batch.is_open():  # a signal handler's deinit() may have ended it
                    return
            self._overrule_batches(order)
        self._lock.call(method, *arguments)

    def _commit(self, batch: Batch) -> None:
        if len(self._batches) > 1:
            for order in batch.orders():
                self._overrule_batches(order, but=batch)
        self._cache.change(replay, batch, 0)

    def _overrule_batches(self, order: Order, but: Batch | None = None) -> None:
        edit, where, _ = order
        if edit in (set_bits, set_raw) and is_stat(where & 0xFF):
            return  # a fault must not be cleared twice
        for batch in self._batches[:]:
            if batch is not but:
                batch.overrule(order)

    def _darken(self, channels: int) -> None:
        self._overrule_batches((make_dark, channels, self._standalone))
        batch = self._my_batch() if channels & DEINIT else None
        if not batch:
            self._cache.darken(channels)
            return
        limits = self.wanted()
        while batch.is_open():
            self._end_block(batch, False)
        self._cache.darken(channels)
        self._cache.change(keep_limits, limits, 0)

    def _lost(self, cause: str) -> None:
        self._on_loss(cause)
        if self._stay_dark and cause != "bus":
            self._overrule_batches((make_dark, CHANNELS, self._standalone))
