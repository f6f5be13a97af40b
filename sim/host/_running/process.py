"""What a script takes to be its own, though it shares a process with the harness."""

from __future__ import annotations

import contextlib
import signal
import sys
from collections.abc import Iterator, Sequence

from sim._mcu.processor import Processor
from sim.host._platforms.linux._exit import exit_process
from sim.host._running.exit_functions import ExitFunctions


@contextlib.contextmanager
def own_process(processor: Processor, arguments: Sequence[str]) -> Iterator[None]:
    """Give the script its `sys.argv`, and end its exit functions and signal handlers with it."""
    argv, sys.argv = sys.argv, list(arguments)
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    exit_functions = ExitFunctions(processor)
    try:
        try:
            with exit_functions.collected():
                yield
        finally:
            exit_functions.run()
    finally:
        exit_process(processor)
        sys.argv = argv
        for number, handler in handlers.items():
            if signal.getsignal(number) is not handler:
                signal.signal(number, handler)
