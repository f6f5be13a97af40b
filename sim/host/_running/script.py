"""Running firmware up to a time limit, and through its resets."""

from __future__ import annotations

import contextlib
import importlib.util
import runpy
import sys
from collections.abc import Callable, Iterator, Sequence
from types import CodeType, ModuleType

from sim._errors import InputError
from sim._mcu.processor import Processor
from sim._mcu.threads import STAYS
from sim.host._running.import_hook import importer
from sim.host._running.process import own_process
from sim.host._running.source import folder_of
from sim.host._running.stand_ins import stand_ins
from sim.host._running.sys_modules import fresh_imports, replaced_modules
from sim.host._virtual_time.busy_loops import spinning_takes_time
from sim.host._virtual_time.event_loop import close_loop
from sim.host._virtual_time.swallowed_limit import call_apart, limit_enforced


def run_limited(
    processor: Processor,
    firmware: Callable[[], object],
    seconds: float | None,
    restarts: bool = True,
) -> bool:
    """Call `firmware`, again after each reset, and return whether the time limit ended it."""
    __tracebackhide__ = True
    processor.limit.end_after(seconds)
    try:
        while _run_once(processor, firmware) and processor.limit.is_reset:
            wakes = processor.reboot()
            if not restarts:
                raise processor.limit.reset_error()
            if not wakes or processor.limit.is_reached:
                timed_out = wakes
                break
        else:
            timed_out = processor.limit.halts > 0
        processor.errors.raise_first()
    finally:
        processor.errors.forget()
        processor.limit.end_after(None)
        processor.masked = 0
    return timed_out


def _run_once(processor: Processor, firmware: Callable[[], object]) -> bool:
    """Return whether it was halted."""
    __tracebackhide__ = True
    try:
        with limit_enforced(processor, sys._getframe()), spinning_takes_time(processor):
            try:
                with stand_ins(processor):
                    call_apart(firmware)
            finally:
                close_loop(processor)
                if processor.limit.halts:
                    processor.end_threads()
    except SystemExit:
        if not processor.limit.halts:  # once halted, it is TimeUp or the firmware's answer to that
            raise
    return processor.limit.halts > 0


def run_script(
    processor: Processor, code: CodeType, main: ModuleType, arguments: Sequence[str], run_on: bool
) -> None:
    """Run `code` as the module `main`. `arguments` becomes `sys.argv`."""
    __tracebackhide__ = True
    main.__file__ = code.co_filename
    with (
        importer(processor).program(folder_of(code.co_filename), code.co_filename),
        fresh_imports(),
    ):
        with replaced_modules({"__main__": main}), _whole_program(processor, arguments, run_on):
            exec(code, vars(main))


def run_module(processor: Processor, arguments: Sequence[str], run_on: bool) -> None:
    with _whole_program(processor, arguments, run_on):
        _check_module(arguments[0])  # imports its package, which is part of the program
        runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)


def _check_module(name: str) -> None:
    parts = name.split(".")
    if not all(parts):
        raise InputError(f"{name!r} is not the name of a module")
    for length in range(1, len(parts) + 1):
        spec = importlib.util.find_spec(".".join(parts[:length]))
        if spec is None or (length < len(parts) and spec.submodule_search_locations is None):
            raise InputError(f"no module named {name}")
    if spec and spec.submodule_search_locations is not None:
        _check_module(f"{name}.__main__")


@contextlib.contextmanager
def _whole_program(processor: Processor, arguments: Sequence[str], run_on: bool) -> Iterator[None]:
    """With `run_on`, what outlives a script on its board goes on up to the time limit."""
    try:
        with own_process(processor, arguments):
            try:
                yield
            except SystemExit as stop:
                if processor.limit.halts or stop.code not in (None, 0):
                    raise
            if run_on:
                processor.run_on()
            processor.threads.outlast(STAYS)
            processor.check()
    finally:
        processor.end_threads()
