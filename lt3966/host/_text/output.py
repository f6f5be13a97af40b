"""Tables and JSON on stdout, and everything else on stderr."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Iterable, Sequence

from ledctl.host.quantity import format_quantity

_WIDTH = 100


def show(as_json: bool, data: object, lines: Sequence[str]) -> None:
    print(json.dumps(data, indent=2) if as_json else "\n".join(lines))


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def fit(lines: Iterable[str]) -> list[str]:
    """Fold the lines that are wider than 100 columns."""
    return [part for line in lines for part in textwrap.wrap(line, _WIDTH, subsequent_indent="  ")]


def cell(value: float | None, unit: str) -> str:
    return "-" if value is None else format_quantity(value, unit)


def duty_cell(duty: float, resolution: int) -> str:
    """A duty with no more digits than tell it from its neighbours: 819/8192 is 10 %."""
    percent = 100 * duty
    slack = min(100 / 2**resolution, 0.1, percent / 20)  # a coarse step must still show
    for places in range(4):
        rounded = round(percent, places)
        if abs(rounded - percent) < slack and rounded < 100:  # only fully on reads as 100 %
            return f"{rounded:g} %"
    return cell(duty, "%")


def channel_names(numbers: Iterable[int]) -> str:
    return ", ".join(f"CH{number}" for number in numbers)
