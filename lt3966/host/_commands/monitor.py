"""`lt3966 monitor`."""

from __future__ import annotations

import csv
import itertools
import json
import os
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime, timezone

from lt3966.host import _exit
from lt3966.host._chip.connection import Connection, wait
from lt3966.host._chip.snapshot import Snapshot, take
from lt3966.host._text import values
from lt3966.host._text.output import cell
from lt3966.host._text.tables import describe
from lt3966.host._text.values import typed

Writer = Callable[[int, float, Snapshot, Namespace], None]  # given the row's number and its time

_CHIP_COLUMNS = ("input_voltage", "ext1_voltage", "ext2_voltage", "watchdog_reset")
_CHANNEL_COLUMNS = (
    "enabled", "duty", "analog", "sense_voltage", "current", "feedback_voltage", "output_voltage",
)  # fmt: skip
_HOME, _CLEAR_LINE, _CLEAR_BELOW = "\x1b[H", "\x1b[K", "\x1b[J"


def arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--interval",
        type=typed(lambda text: values.quantity(text, "s", 0, 86_400)),
        default=1.0,
        metavar="SECONDS",
        help="between readings, such as 200ms (default: 1s)",
    )
    add(
        "--count",
        type=typed(lambda text: values.integer(text, 1, 10**9)),
        metavar="N",
        help="stop after this many readings (default: at Ctrl-C)",
    )
    add("--csv", action="store_true", help="print CSV")


def monitor(options: Namespace, connection: Connection) -> int:
    write = _writer(options)
    connection.attach()  # the search for the chip is not part of the first interval
    began = time.monotonic_ns()
    due = 0.0
    any_faults = False
    for row in itertools.count():
        seconds = (time.monotonic_ns() - began) / 1e9
        snapshot = take(connection, options)
        any_faults |= snapshot.has_faults
        write(row, round(seconds, 3), snapshot, options)
        sys.stdout.flush()
        if row + 1 == options.count:
            break
        feeder = connection.attach() if snapshot.watchdog else None
        now = (time.monotonic_ns() - began) / 1e9
        due = max(due + options.interval, now)  # a late row is not made up for
        if feeder:
            wait(feeder, due - now)
        else:
            time.sleep(due - now)
    return _exit.FAULT if any_faults else _exit.FINE


def _writer(options: Namespace) -> Writer:
    if options.csv and options.json:
        raise _exit.UsageError("choose --csv or --json, not both")
    if options.csv:
        return _write_csv
    if options.json:
        return _write_json
    return _redraw if sys.stdout.isatty() and os.environ.get("TERM") != "dumb" else _write_plain


def _timestamp() -> str:
    return datetime.fromtimestamp(time.time(), timezone.utc).isoformat(timespec="milliseconds")


def _write_json(row: int, seconds: float, snapshot: Snapshot, options: Namespace) -> None:
    print(json.dumps({"time": _timestamp(), "seconds": seconds, **asdict(snapshot)}))


def _write_csv(row: int, seconds: float, snapshot: Snapshot, options: Namespace) -> None:
    record: dict[str, object] = {"time": _timestamp(), "seconds": seconds}
    record.update({name: getattr(snapshot, name) for name in _CHIP_COLUMNS})
    for state in snapshot.channels:
        record.update({f"ch{state.channel}_{n}": getattr(state, n) for n in _CHANNEL_COLUMNS})
        record[f"ch{state.channel}_faults"] = " ".join(state.faults)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if row == 0:
        writer.writerow(record)
    writer.writerow(int(value) if isinstance(value, bool) else value for value in record.values())


def _write_plain(row: int, seconds: float, snapshot: Snapshot, options: Namespace) -> None:
    cells = {"seconds": f"{seconds:.3f}", "VIN": cell(snapshot.input_voltage, "V")}
    faults = []
    for state in snapshot.channels:
        cells[f"CH{state.channel} duty"] = cell(state.duty * state.enabled, "%")
        if options.sense_ohms:
            cells[f"CH{state.channel} current"] = cell(state.current, "A")
        else:
            cells[f"CH{state.channel} sense"] = cell(state.sense_voltage, "V")
        faults += [f"CH{state.channel}:{name}" for name in state.faults]
    cells["faults"] = " ".join(faults) or "none"
    widths = [max(len(heading), 8) for heading in cells]
    for line in ([*cells], [*cells.values()]) if row == 0 else ([*cells.values()],):
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _redraw(row: int, seconds: float, snapshot: Snapshot, options: Namespace) -> None:
    lines = [*describe(snapshot, options), f"{seconds:.1f} s; Ctrl-C stops."]
    print(_HOME + "".join(f"{line}{_CLEAR_LINE}\n" for line in lines) + _CLEAR_BELOW, end="")
