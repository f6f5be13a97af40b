"""A time, as `--for`, `--fault` and `--input` all take it."""

from __future__ import annotations

_ABSURD = 1e100  # seconds; it also keeps out "inf" and "nan"


def parse_seconds(text: str) -> float | None:
    """The seconds in "1.5", "1.5 s" or "1500ms". None if it is no time."""
    text = text.strip().lower()
    try:
        seconds = float(text[:-2]) / 1000 if text.endswith("ms") else float(text.removesuffix("s"))
    except ValueError:
        return None
    return seconds if abs(seconds) < _ABSURD else None
