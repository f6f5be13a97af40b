"""What happened on a bench, in words."""

from __future__ import annotations

import re

from sim.backlight import BacklightModel
from sim.bench import Bench
from sim.chip import Chip
from sim.history import Event
from sim.light import Light, Sample
from sim.lt3966 import LT3966Model, describe

_MOST_EVENTS = 12


def chips_in_use(bench: Bench) -> list[Chip]:
    """All but the backlight chips that nothing has touched."""
    return [
        chip
        for chip in bench.chips
        if not isinstance(chip, BacklightModel)
        or chip.events
        or any(signal.duty is not None for signal in (*chip.pwm.history, *chip.enable.history))
    ]


def wording(event: Event) -> str:
    """Strings count from 1 here, as they do in `--fault` and the datasheets."""
    return re.sub(r"strings\[(\d+)\]", lambda match: f"string {int(match[1]) + 1}", event.text)


def _events(bench: Bench) -> list[tuple[Chip, Event]]:
    found = [(chip, event) for chip in bench.chips for event in chip.events]
    return sorted(found, key=lambda pair: pair[1].time)


def lt3966_addresses(bench: Bench) -> set[int]:
    return {chip.address for chip in bench.chips if isinstance(chip, LT3966Model)}


def failure_sections(bench: Bench, count: int) -> list[tuple[str, str]]:
    """Titles and texts to show with a failed test."""
    # The messages before those shown may name the register of a read.
    trace = describe(bench.bus.trace[-2 * count :], lt3966_addresses(bench))[-count:]
    sections = [
        (f"Bench at {bench.clock.now:.6f} s", Summary(bench).lines()),
        ("End of the I2C trace", trace),
    ]
    return [(title, "\n".join(lines)) for title, lines in sections if lines]


class Summary:
    """Make it before the run, since a light's history forgets."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._peaks: dict[Light, float] = {}
        for chip in bench.chips:
            for light in chip.lights:
                self._follow(light)

    def lines(self) -> list[str]:
        return self._lights() + self._events() + [f"misuse: {text}" for text in self._bench.misuse]

    def _follow(self, light: Light) -> None:
        def note(sample: Sample) -> None:
            self._peaks[light] = max(self._peaks[light], sample.duty * sample.current)

        self._peaks[light] = max((sample.average_current for sample in light.history), default=0)
        light.history.watch(note)

    def _lights(self) -> list[str]:
        rows = []
        for chip in chips_in_use(self._bench):
            lit = [light for light in chip.lights if self._peaks.get(light) or light.duty]
            rows += [(light.name, self._state(light)) for light in lit]
            if not lit and (isinstance(chip, BacklightModel) or self._bench.bus.trace):
                rows.append((chip.name, "never lit"))
        width = max((len(name) for name, _ in rows), default=0)
        return [f"{name:<{width}}  {state}" for name, state in rows] or ["nothing was lit"]

    def _state(self, light: Light) -> str:
        state = "dark"
        if light.average_current:
            state = (
                f"{_milliamperes(light.average_current)}"
                f" ({light.duty * 100:.3g} % of {_milliamperes(light.current)})"
            )
        peak = self._peaks.get(light, 0)
        if _milliamperes(peak) != _milliamperes(light.average_current):
            state += f", peak {_milliamperes(peak)}"
        return state

    def _events(self) -> list[str]:
        lines = [
            f"{event.kind} at {event.time:.3f} s: {chip.name} {wording(event)}"
            for chip, event in _events(self._bench)
            if event.kind != "misuse"
        ]
        hidden = max(0, len(lines) - _MOST_EVENTS)
        earlier = hidden + sum(chip.events.dropped for chip in self._bench.chips)
        return ([f"({earlier} earlier faults and resets)"] if earlier else []) + lines[hidden:]


def _milliamperes(amperes: float) -> str:
    return f"{amperes * 1000:.1f} mA" if amperes >= 0.001 else f"{amperes * 1000:.2g} mA"
