"""Lay out a design for the terminal."""

from __future__ import annotations

from ._table import columns
from .design import Design, Part
from .quantity import format_quantity


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def report(design: Design) -> str:
    results = [
        (name, format_quantity(result.value, result.unit), result.description)
        for name, result in design.results.items()
    ]
    sections = {
        "Parts": columns([_part_row(name, part) for name, part in design.parts.items()]),
        "Results": columns(results),
        "Notes": design.notes,
        "More options would size more": columns(_unlocks(design)),
        "BROKEN LIMITS": [violation.message for violation in design.violations],
    }
    blocks = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return "\n\n".join([design.chip, *blocks])


def _part_row(name: str, part: Part) -> tuple[str, str, str]:
    value = format_quantity(part.value, part.unit)
    ideal = format_quantity(part.ideal, part.unit) if part.ideal else value
    return name, value, part.description + (f" (calculated: {ideal})" if ideal != value else "")


def _unlocks(design: Design) -> list[tuple[str, str]]:
    groups: dict[str, list[str]] = {}
    for what, options in design.missing.items():
        groups.setdefault(" ".join(map(flag, options)), []).append(what)
    return [(flags, ", ".join(whats)) for flags, whats in groups.items()]
