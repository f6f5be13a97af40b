"""Resistors that set a current or a frequency."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable

from ._sheet import Limit, Sheet


def current_resistor(
    sheet: Sheet,
    name: str,
    option: str,
    volts: float,
    *limits: Limit,
    what: str = "LED current of each channel",
) -> bool:
    """Size a resistor whose current is `volts` / R, and tell whether `option` was given."""
    if not sheet.can_size(name, option):
        return False
    ideal = volts / sheet[option]
    ohms = sheet.standard_part(name, ideal, "Ω", f"sets the {what}", limits, lambda r: volts / r)
    sheet.result(option, volts / ohms, "A", what, *limits)
    return True


def frequency_resistor(sheet: Sheet, name: str, hertz: dict[float, float], limit: Limit) -> None:
    """Size a resistor from a datasheet table of ohms to hertz."""
    if not sheet.can_size(name, "frequency"):
        return
    frequency = sheet["frequency"]
    if min(hertz.values()) <= frequency <= max(hertz.values()):
        ideal = _interpolate(zip(hertz.values(), hertz), frequency)
        description = "sets the switching frequency"
        ohms = sheet.standard_part(
            name, ideal, "Ω", description, [limit], lambda r: _interpolate(hertz.items(), r)
        )
        frequency = _interpolate(hertz.items(), ohms)
    else:
        sheet.note(f"{name}: the datasheet's table does not reach this frequency.")
    sheet.result("frequency", frequency, "Hz", "switching frequency", limit)


def _interpolate(table: Iterable[tuple[float, float]], x: float) -> float:
    """Join the rows by straight lines on log-log axes, where f ∝ 1/R is straight too."""
    rows = sorted(table)
    right = min(max(bisect(rows, (x, math.inf)), 1), len(rows) - 1)
    (x0, y0), (x1, y1) = rows[right - 1 : right + 1]
    return y0 * math.pow(y1 / y0, math.log(x / x0) / math.log(x1 / x0))
