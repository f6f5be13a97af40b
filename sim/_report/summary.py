"""What happened on a bench, in words."""

import re

from sim._report.advice import advice
from sim.backlight import BacklightModel
from sim.bench import Bench, state_of
from sim.chip import Chip
from sim.history import Event, History
from sim.light import Light, Sample
from sim.lt3966 import LT3966Model, describe
from sim.wire import Wire

_MOST_EVENTS = 12
_MOST_BYTES = 12


def chips_in_use(bench: Bench) -> "list[Chip]":
    """All but the backlight chips that nothing has touched, or that were not meant."""
    return [
        chip
        for chip in state_of(bench).meant_chips()
        if not isinstance(chip, BacklightModel)
        or chip.events
        or any(
            signal.duty is not None for signal in list(chip.pwm.history) + list(chip.enable.history)
        )
    ]


def pins_in_use(bench: Bench) -> "list[Wire]":
    """Those that the program drove, but for the inputs of a chip, whose light speaks for them."""
    chips = [chip for chip in chips_in_use(bench) if isinstance(chip, BacklightModel)]
    return [
        wire
        for wire in state_of(bench).wiring.outputs
        if not any(is_on(wire, chip) for chip in chips)
    ]


def is_on(wire: Wire, chip: Chip) -> bool:
    return any(wire is value for value in chip.__dict__.values())


def _parts(bench: Bench) -> "list[Chip]":
    board: list[Chip] = [state_of(bench)]
    return board + state_of(bench).meant_chips()


def wording(event: Event) -> str:
    """Strings count from 1 here, as they do in `--fault` and the datasheets."""
    return re.sub(
        r"strings\[(\d+)\]", lambda match: f"string {int(match.group(1)) + 1}", event.text
    )


def _events(bench: Bench) -> "list[tuple[Chip, Event]]":
    found = [(chip, event) for chip in _parts(bench) for event in chip.events]
    # The index breaks ties, since MicroPython's sort does not keep their order.
    order = sorted((event.time, index) for index, (_, event) in enumerate(found))
    return [found[index] for _, index in order]


def lt3966_addresses(bench: Bench) -> "set[int]":
    return {chip.address for chip in bench.chips if isinstance(chip, LT3966Model)}


def failure_sections(bench: Bench, count: int) -> "list[tuple[str, str]]":
    """Titles and texts to show with a failed test."""
    # The messages before those shown may name the register of a read.
    trace = describe(bench.bus.trace[-2 * count :], lt3966_addresses(bench))[-count:]
    notes = _spare_misuse(bench) + advice(bench)
    sections = [
        (f"Bench at {bench.clock.now:.6f} s", Summary(bench).lines() + notes),
        ("End of the I2C trace", trace),
    ]
    return [(title, "\n".join(lines)) for title, lines in sections if lines]


def _spare_misuse(bench: Bench) -> "list[str]":
    meant = state_of(bench).meant_chips()
    return [
        f"bench.misuse includes the default {chip.name}. If your circuit has none, define a "
        "`bench` fixture of your own, with Bench() or Bench(board=...)"
        for chip in bench.chips
        if chip.misuse and chip not in meant
    ]


class Summary:
    """Make it before the run, since a light's history forgets."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._peaks: dict[Light, float] = {}
        for chip in bench.chips:
            for light in chip.lights:
                self._follow(light)

    def lines(self) -> "list[str]":
        rows = self._lights() + self._pins()
        width = max((len(name) for name, _ in rows), default=0)
        table = [name + " " * (width + 2 - len(name)) + state for name, state in rows]
        table = table or ["nothing was lit"]
        parts = _parts(self._bench)
        misuse = [f"misuse: {part.name}: {text}" for part in parts for text in part.misuse]
        return table + self._events() + misuse + self._notes()

    def _follow(self, light: Light) -> None:
        def note(sample: Sample) -> None:
            self._peaks[light] = max(self._peaks[light], sample.duty * sample.current)

        self._peaks[light] = max((sample.average_current for sample in light.history), default=0)
        light.history.watch(note)

    def _lights(self) -> "list[tuple[str, str]]":
        rows = []
        for chip in chips_in_use(self._bench):
            lit = [light for light in chip.lights if self._peaks.get(light) or light.duty]
            rows += [(light.name, self._state(light)) for light in lit]
            if not lit and (isinstance(chip, BacklightModel) or self._was_addressed(chip)):
                rows.append((chip.name, "never lit"))
        return rows

    def _was_addressed(self, chip: Chip) -> bool:
        trace = self._bench.bus.trace
        if isinstance(chip, LT3966Model):
            return any(message.address == chip.address for message in trace)
        return bool(trace)

    def _pins(self) -> "list[tuple[str, str]]":
        bench = self._bench
        return [
            (state_of(bench).wiring.label(wire), _pin_state(bench, wire))
            for wire in pins_in_use(bench)
        ]

    def _notes(self) -> "list[str]":
        bench, meant = self._bench, state_of(self._bench).meant_chips()
        notes = list(state_of(bench).notes)
        spares = [chip for chip in bench.chips if isinstance(chip, BacklightModel)]
        if any(chip.pwm in state_of(bench).wiring.outputs for chip in spares if chip not in meant):
            notes.append("(if a default backlight chip is meant, name it with --backlight)")
        return notes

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

    def _events(self) -> "list[str]":
        lines = [
            f"{event.kind} at {event.time:.3f} s: {chip.name} {wording(event)}"
            for chip, event in _events(self._bench)
            if event.kind != "misuse"
        ]
        hidden = max(0, len(lines) - _MOST_EVENTS)
        earlier = hidden + sum(chip.events.dropped for chip in _parts(self._bench))
        return ([f"({earlier} earlier faults and resets)"] if earlier else []) + lines[hidden:]


def _pin_state(bench: Bench, wire: Wire) -> str:
    if frames := bench.pixels(wire.name):
        data = frames[-1][1]
        more = " ..." if len(data) > _MOST_BYTES else ""
        return f"{_count(frames, 'pixel frame')}, the last {data[:_MOST_BYTES].hex(' ')}{more}"
    if wire.frequency:
        state = f"{(wire.duty or 0) * 100:.3g} % at {wire.frequency:.0f} Hz"
    else:
        state = "floating" if wire.duty is None else "high" if wire.duty else "low"
    return f"{state}, {_count(wire.history, 'change', but_for=1)}"


def _count(history: History, thing: str, but_for: int = 0) -> str:
    count = len(history) + history.dropped - but_for
    return f"{count} {thing}{'' if count == 1 else 's'}"


def _milliamperes(amperes: float) -> str:
    return f"{amperes * 1000:.1f} mA" if amperes >= 0.001 else f"{amperes * 1000:.2g} mA"
