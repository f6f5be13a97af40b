"""`python -m sim run`. Standard output and the exit status are the firmware's alone."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence

from sim._errors import BAD_USAGE, FAILED, INTERRUPTED, PIPE_CLOSED, InputError
from sim._report.closing import closing_lines
from sim._report.summary import Summary
from sim._scenario.bench_setup import make_bench, never_reached
from sim.host._command.bench_setup import load_bench_file, scenario_of
from sim.host._command.console import flush, say, show_trace
from sim.host._command.on_cpython import execute, find_firmware
from sim.host._command.on_micropython import run_on_micropython
from sim.host._command.options import parse
from sim.host._reports.recordings import Recordings
from sim.host._reports.tracebacks import format_traceback
from sim.host._simulate import new_processor


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="replace")  # a board prints "°C" whatever the terminal is
    try:
        status = _run(parse(arguments))
    except InputError as error:
        say(f"sim: {error}")
        status = BAD_USAGE
    except SyntaxError as error:
        say(format_traceback(error))
        status = FAILED
    except KeyboardInterrupt:
        status = INTERRUPTED
    return flush() or status


def _run(options: argparse.Namespace) -> int:
    for line in options.warnings:
        say(f"sim: {line}")
    scenario = scenario_of(options)
    if options.micropython:
        return run_on_micropython(options, scenario)
    bench = make_bench(scenario, load_bench_file)
    processor = new_processor(bench)
    firmware = find_firmware(processor, options)
    recordings = Recordings(bench, options.vcd, options.plot)
    summary = Summary(bench)
    if options.trace:
        show_trace(bench)

    status, ending = execute(processor, firmware, options.seconds)

    if not options.quiet and status != PIPE_CLOSED and ending:
        say(*closing_lines(bench, summary, status, ending))
    for line in never_reached(scenario, bench):
        say(line)
    if not recordings.save(lambda note: say(f"sim: {note}")):
        return status or FAILED
    return status
