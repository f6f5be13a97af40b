"""Batches that belong to their thread.

An open batch holds no lock, and has changed nothing that another thread can see. It is a list of
edits, which is one edit to the cache when the batch ends.
"""

from __future__ import annotations

import itertools
import threading
import weakref
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from lt3966._layout import FULLY_ON

if TYPE_CHECKING:
    from lt3966._layout import Edit

Order = tuple["Edit", Any, int]
_FOR_GOOD = 0  # in place of a block's number: no block takes this order back


class Batch:
    """A thread's nested `with` blocks, and the orders given in them."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()
        self._numbers = itertools.count(_FOR_GOOD + 1)
        self._blocks: list[tuple[int, Callable[[], object]]] = []  # each with its sign of life
        self._orders: dict[tuple[int, object], Order] = {}

    def is_open(self) -> bool:
        return bool(self._blocks)

    def is_mine(self) -> bool:
        return bool(self._blocks) and self._thread is threading.current_thread()

    def is_abandoned(self) -> bool:
        """Whether its innermost block has ended without saying so."""
        return any(not is_alive() for _, is_alive in self._blocks[-1:])

    def begin_block(self, is_alive: Callable[[], object]) -> None:
        self._blocks.append((next(self._numbers), is_alive))

    def end_block(self, keep: bool) -> bool:
        """Whether the batch is now to be sent."""
        try:
            number, _ = self._blocks.pop()
        except IndexError:  # a signal handler's deinit() has just ended it
            return False
        if not keep:
            for key in [key for key in list(self._orders) if key[0] >= number]:
                self._orders.pop(key, None)
        return keep and not self._blocks

    def add(self, order: Order) -> None:
        self._note(max((number for number, _ in self._blocks[-1:]), default=_FOR_GOOD), order)

    def overrule(self, order: Order) -> None:
        """Take a newer order from outside, so that this batch's end does not undo it."""
        self._note(_FOR_GOOD, order)

    def orders(self) -> list[Order]:
        return list(self._orders.values())

    def _note(self, block: int, order: Order) -> None:
        """It replaces one that set the same thing. Fully on does not: it leaves DIM as it was."""
        edit, where, value = order
        key = block, (edit, where, value == FULLY_ON)
        self._orders.pop(key, None)
        self._orders[key] = order


def replay(image: bytearray, batch: Batch, _: int) -> int:
    """The edit that is a whole batch."""
    copy = bytearray(image)  # so that an interruption leaves no half of it
    changed = 0
    for edit, where, value in batch.orders():
        changed |= edit(copy, where, value)
    image[:] = copy
    return changed


class WatchedExit:
    """An `__exit__` whose block is known to have ended, even if Ctrl-C comes at its first line.

    A `with` statement fetches `__exit__` before it calls `__enter__`, and drops it when it ends.
    """

    def __init__(self, method: Callable[..., None]) -> None:
        self._method = method
        self._fetched = threading.local()

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return self._method
        bound = partial(self._method, instance)  # unlike a method's, no frame refers to this
        self._fetches().append(weakref.ref(bound))
        return bound

    def sign_of_life(self) -> Callable[[], object]:
        """For `__enter__`: what is true for as long as the statement that called it runs."""
        fetches = self._fetches()
        return fetches.pop() if fetches else lambda: True

    def _fetches(self) -> list[Callable[[], object]]:
        fetches = [fetch for fetch in getattr(self._fetched, "list", ()) if fetch()]
        self._fetched.list = fetches
        return fetches
