"""A curve of any length in bounded memory."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter

_MOST_POINTS = 20_000
_SLICES = 2_000  # about the width of a picture in pixels


class Envelope:
    """Steps of (time, value). When too many, each slice of time keeps its extremes and its last."""

    def __init__(self) -> None:
        self.points: list[tuple[float, float]] = []

    def add(self, time: float, value: float) -> None:
        self.points.append((time, value))
        if len(self.points) > _MOST_POINTS:
            self._thin(time / _SLICES or 1.0)

    def _thin(self, width: float) -> None:
        kept = []
        for _, group in groupby(self.points, key=lambda point: point[0] // width):
            points = list(group)
            extremes = {min(points, key=itemgetter(1)), max(points, key=itemgetter(1))}
            kept += [*sorted(extremes - {points[-1]}), points[-1]]
        self.points = kept
