"""The command's own words, on standard error."""

from __future__ import annotations

import contextlib
import os
import sys

from sim._errors import FAILED, PIPE_CLOSED
from sim._report.advice import advice
from sim._report.summary import lt3966_addresses
from sim.bench import Bench
from sim.i2c import Message
from sim.lt3966 import describe


def advise(bench: Bench, error: BaseException | None = None) -> None:
    for line in advice(bench, error):
        say(f"sim: {line}")


def show_trace(bench: Bench) -> None:
    addresses = lt3966_addresses(bench)
    pointers: dict[int, int] = {}

    def show(message: Message) -> None:
        try:
            sys.stdout.flush()
            print(*describe([message], addresses, pointers), file=sys.stderr)
        except BrokenPipeError:
            raise SystemExit(PIPE_CLOSED) from None  # a driver would take an OSError for a NACK

    bench.bus.trace.watch(show)


def say(*lines: str) -> None:
    """Write on standard error, after whatever the firmware has printed."""
    with contextlib.suppress(OSError, ValueError):
        sys.stdout.flush()
    with contextlib.suppress(OSError, ValueError):
        print(*lines, sep="\n", file=sys.stderr)


def flush() -> int:
    """Meet a failing write here, since at exit Python would report it in its own words."""
    status = 0
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            if not stream.closed:
                stream.flush()
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
            status = PIPE_CLOSED if isinstance(error, BrokenPipeError) else FAILED
            if status == FAILED:
                say(f"sim: cannot write the output: {error.strerror}")
    return status
