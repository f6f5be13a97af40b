"""The preferred values of IEC 60063."""

from __future__ import annotations

import math
from bisect import bisect

E96 = tuple(round(100 * 10 ** (step / 96)) for step in range(96))
# Unlike E96, this older series departs from its formula.
E12 = (100, 120, 150, 180, 220, 270, 330, 390, 470, 560, 680, 820)


def neighbours(ideal: float, series: tuple[int, ...]) -> list[float]:
    """Return the preferred values on either side of `ideal`, the nearer by ratio first."""
    power = math.floor(math.log10(ideal)) - 2
    values = [float(f"{digits}e{power + shift}") for shift in (-1, 0, 1) for digits in series]
    above = bisect(values, ideal)
    return sorted(values[above - 1 : above + 1], key=lambda value: abs(math.log(value / ideal)))
