"""A picture of each light's current over time."""

from __future__ import annotations

import importlib.util
import os
import warnings
from collections.abc import Callable
from typing import Any

from sim._errors import InputError
from sim._report.summary import chips_in_use, pins_in_use, wording
from sim.bench import Bench, state_of
from sim.chip import Chip
from sim.history import Event, History
from sim.host._reports.envelope import Envelope
from sim.light import Light, Sample
from sim.wire import Wire

_FORMATS = (".png", ".svg", ".pdf")
_COLOURS = ("#d55e00", "#009e73", "#0072b2", "#e69f00")  # Okabe and Ito's, for any eyesight
_MARKS = {"fault": ("#b2182b", "--"), "reset": ("#444444", ":"), "misuse": ("#7b3294", "-.")}
_MOST_MARKS = 100
_MOST_PINS = 16
_PULSE_HEIGHT, _AVERAGE_HEIGHT, _PIN_HEIGHT = 1.5, 2.0, 1.1  # inches
_LABEL_ROWS = 3
_LETTER_WIDTH = 0.0085  # as a share of the time axis
_LONGEST_LABEL = 36
_STYLE: Any = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "text.parse_math": False,  # a chip's name may have dollar signs
}


def check_format(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in _FORMATS:
        raise InputError(f"--plot {path}: the name must end in .png, .svg or .pdf")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("--plot needs matplotlib: pip install matplotlib")


class Plot:
    """Two panels for each chip that was used, and one for each pin that the program drove."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        lights = [light for chip in bench.chips for light in chip.lights]
        self._pulses = {light: _follow(light.history, _while_lit) for light in lights}
        self._averages = {light: _follow(light.history, _average) for light in lights}
        self._duties: dict[Wire, Envelope] = {}
        state_of(bench).wiring.for_each_wire(self._follow_wire)

    def save(self, path: str) -> str | None:
        import matplotlib
        from matplotlib.figure import Figure

        used = chips_in_use(self._bench)
        pins = pins_in_use(self._bench)
        chips = [chip for chip in used if chip.events or self._lit(chip)]
        chips = chips or ([] if pins else used[:1])
        heights = [_PULSE_HEIGHT, _AVERAGE_HEIGHT] * len(chips)
        heights = heights + [_PIN_HEIGHT] * len(pins[:_MOST_PINS]) or [_AVERAGE_HEIGHT]
        end = self._bench.clock.now or 1.0
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure(figsize=(9, 0.6 + sum(heights)), dpi=130, layout="constrained")
            grid = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
            panels = grid[:, 0]
            for chip, upper, lower in zip(chips, panels[::2], panels[1::2]):
                self._draw_chip(upper, lower, chip, end)
            for wire, panel in zip(pins, panels[2 * len(chips) :]):
                self._draw_pin(panel, wire, end)
            panels[-1].set(xlabel="Simulated time (s)", xlim=(0, end))
            figure.savefig(path)
        if len(pins) > _MOST_PINS:
            return f"shows only the first {_MOST_PINS} pins"
        if any(len(chip.events) > _MOST_MARKS for chip in chips):
            return f"marks only the last {_MOST_MARKS} faults and resets of a chip"
        return None

    def _board_events(self) -> list[Event]:
        name = self._bench.board.name
        return [event._replace(text=f"{name} {event.text}") for event in self._bench.events]

    def _follow_wire(self, wire: Wire) -> None:
        self._duties[wire] = _follow(wire.history, lambda signal: (signal.duty or 0) * 100)

    def _draw_pin(self, panel: Any, wire: Wire, end: float) -> None:
        times, values = zip(*self._duties[wire].points)
        panel.step([*times, end], [*values, values[-1]], where="post", color=_COLOURS[2])
        panel.set(ylabel="High (%)", ylim=(-5, 105))
        panel.set_title(
            _printable(state_of(self._bench).wiring.label(wire)), loc="left", fontweight="bold"
        )

    def _lit(self, chip: Chip) -> bool:
        return any(value for light in chip.lights for _, value in self._pulses[light].points)

    def _draw_chip(self, upper: Any, lower: Any, chip: Chip, end: float) -> None:
        events = sorted([*chip.events, *self._board_events()], key=lambda event: event.time)
        events = events[-_MOST_MARKS:]
        for panel, curves, label, rows in (
            (upper, self._pulses, "While lit (mA)", _label(upper, events, end)),
            (lower, self._averages, "Average (mA)", 0),
        ):
            peak = _draw_lights(panel, chip, curves, end) or 1.0
            for event in events:
                colour, dashes = _MARKS.get(event.kind, _MARKS["reset"])
                panel.axvline(event.time, color=colour, linestyle=dashes, linewidth=1, zorder=1)
            panel.set(ylabel=label, ylim=(-0.03 * peak, peak * (1.06 + 0.22 * rows)))
            panel.grid(axis="y", color="#e6e6e6")
        if self._lit(chip) and len(chip.lights) > 1:
            upper.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        upper.set_title(_printable(chip.name), loc="left", fontweight="bold")


def _while_lit(sample: Sample) -> float:
    return float(sample.current * 1000 if sample.duty else 0)


def _average(sample: Sample) -> float:
    return sample.average_current * 1000


def _draw_lights(panel: Any, chip: Chip, curves: dict[Light, Envelope], end: float) -> float:
    """Return the highest value."""
    peak = 0.0
    for index, light in enumerate(chip.lights):
        times, values = zip(*curves[light].points)
        if not any(values):
            continue
        peak = max(peak, *values)
        panel.step(
            [*times, end],
            [*values, values[-1]],
            where="post",
            color=_COLOURS[index % len(_COLOURS)] if len(chip.lights) > 1 else _COLOURS[2],
            linewidth=1.9 - 0.25 * (index % len(_COLOURS)),  # equal curves all stay visible
            label=light.name.removeprefix(chip.name).strip(),
        )
    return peak


def _follow(history: History, value_of: Callable[[Any], float]) -> Envelope:
    curve = Envelope()

    def add(sample: Any) -> None:
        curve.add(sample.time, value_of(sample))

    for sample in history:
        add(sample)
    history.watch(add)
    return curve


def _label(panel: Any, events: list[Event], end: float) -> int:
    """Label the events that have room, and return the rows of labels."""
    free_from = [0.0] * _LABEL_ROWS
    rows = 0
    for event in events:
        colour, _ = _MARKS.get(event.kind, _MARKS["reset"])
        text = _printable(("" if event.kind == "fault" else f"{event.kind}: ") + wording(event))
        width = (len(text) + 2) * _LETTER_WIDTH * end
        fits = event.time + width < end
        left = event.time if fits else event.time - width
        row = next((row for row, free in enumerate(free_from) if free <= left), None)
        if row is None:
            continue
        free_from[row] = left + width
        rows = max(rows, row + 1)
        panel.annotate(
            text,
            (event.time, 1),
            xycoords=panel.get_xaxis_transform(),
            xytext=(4 if fits else -4, -2 - 12 * row),
            textcoords="offset points",
            ha="left" if fits else "right",
            va="top",
            color=colour,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )
    return rows


def _printable(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
