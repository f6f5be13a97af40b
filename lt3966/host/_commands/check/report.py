"""The check's verdicts, laid out for pasting into a bug report."""

from __future__ import annotations

import platform
from argparse import Namespace
from collections import Counter

from ledctl.host._table import columns
from ledctl.host._usage import version
from lt3966.host._text.output import cell, show

_PASS, _FAIL, _UNTESTED = "pass", "FAIL", "untested"


class Failed(Exception):
    """A step saw the chip do something other than what the driver relies on."""


class Untested(Exception):
    """A step could not find out. The message says why."""


class Report:
    def __init__(self, address: int, options: Namespace, steps: list[str]) -> None:
        self.faults_at_start: list[str] = []
        self.watchdog_reset = False
        self.unreached = "interrupted"  # why a step has no verdict
        self._address = address
        self._options = options
        self._steps = steps
        self._facts: dict[str, object] = {"port": None, "dim_layout": None}
        self._fact_lines: list[str] = []
        self._verdicts: dict[str, tuple[str, str]] = {}

    def succeed(self, step: str, evidence: str) -> None:
        self._verdicts[step] = _PASS, evidence

    def fail(self, step: str, evidence: str) -> None:
        self._verdicts[step] = _FAIL, evidence

    def skip(self, step: str, reason: str) -> None:
        self._verdicts[step] = _UNTESTED, reason

    def add_fact(self, key: str, value: object, line: str) -> None:
        """Something for the heading: `value` in JSON, and `line` in text."""
        self._facts[key] = value
        self._fact_lines.append(line)

    def has_passed(self, step: str) -> bool:
        return step in self._verdicts and self._verdicts[step][0] == _PASS

    @property
    def failures(self) -> list[str]:
        return [step for step, (verdict, _) in self._verdicts.items() if verdict == _FAIL]

    def show(self) -> None:
        options = self._options
        rows = [
            (step, *self._verdicts.get(step, (_UNTESTED, self.unreached))) for step in self._steps
        ]
        bus = "board.I2C()" if options.bus is None else f"/dev/i2c-{options.bus}"
        software = (
            f"{version()}, Python {platform.python_version()}, "
            f"{platform.system()} {platform.machine()}"
        )
        data = {
            "address": self._address,
            "bus": bus,
            "clock": options.clock,
            "software": software,
            "faults_at_start": self.faults_at_start,
            "watchdog_reset": self.watchdog_reset,
            **self._facts,
            "steps": [
                {"name": step, "result": verdict.lower(), "detail": detail}
                for step, verdict, detail in rows
            ],
        }
        clock = cell(options.clock, "Hz") if options.clock else "not given"
        lines = [f"LT3966 check: 0x{self._address:02X} on {bus}, clock {clock}", software]
        lines += self._fact_lines
        if self.faults_at_start:
            lines.append(f"Faults at the start: {', '.join(self.faults_at_start)}")
        if self.watchdog_reset:
            lines.append("WDTFLAG was set at the start")
        count = Counter(verdict for _, verdict, _ in rows)
        summary = f"{count[_PASS]} passed, {count[_FAIL]} failed, {count[_UNTESTED]} untested"
        show(options.json, data, [*lines, "", *columns(rows), "", summary])
