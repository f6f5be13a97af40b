"""Aligned text, for both commands."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def columns(rows: Sequence[Iterable[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
