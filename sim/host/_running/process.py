"""What a script takes to be its own, though it shares a process with the harness."""

from __future__ import annotations

import contextlib
import gc
import signal
import sys
from collections.abc import Iterator, Sequence
from types import FunctionType, ModuleType

from sim._mcu.processor import Processor
from sim.host._patches import Patches
from sim.host._platforms.linux._exit import exit_process, is_linux_program
from sim.host._running.exit_functions import ExitFunctions

_NEEDED_BY_FINALIZERS = (ModuleType, FunctionType, type, int, float, str)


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


def run_finalizers(processor: Processor, main: ModuleType) -> None:
    """Drop a finished script's objects, the newest first. A microcontroller calls no `__del__`."""
    if not is_linux_program(processor):
        return
    report, patches, names = sys.unraisablehook, Patches(), vars(main)

    def unless_halted(failure: sys.UnraisableHookArgs) -> None:
        if not isinstance(failure.exc_value, SystemExit):
            report(failure)

    patches.set(sys, "unraisablehook", unless_halted)
    try:
        for name in reversed(list(names)):
            if not (name.startswith("__") or isinstance(names.get(name), _NEEDED_BY_FINALIZERS)):
                names.pop(name, None)
        gc.collect()
    finally:
        patches.undo()
