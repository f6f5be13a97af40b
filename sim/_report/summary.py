"""What happened on a bench, in words."""

import re

from sim._report.advice import advice, missing_chips
from sim._report.outputs import LightRecord, describe_pin, describe_pixels
from sim._report.traffic import Traffic
from sim.backlight import BacklightModel
from sim.bench import Bench, state_of
from sim.chip import Chip
from sim.history import Event
from sim.lt3966 import LT3966Model, describe
from sim.wire import Wire

_MOST_EVENTS = 12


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
    """Those that the program drove. Only a chip that the user has wired speaks for its inputs."""
    state = state_of(bench)
    chips = [
        chip
        for chip in chips_in_use(bench)
        if isinstance(chip, BacklightModel) and chip not in state.default_chips.all
    ]
    return [wire for wire in state.wiring.outputs if not any(is_on(wire, chip) for chip in chips)]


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
    summary = Summary(bench)
    hints = advice(bench)
    hints += [hint for hint in summary.hints() if hint not in hints]
    sections = [
        (f"Bench at {bench.clock.now:.6f} s", summary.lines() + _spare_misuse(bench) + hints),
        ("End of the I2C trace", trace),
    ]
    return [(title, "\n".join(lines)) for title, lines in sections if lines]


def _spare_misuse(bench: Bench) -> "list[str]":
    return [
        f"bench.misuse includes the default {chip.name}. If your circuit has none, define a "
        "`bench` fixture of your own, with Bench() or Bench(board=...)"
        for chip in state_of(bench).default_chips.spares
        if chip.misuse
    ]


class Summary:
    """Make it before the run, since histories forget."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._traffic = Traffic(bench.bus, ignored=lt3966_addresses(bench))
        lights = [light for chip in bench.chips for light in chip.lights]
        self._records = {light: LightRecord(light) for light in lights}
        self._is_late = bench.bus.trace.dropped or any(light.history.dropped for light in lights)

    def lines(self) -> "list[str]":
        rows = self._lights() + self._other_chips() + self._pins()
        width = max((len(name) for name, _ in rows), default=0)
        table = [name + " " * (width + 2 - len(name)) + state for name, state in rows]
        table = table or ["nothing was lit"]
        parts = _parts(self._bench)
        misuse = [f"misuse: {part.name}: {text}" for part in parts for text in part.misuse]
        return table + self._events() + self._traffic.nacks() + misuse + self._notes()

    def hints(self) -> "list[str]":
        """The program may have caught its NACKs, and said nothing."""
        return missing_chips(self._traffic.silent_addresses())

    def _lights(self) -> "list[tuple[str, str]]":
        rows = []
        for chip in chips_in_use(self._bench):
            records = [self._records.get(light) or LightRecord(light) for light in chip.lights]
            lit = [record for record in records if record.peak or record.light.duty]
            rows += [(one.light.name, one.describe(self._bench.clock.now)) for one in lit]
            if not lit and (isinstance(chip, BacklightModel) or self._was_addressed(chip)):
                rows.append((chip.name, "never lit"))
        return rows

    def _was_addressed(self, chip: Chip) -> bool:
        if isinstance(chip, LT3966Model):
            return chip.address in self._traffic.addresses()
        return bool(self._bench.bus.trace)

    def _other_chips(self) -> "list[tuple[str, str]]":
        ours = lt3966_addresses(self._bench)
        return [
            (f"I2C 0x{address:02X}", self._traffic.describe(address))
            for address in self._traffic.addresses()
            if address not in ours
        ]

    def _pins(self) -> "list[tuple[str, str]]":
        rows = []
        for wire in pins_in_use(self._bench):
            frames = self._bench.pixels(wire.name)
            state = describe_pixels(frames) if frames else describe_pin(wire)
            rows.append((state_of(self._bench).wiring.label(wire), state))
        return rows

    def _notes(self) -> "list[str]":
        state = state_of(self._bench)
        notes = list(state.notes)
        if any(chip.pwm in state.wiring.outputs for chip in state.default_chips.spares):
            notes.append("(if a default backlight chip is meant, name it with --backlight)")
        if self._is_late:
            notes.append("(the peaks and the traffic leave out the start, which was dropped)")
        return notes

    def _events(self) -> "list[str]":
        lines = [
            f"{event.kind} at {event.time:.3f} s: {chip.name} {wording(event)}"
            for chip, event in _events(self._bench)
            if event.kind != "misuse"
        ]
        hidden = max(0, len(lines) - _MOST_EVENTS)
        earlier = hidden + sum(chip.events.dropped for chip in _parts(self._bench))
        return ([f"({earlier} earlier faults and resets)"] if earlier else []) + lines[hidden:]
