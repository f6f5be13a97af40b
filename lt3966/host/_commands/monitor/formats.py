"""The four ways in which `monitor` prints a reading, or the gap where one is missing."""

from __future__ import annotations

import csv
import json
import os
import sys
import time
from abc import ABC, abstractmethod
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict, fields
from datetime import datetime, timezone

from lt3966.host._chip.snapshot import ChannelState, Snapshot
from lt3966.host._exit import UsageError
from lt3966.host._text.output import cell, duty_cell, fit
from lt3966.host._text.tables import describe, faults_cell

_CHIP_COLUMNS = ("input_voltage", "ext1_voltage", "ext2_voltage", "watchdog_reset")
_CHANNEL_COLUMNS = (
    "enabled", "duty", "analog", "sense_voltage", "current", "feedback_voltage", "output_voltage",
    "faults",
)  # fmt: skip
_HOME, _CLEAR_LINE, _CLEAR_BELOW = "\x1b[H", "\x1b[K", "\x1b[J"


class Format(ABC):
    def __init__(self, numbers: list[int], options: Namespace) -> None:
        self._numbers = numbers
        self._options = options

    @abstractmethod
    def begin(self, address: int) -> None: ...

    @abstractmethod
    def reading(self, seconds: float, snapshot: Snapshot) -> None: ...

    @abstractmethod
    def gap(self, seconds: float, error: str) -> None: ...


def choose(numbers: list[int], options: Namespace) -> Format:
    if options.csv and options.json:
        raise UsageError("choose --csv or --json, not both")
    if options.csv:
        return _CSV(numbers, options)
    if options.json:
        return _JSON(numbers, options)
    if sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
        return _Screen(numbers, options)
    return _Plain(numbers, options)


def _when(seconds: float) -> dict[str, object]:
    now = datetime.fromtimestamp(time.time(), timezone.utc)
    return {"time": now.isoformat(timespec="milliseconds"), "seconds": round(seconds, 3)}


class _JSON(Format):
    def begin(self, address: int) -> None:
        nothing = dict.fromkeys(field.name for field in fields(Snapshot))
        self._blank: dict[str, object] = {**nothing, "address": address, "channels": []}

    def reading(self, seconds: float, snapshot: Snapshot) -> None:
        print(json.dumps({**_when(seconds), **asdict(snapshot), "error": None}))

    def gap(self, seconds: float, error: str) -> None:
        print(json.dumps({**_when(seconds), **self._blank, "error": error}))


class _CSV(Format):
    def begin(self, address: int) -> None:
        channels = [f"ch{number}_{name}" for number in self._numbers for name in _CHANNEL_COLUMNS]
        names = ["time", "seconds", *_CHIP_COLUMNS, *channels, "error"]
        self._writer = csv.DictWriter(sys.stdout, names, lineterminator="\n")
        self._writer.writeheader()

    def reading(self, seconds: float, snapshot: Snapshot) -> None:
        record = {name: _field(getattr(snapshot, name)) for name in _CHIP_COLUMNS}
        for state in snapshot.channels:
            for name in _CHANNEL_COLUMNS:
                record[f"ch{state.channel}_{name}"] = _field(getattr(state, name))
        self._writer.writerow({**_when(seconds), **record})

    def gap(self, seconds: float, error: str) -> None:
        self._writer.writerow({**_when(seconds), "error": error})


def _field(value: object) -> object:
    if isinstance(value, list):
        return " ".join(value)
    return int(value) if isinstance(value, bool) else value


class _Plain(Format):
    def begin(self, address: int) -> None:
        measured = "current" if self._options.sense_ohms else "sense"
        self._print("seconds", "VIN", [(f"CH{each}", measured) for each in self._numbers], "faults")

    def reading(self, seconds: float, snapshot: Snapshot) -> None:
        states = snapshot.channels
        faults = [f"CH{state.channel}:{name}" for state in states for name in state.faults]
        verdict = faults_cell(faults, any(state.lit for state in states))
        supply = cell(snapshot.input_voltage, "V")
        self._print(f"{seconds:.3f}", supply, map(self._cells, states), verdict)

    def gap(self, seconds: float, error: str) -> None:
        print(*fit([f"{seconds:<8.3f}  gap: {error}"]), sep="\n")

    def _cells(self, state: ChannelState) -> tuple[str, str]:
        duty = duty_cell(state.duty, state.resolution) if state.lit else "dark"
        if self._options.sense_ohms:
            return duty, cell(state.current, "A")
        return duty, cell(state.sense_voltage, "V")

    def _print(self, when: str, vin: str, channels: Iterable[tuple[str, str]], faults: str) -> None:
        pairs = "  ".join(f"{duty:7} {reading:8}" for duty, reading in channels)
        print(*fit([f"{when:8}  {vin:7}  {pairs}  {faults}"]), sep="\n")


class _Screen(Format):
    def begin(self, address: int) -> None:
        self._gaps = 0

    def reading(self, seconds: float, snapshot: Snapshot) -> None:
        self._redraw(seconds, describe(snapshot, self._options))

    def gap(self, seconds: float, error: str) -> None:
        self._gaps += 1
        self._redraw(seconds, [f"No reading: {error}"])

    def _redraw(self, seconds: float, lines: list[str]) -> None:
        missed = f"; readings lost to bus errors: {self._gaps}" if self._gaps else ""
        lines = fit([*lines, f"{seconds:.1f} s{missed}; Ctrl-C stops."])
        print(_HOME + "".join(f"{line}{_CLEAR_LINE}\n" for line in lines) + _CLEAR_BELOW, end="")
