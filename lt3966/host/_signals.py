"""Tidying up, however a command is ended."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")

_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
    if hasattr(signal, name)
]


def run_then(work: Callable[[], _T], tidy_up: Callable[[], None]) -> _T:
    """Call `work`, which a signal interrupts, and then `tidy_up`, which makes signals wait."""
    received: list[int] = []
    interruptible = True

    def on_signal(number: int, frame: object) -> None:
        nonlocal interruptible
        received.append(number)
        if interruptible:
            interruptible = False
            raise _ending(number)

    previous = {}
    try:
        try:
            if threading.current_thread() is threading.main_thread():
                for number in _SIGNALS:
                    if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                        previous[number] = signal.getsignal(number)
                        signal.signal(number, on_signal)
            result = work()
        finally:
            interruptible = False  # in a block of its own, so that a signal cannot skip the next
    finally:
        try:
            tidy_up()
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
    if received:
        raise _ending(received[0])
    return result


def _ending(number: int) -> BaseException:
    return KeyboardInterrupt() if number == signal.SIGINT else SystemExit(128 + number)
