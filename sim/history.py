"""Bounded records of what happened."""

import sys
from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

__all__ = ["Event", "History"]

_DEFAULT_LIMIT = 20_000 if sys.implementation.name == "cpython" else 500  # small heaps elsewhere

# `kind` is "fault", "reset" or "misuse"; `time` is in seconds.
Event = namedtuple("Event", ("time", "kind", "text"))


class History:
    """A sequence that keeps its newest `limit` entries and counts the rest in `dropped`."""

    def __init__(self, limit: int = _DEFAULT_LIMIT) -> None:
        self.dropped = 0
        self._entries: list[Any] = []  # a ring, once it is full
        self._oldest = 0
        self._watchers: list[Callable[[Any], object]] = []
        self.limit = limit

    @property
    def limit(self) -> int:
        return self._limit

    @limit.setter
    def limit(self, limit: int) -> None:
        if not isinstance(limit, int) or limit < 1:
            raise ValueError(f"a history's limit is a whole number from 1 up, not {limit!r}")
        kept = list(self)[-limit:]
        self.dropped += len(self) - len(kept)
        self._entries, self._oldest, self._limit = kept, 0, limit

    def append(self, entry: "Any") -> None:
        if len(self._entries) < self._limit:
            self._entries.append(entry)
        else:
            self._entries[self._oldest] = entry
            self._oldest = (self._oldest + 1) % self._limit
            self.dropped += 1
        for watcher in self._watchers:
            watcher(entry)

    def watch(self, watcher: "Callable[[Any], object]") -> None:
        """Pass each new entry to `watcher`, which so sees even those that are later dropped."""
        self._watchers.append(watcher)

    def clear(self) -> None:
        self._entries = []
        self._oldest = self.dropped = 0

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> "Iterator[Any]":
        return iter(self._entries[self._oldest :] + self._entries[: self._oldest])

    def __getitem__(self, index: "int | slice") -> "Any":
        if isinstance(index, int) and -len(self) <= index < len(self):
            return self._entries[(self._oldest + index) % len(self)]
        return list(self)[index]

    def __repr__(self) -> str:
        dropped = f"({self.dropped} dropped) " if self.dropped else ""
        return dropped + repr(list(self))


def in_force(history: History, seconds: float, name: str) -> "Any":
    """The last entry whose `time` is not after `seconds`."""
    low, high = 0, len(history)
    while low < high:
        middle = (low + high) // 2
        if history[middle].time <= seconds:
            low = middle + 1
        else:
            high = middle
    if low:
        return history[low - 1]
    text = f"the history of {name} does not reach back to {seconds} s"
    if history.dropped:
        text += (
            f": it keeps {history.limit} changes, which begin at {history[0].time:.3f} s. "
            "Raise its history.limit before the run"
        )
    raise ValueError(text)
