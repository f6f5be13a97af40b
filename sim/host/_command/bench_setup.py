"""The bench that the options ask for, or that a Python file describes."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Iterator

from sim.bench import Bench
from sim.host._errors import InputError
from sim.host._reports.tracebacks import place
from sim.host._running.source import compile_file, folder_of, importable_beside


def make_bench(options: argparse.Namespace) -> Bench:
    if options.bench is not None:
        bench = _load_bench(options.bench)
        if options.board not in (None, bench.board.name):
            raise InputError(f'--board: {options.bench} must say Bench(board="{options.board}")')
    else:
        with _blaming("--lt3966"):
            bench = Bench.default(options.lt3966 or (0x5F,), options.board)
    for part in options.backlight:
        if not hasattr(bench, part):  # asking for a default chip is what marks it as meant
            getattr(bench, f"add_{part}")()
    for text in options.registers:
        _add_registers(bench, text)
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


def _add_registers(bench: Bench, text: str) -> None:
    address, _, settings = text.partition(":")
    pairs = [setting.strip().partition("=") for setting in settings.split(",") if settings]
    try:
        try:
            values = {int(key, 0): int(value, 0) for key, _, value in pairs if key != "width"}
            widths = [int(value) for key, _, value in pairs if key == "width"]
            number = int(address, 0)
        except ValueError:
            raise ValueError(
                "expected ADDRESS[:REGISTER=VALUE,...], as in 0x40:0xFE=0x1E"
            ) from None
        bench.add_registers(number, values, width=widths[-1] if widths else 1)
    except ValueError as error:
        raise InputError(f"--registers {text!r}: {error}") from None


def _load_bench(path: str) -> Bench:
    names: dict[str, object] = {"__name__": "__bench__", "__file__": path}
    try:
        code = compile_file(path)
        with importable_beside(folder_of(path)):
            exec(code, names)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{place(error)}{type(error).__name__}: {cause}") from None
    bench = names.get("bench")
    if not isinstance(bench, Bench):
        raise InputError(f"{path} must set `bench` to a sim.bench.Bench, as in bench = Bench()")
    return bench
