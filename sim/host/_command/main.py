"""`python -m sim run`. Standard output and the exit status are the firmware's alone."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence

from sim._report.closing import closing_lines
from sim._report.summary import Summary
from sim.host._command.bench_setup import make_bench
from sim.host._command.console import (
    BAD_USAGE,
    FAILED,
    INTERRUPTED,
    PIPE_CLOSED,
    flush,
    say,
    show_trace,
)
from sim.host._command.faults import schedule_fault
from sim.host._command.inputs import schedule_input
from sim.host._command.on_cpython import execute, find_firmware
from sim.host._command.options import parse
from sim.host._errors import InputError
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
    bench = make_bench(options)
    planned = [(schedule_fault(bench, text), "fault", text) for text in options.fault]
    planned += [(schedule_input(bench, text), "input", text) for text in options.input]
    processor = new_processor(bench)
    firmware = find_firmware(processor, options)
    recordings = Recordings(bench, options.vcd, options.plot)
    summary = Summary(bench)
    if options.trace:
        show_trace(bench)

    status, ending = execute(processor, firmware, options.seconds)

    if not options.quiet and status != PIPE_CLOSED and ending:
        say(*closing_lines(bench, summary, status, ending))
    for seconds, kind, text in planned:
        if seconds > bench.clock.now:
            say(f"sim: the run was over before the {kind} {text!r}")
    if not recordings.save(lambda note: say(f"sim: {note}")):
        return status or FAILED
    return status
