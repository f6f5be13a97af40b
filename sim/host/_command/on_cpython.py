"""Runs the command's script or module in this interpreter."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from types import ModuleType

from sim._errors import FAILED, INTERRUPTED, PIPE_CLOSED, InputError
from sim._mcu.processor import Processor
from sim.host._command.console import advise, say
from sim.host._patches import Patches
from sim.host._platforms.circuitpython._pin import UnknownPinName
from sim.host._reports.tracebacks import format_traceback, place
from sim.host._running.import_hook import NoSuchName, importer
from sim.host._running.process import run_finalizers
from sim.host._running.script import run_limited, run_module, run_script
from sim.host._running.source import compile_file
from sim.host._running.sys_modules import fresh_imports
from sim.host._running.whose_code import is_standard
from sim.host._simulate import switched_on
from sim.pins._rules import UnknownPinError


def find_firmware(processor: Processor, options: argparse.Namespace) -> Callable[[], None]:
    run_on = options.seconds is not None
    if not options.module:
        code = compile_file(options.script[0], processor.board)
        mains: list[ModuleType] = []  # kept, so that no finalizer runs by chance

        def script() -> None:
            mains.append(ModuleType("__main__"))
            try:
                run_script(processor, code, mains[-1], options.script, run_on)
            finally:
                run_finalizers(processor, mains[-1])

        return script

    def module() -> None:
        name = options.module[0]
        with importer(processor).program(os.getcwd()), fresh_imports():
            if not is_standard(top := name.partition(".")[0]) and top:
                importer(processor).own_name(top)
            run_module(processor, options.module, run_on)

    return module


def execute(
    processor: Processor, firmware: Callable[[], None], seconds: float | None
) -> tuple[int, str]:
    """Return the exit status, and how the run ended."""
    status, ending = 0, "ended"
    try:
        with switched_on(processor, Patches()):
            if run_limited(processor, firmware, seconds):
                ending = "stopped"
    except SystemExit as stop:
        if isinstance(stop.code, int):
            status = stop.code
        elif stop.code is not None:
            say(str(stop.code))
            status = FAILED
    except KeyboardInterrupt:
        status, ending = INTERRUPTED, "interrupted"
    except BrokenPipeError:
        status, ending = PIPE_CLOSED, "interrupted"
    except InputError:
        raise
    except BaseException as error:
        if complaint := _unknown_pin(error):
            say(f"sim: {place(error)}{complaint}")
            return FAILED, ""
        if not processor.errors.was_shown(error):
            say(format_traceback(error))
        advise(processor.bench, error)
        status, ending = FAILED, "failed"
    now = processor.clock.now
    processor.switch_off()
    if ending == "ended":
        try:
            processor.settle()
        except Exception as error:  # from a callback of the bench file
            say(format_traceback(error))
            status = FAILED
    return status, f"{ending} after {now:.3f} simulated s"


def _unknown_pin(error: BaseException) -> str | None:
    reason = error.reason if isinstance(error, NoSuchName) else error
    return str(reason) if isinstance(reason, (UnknownPinError, UnknownPinName)) else None
