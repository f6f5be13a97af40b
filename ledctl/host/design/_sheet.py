"""The worksheet on which a chip's module collects its design."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..quantity import format_quantity
from ._options import NUMBERS, checked_numbers
from ._records import Design, Part, Result, Violation
from ._series import E12, E96, neighbours

_FLOAT_SLACK = 1e-9  # a value exactly on a limit may come out a few bits beyond it


class Limit(NamedTuple):
    reason: str
    low: float = 0.0
    high: float = math.inf

    def admits(self, value: float) -> bool:
        return self.low * (1 - _FLOAT_SLACK) <= value <= self.high * (1 + _FLOAT_SLACK)


class Sheet:
    """`known` starts as the options; results replace them, so later steps use the real values."""

    def __init__(self, chip: str, options: Mapping[str, object]) -> None:
        self.asked: Mapping[str, float] = checked_numbers(options)
        self.known = dict(self.asked)
        self.design = Design(chip, {}, {}, [], [], {})
        if "vin" in self.known:
            self.known.setdefault("vin_max", self.known["vin"])

    def __getitem__(self, name: str) -> float:
        return self.known[name]

    def can_size(self, what: str, *options: str) -> bool:
        """Tell whether all of `options` are known; if not, record that `what` waits for them."""
        missing = [name for name in options if name not in self.known]
        if missing:
            self.design.missing[what] = missing
        return not missing

    def note(self, text: str) -> None:
        self.design.notes.append(text)

    def part(
        self, name: str, value: float, unit: str, description: str, ideal: float | None = None
    ) -> float:
        self.design.parts[name] = Part(value, unit, description, ideal)
        return value

    def standard_part(
        self,
        name: str,
        ideal: float,
        unit: str,
        description: str,
        limits: Sequence[Limit] = (),
        gives: Callable[[float], float] = float,
    ) -> float:
        """Propose the nearest preferred value that keeps the limits which `ideal` keeps.

        The limits apply to `gives(part)`, by default to the part's own value.
        """
        kept = [limit for limit in limits if limit.admits(gives(ideal))]
        value, other = neighbours(ideal, E96 if unit == "Ω" else E12)
        if broken := [limit for limit in kept if not limit.admits(gives(value))]:
            nearest = f"{name}: the nearest value, {format_quantity(value, unit)}"
            if all(limit.admits(gives(other)) for limit in kept):
                self.note(f"{nearest}, is passed over to keep a limit: {broken[0].reason}.")
                value = other
            else:
                self.note(f"{nearest}, breaks a limit, and no other fits: {broken[0].reason}.")
        return self.part(name, value, unit, description, ideal)

    def result(self, name: str, value: float, unit: str, description: str, *limits: Limit) -> float:
        self.design.results[name] = Result(value, unit, description)
        self.known[name] = value
        self.check(name, value, unit, *limits)
        return value

    def check_options(self, limit: Limit, *names: str) -> None:
        for name in names:
            if name in self.asked:
                self.check(name, self.asked[name], NUMBERS[name].unit, limit)

    def check(self, name: str, value: float, unit: str, *limits: Limit) -> None:
        for limit in limits:
            if limit.admits(value):
                continue
            side, bound = ("below", limit.low) if value < limit.low else ("above", limit.high)
            shown, edge = format_quantity(value, unit), format_quantity(bound, unit)
            excess = f"just {side} {edge}" if shown == edge else f"{shown}, {side} {edge}"
            message = f"{name} is {excess}: {limit.reason}"
            self.design.violations.append(Violation(name, value, bound, unit, message))
