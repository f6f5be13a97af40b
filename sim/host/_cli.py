"""`python -m sim run`. Standard output and the exit status are the firmware's alone."""

from __future__ import annotations

import argparse
import contextlib
import importlib.util
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from types import ModuleType

from sim._mcu.pins import UnknownPinError
from sim._processor import Processor
from sim.bench import Bench
from sim.host import _faults, _stimuli
from sim.host._advice import advice, silent_addresses
from sim.host._bench_file import load_bench
from sim.host._importer import NoSuchName
from sim.host._imports import fresh_imports
from sim.host._modules._pin import UnknownPinName
from sim.host._options import parse
from sim.host._origin import is_standard
from sim.host._patches import Patches
from sim.host._recordings import Recordings
from sim.host._run import run_limited, run_module, run_script, settle
from sim.host._simulate import importer, new_processor, switched_on
from sim.host._source import InputError, compile_file
from sim.host._summary import Summary, lt3966_addresses
from sim.host._tracebacks import format_traceback, place
from sim.i2c import Message
from sim.lt3966 import describe

_FAILED = 1
_BAD_USAGE = 2
# A shell reports 128 plus the signal's number.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="replace")  # a board prints "°C" whatever the terminal is
    try:
        status = _run(parse(arguments))
    except InputError as error:
        _say(f"sim: {error}")
        status = _BAD_USAGE
    except SyntaxError as error:
        _say(format_traceback(error))
        status = _FAILED
    except KeyboardInterrupt:
        status = _INTERRUPTED
    return _flush() or status


def _run(options: argparse.Namespace) -> int:
    bench = _make_bench(options)
    planned = [(_faults.schedule(bench, text), "fault", text) for text in options.fault]
    planned += [(_stimuli.schedule_input(bench, text), "input", text) for text in options.input]
    processor = new_processor(bench)
    firmware = _find_firmware(processor, options)
    recordings = Recordings(bench, options.vcd, options.plot)
    summary = Summary(bench)
    if options.trace:
        _trace(bench)

    status, ending = _execute(processor, firmware, options.seconds)

    if not options.quiet and status != _PIPE_CLOSED and ending:
        _say(f"sim: {ending}", *[f"  {line}" for line in summary.lines()])
        if status and ending.startswith("ended"):  # the program has caught its own trouble
            _advise(bench)
        elif ending.startswith("stopped"):  # it may have been trying again all along
            for line in silent_addresses(bench, after_scan=False):
                _say(f"sim: {line}")
    for seconds, kind, text in planned:
        if seconds > bench.clock.now:
            _say(f"sim: the run was over before the {kind} {text!r}")
    if not recordings.save(lambda note: _say(f"sim: {note}")):
        return status or _FAILED
    return status


def _make_bench(options: argparse.Namespace) -> Bench:
    if options.bench is not None:
        bench = load_bench(options.bench)
        if options.board not in (None, bench.board.name):
            raise InputError(f'--board: {options.bench} must say Bench(board="{options.board}")')
    else:
        with _blaming("--lt3966"):
            bench = Bench.default(options.lt3966 or (0x5F,), options.board)
    for part in options.backlight:
        if not hasattr(bench, part):  # asking for a default chip is what marks it as meant
            getattr(bench, f"add_{part}")()
    for text in options.registers:
        _stimuli.add_registers(bench, text)
    if options.date is not None:
        with _blaming("--date"):
            bench.set_date(options.date)
    return bench


@contextlib.contextmanager
def _blaming(option: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def _find_firmware(processor: Processor, options: argparse.Namespace) -> Callable[[], None]:
    run_on = options.seconds is not None
    if not options.module:
        code = compile_file(options.script[0], processor.board)
        mains: list[ModuleType] = []  # kept, so that no finalizer runs ahead of the summary

        def script() -> None:
            mains.append(ModuleType("__main__"))
            run_script(processor, code, mains[-1], options.script, run_on)

        return script

    def module() -> None:
        name = options.module[0]
        with importer(processor).program(os.getcwd()), fresh_imports():
            if not is_standard(top := name.partition(".")[0]) and top:
                importer(processor).own_name(top)
            _check_module(name)  # imports its package, which may need the board modules
            run_module(processor, options.module, run_on)

    return module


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


def _execute(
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
            _say(str(stop.code))
            status = _FAILED
    except KeyboardInterrupt:
        status, ending = _INTERRUPTED, "interrupted"
    except BrokenPipeError:
        status, ending = _PIPE_CLOSED, "interrupted"
    except InputError:
        raise
    except BaseException as error:
        if complaint := _unknown_pin(error):
            _say(f"sim: {place(error)}{complaint}")
            return _FAILED, ""
        if not processor.errors.was_shown(error):
            _say(format_traceback(error))
        _advise(processor.bench, error)
        status, ending = _FAILED, "failed"
    now = processor.clock.now
    processor.switch_off()
    if ending == "ended":
        try:
            settle(processor)
        except Exception as error:  # from a callback of the bench file
            _say(format_traceback(error))
            status = _FAILED
    return status, f"{ending} after {now:.3f} simulated s"


def _unknown_pin(error: BaseException) -> str | None:
    reason = error.reason if isinstance(error, NoSuchName) else error
    return str(reason) if isinstance(reason, (UnknownPinError, UnknownPinName)) else None


def _advise(bench: Bench, error: BaseException | None = None) -> None:
    for line in advice(bench, error):
        _say(f"sim: {line}")


def _trace(bench: Bench) -> None:
    addresses = lt3966_addresses(bench)
    pointers: dict[int, int] = {}

    def show(message: Message) -> None:
        try:
            sys.stdout.flush()
            print(*describe([message], addresses, pointers), file=sys.stderr)
        except BrokenPipeError:
            raise SystemExit(_PIPE_CLOSED) from None  # a driver would take an OSError for a NACK

    bench.bus.trace.watch(show)


def _say(*lines: str) -> None:
    """Write on standard error, after whatever the firmware has printed."""
    with contextlib.suppress(OSError, ValueError):
        sys.stdout.flush()
    with contextlib.suppress(OSError, ValueError):
        print(*lines, sep="\n", file=sys.stderr)


def _flush() -> int:
    """Meet a failing write here, since at exit Python would report it in its own words."""
    status = 0
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            if not stream.closed:
                stream.flush()
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
            status = _PIPE_CLOSED if isinstance(error, BrokenPipeError) else _FAILED
            if status == _FAILED:
                _say(f"sim: cannot write the output: {error.strerror}")
    return status
