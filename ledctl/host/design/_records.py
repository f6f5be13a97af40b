"""The data that sizing returns."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Part:
    """A component to fit. `ideal` is what the equation asks for; None if it was not calculated."""

    value: float
    unit: str
    description: str
    ideal: float | None = None


@dataclass(frozen=True)
class Result:
    """What the proposed parts give, or a rating that they need. The unit "%" marks a fraction."""

    value: float
    unit: str
    description: str


@dataclass(frozen=True)
class Violation:
    """A datasheet limit that the option or result called `name` breaks."""

    name: str
    value: float
    limit: float
    unit: str
    message: str


@dataclass(frozen=True)
class Design:
    """One chip's circuit. `missing` maps what could not be sized to the options that it needs."""

    chip: str
    parts: dict[str, Part]
    results: dict[str, Result]
    violations: list[Violation]
    notes: list[str]
    missing: dict[str, list[str]]
