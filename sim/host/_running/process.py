"""What a script takes to be its own, though it shares a process with the harness."""

from __future__ import annotations

import atexit
import contextlib
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sim.host._patches import Patches
from sim.host._running.whose_code import is_users


@contextlib.contextmanager
def own_process(arguments: Sequence[str]) -> Iterator[None]:
    """Give the script its `sys.argv`, and end its exit functions and signal handlers with it."""
    argv, sys.argv = sys.argv, list(arguments)
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with _exit_functions():
            yield
    finally:
        sys.argv = argv
        for number, handler in handlers.items():
            if signal.getsignal(number) is not handler:
                signal.signal(number, handler)


@contextlib.contextmanager
def _exit_functions() -> Iterator[None]:
    """At the real exit they would find no simulation."""
    for_real, unregister_for_real = atexit.register, atexit.unregister
    waiting: list[tuple[Callable[..., object], Any, Any]] = []

    def register(function: Callable[..., object], /, *args: Any, **kwargs: Any) -> object:
        if not is_users(sys._getframe(1).f_code.co_filename):
            return for_real(function, *args, **kwargs)
        waiting.append((function, args, kwargs))
        return function

    def unregister(function: Callable[..., object]) -> None:
        waiting[:] = [entry for entry in waiting if entry[0] != function]
        unregister_for_real(function)

    patches = Patches()
    patches.set(atexit, "register", register)
    patches.set(atexit, "unregister", unregister)
    try:
        yield
    finally:
        patches.undo()
        for function, args, kwargs in reversed(waiting):
            function(*args, **kwargs)
