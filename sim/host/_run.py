"""Running firmware up to a time limit."""

from __future__ import annotations

import runpy
import sys
from collections.abc import Callable, Sequence
from types import CodeType, ModuleType

from sim._processor import Processor
from sim.host._asyncio import close_loop
from sim.host._imports import fresh_imports, replaced_modules
from sim.host._insist import limit_enforced
from sim.host._process import own_process
from sim.host._source import importable_beside
from sim.host._spin import spinning_takes_time

# Long enough for the slowest dimming cycle or start-up, and too short for the watchdog.
_SETTLE_SECONDS = 0.04


def run_limited(
    processor: Processor, firmware: Callable[[], object], seconds: float | None
) -> bool:
    """Call `firmware`, and return whether the time limit ended it."""
    processor.limit(seconds)
    try:
        with limit_enforced(processor, sys._getframe()), spinning_takes_time(processor):
            firmware()
    except SystemExit:
        if not processor.halts:  # once halted, it is TimeUp or the firmware's answer to that
            raise
    finally:
        close_loop(processor)
        timed_out = processor.halts > 0
        processor.limit(None)
        processor.masked = 0
    return timed_out


def settle(processor: Processor) -> None:
    """Let a program's last write reach the light."""
    processor.clock.sleep(_SETTLE_SECONDS)


def run_script(code: CodeType, main: ModuleType, arguments: Sequence[str]) -> None:
    """Run `code` as the module `main`. `arguments` becomes `sys.argv`."""
    main.__file__ = code.co_filename
    with importable_beside(code.co_filename), fresh_imports():
        with replaced_modules({"__main__": main}), own_process(arguments):
            exec(code, vars(main))


def run_module(arguments: Sequence[str]) -> None:
    with own_process(arguments):
        runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
