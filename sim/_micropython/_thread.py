"""MicroPython's `_thread`, on the bench's clock."""

import _thread as _real

from sim._mcu.lock import Lock as _Lock
from sim._mcu.processor import running as _running
from sim._mcu.threads import STAYS_ON_A_BOARD as _STAYS_ON_A_BOARD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

LockType = _Lock


def start_new_thread(
    function: "Callable[..., object]",
    args: "Sequence[object]",
    kwargs: "dict[str, Any] | None" = None,
) -> int:
    if not callable(function) or not isinstance(args, (tuple, list)):
        raise TypeError("start_new_thread() takes a function, and a tuple of its arguments")
    processor = _running()
    processor.poll()
    board = processor.board
    if len(processor.threads.workers) >= board.threads:
        raise OSError(f"core1 in use: the {board.name} runs {board.threads} more thread at a time")
    strand = processor.threads.add(_STAYS_ON_A_BOARD)
    return _real.start_new_thread(
        processor.threads.run, (strand, lambda: function(*args, **(kwargs or {})))
    )


start_new = start_new_thread


def allocate_lock() -> _Lock:
    return _Lock(_real.allocate_lock())


def stack_size(size: int = 0) -> int:
    """A board's few kilobytes would not do here."""
    return 0


def __getattr__(name: str) -> object:
    return getattr(_real, name)
