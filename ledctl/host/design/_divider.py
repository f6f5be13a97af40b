"""The divider that sets the over-voltage level."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..quantity import format_quantity
from ._series import E96, neighbours
from ._sheet import Limit, Sheet

# 1 MΩ is the ISL97672B's example, assumed for the other chips. The rest are tried in turn when
# no lower resistor lands between the limits.
_TOPS = (1e6, *(digits * 1e3 for digits in reversed(E96)))


class Divider(NamedTuple):
    top: str
    bottom: str
    pin: str
    threshold: float
    default_level: Callable[[float], float]  # for a given output voltage


def overvoltage_divider(sheet: Sheet, divider: Divider, *limits: Limit) -> bool:
    """Size `divider` for the option `ovp`, or else for `vout`; tell whether either was known."""
    if "vout" in sheet.known:
        sheet.known.setdefault("ovp", divider.default_level(sheet["vout"]))
    elif "ovp" not in sheet.known:
        return sheet.can_size(f"{divider.pin} divider", "vout")
    level, threshold = sheet["ovp"], divider.threshold
    if level <= threshold:
        pin = f"the {divider.pin} pin's {format_quantity(threshold, 'V')}"
        raise ValueError(f"ovp is {format_quantity(level, 'V')}, but must be above {pin}")
    if "vout" not in sheet.known and level <= sheet.known.get("vin_max", 0):
        raise ValueError("ovp must be above the input voltage, as a boost's output always is")
    top = sheet.known.get("ovp_top") or _workable_top(level, threshold, limits)
    sheet.part(divider.top, top, "Ω", f"from the output to {divider.pin}")

    def gives(bottom: float) -> float:
        return threshold * (1 + top / bottom)

    ideal = top / (level / threshold - 1)
    description = f"from {divider.pin} to ground"
    bottom = sheet.standard_part(divider.bottom, ideal, "Ω", description, limits, gives)
    sheet.result("ovp", gives(bottom), "V", "over-voltage level", *limits)
    return True


def _workable_top(level: float, threshold: float, limits: Sequence[Limit]) -> float:
    kept = [limit for limit in limits if limit.admits(level)]
    for top in _TOPS:
        for bottom in neighbours(top / (level / threshold - 1), E96):
            if all(limit.admits(threshold * (1 + top / bottom)) for limit in kept):
                return top
    return _TOPS[0]
