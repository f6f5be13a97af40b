"""From the options to a scenario, and the bench file that a scenario may name."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from sim._errors import InputError
from sim.host._command.faults import parse_fault
from sim.host._command.inputs import parse_input
from sim.host._reports.tracebacks import place
from sim.host._running.source import compile_file, folder_of, importable_beside


def scenario_of(options: argparse.Namespace) -> dict[str, Any]:
    """For `sim._scenario`. It holds only what JSON can carry to another interpreter."""
    return {
        "bench": options.bench,
        "board": options.board,
        "lt3966": options.lt3966 or [0x5F],
        "backlight": options.backlight,
        "registers": [_parsed("--registers", _parse_registers, text) for text in options.registers],
        "date": options.date,
        "fault": [_parsed("--fault", parse_fault, text) for text in options.fault],
        "input": [_parsed("--input", parse_input, text) for text in options.input],
    }


def _parsed(option: str, parse: Callable[[str], dict[str, object]], text: str) -> dict[str, object]:
    try:
        return {**parse(text), "quoted": repr(text)}
    except ValueError as error:
        raise InputError(f"{option} {text!r}: {error}") from None


def _parse_registers(text: str) -> dict[str, object]:
    address, _, settings = text.partition(":")
    pairs = [setting.strip().partition("=") for setting in settings.split(",") if settings]
    try:
        values = [(int(key, 0), int(value, 0)) for key, _, value in pairs if key != "width"]
        widths = [int(value) for key, _, value in pairs if key == "width"]
        return {"address": int(address, 0), "values": values, "width": widths[-1] if widths else 1}
    except ValueError:
        raise ValueError("expected ADDRESS[:REGISTER=VALUE,...], as in 0x40:0xFE=0x1E") from None


def load_bench_file(path: str) -> dict[str, object]:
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
    return names
