"""Tidying up, however a command is ended."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

_T = TypeVar("_T")

_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
    if hasattr(signal, name)
]


def run_then(work: Callable[[], _T], tidy_up: Callable[[], None]) -> _T:
    """Call `work`, which a signal interrupts, and then `tidy_up`, which makes signals wait."""
    interruptible = False

    def interrupt(number: int) -> None:
        nonlocal interruptible
        if interruptible:
            interruptible = False
            raise _ending(number)

    with postponed(interrupt) as interrupted:
        try:
            try:
                interruptible = True
                if interrupted():  # `postponed` replaces this with the signal's own ending
                    raise KeyboardInterrupt
                return work()
            finally:
                interruptible = False  # in a block of its own, so a signal cannot skip the next
        finally:
            tidy_up()


@contextmanager
def postponed(notify: Callable[[int], None] | None = None) -> Iterator[Callable[[], bool]]:
    """A block that a signal ends only at its end. It can ask whether one is waiting."""
    received: list[int] = []

    def on_signal(number: int, frame: object) -> None:
        received.append(number)
        if notify:
            notify(number)

    previous = {}
    try:
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                    previous[number] = signal.getsignal(number)
                    signal.signal(number, on_signal)
        yield lambda: bool(received)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if received:  # also in place of an error, which a caller might catch and carry on from
            raise _ending(received[0])


def _ending(number: int) -> BaseException:
    return KeyboardInterrupt() if number == signal.SIGINT else SystemExit(128 + number)
