"""The bus, the pins and the lights as a value change dump."""

from __future__ import annotations

import heapq
import math
import re
from collections.abc import Iterator
from itertools import zip_longest
from operator import itemgetter
from typing import Any, Union

from vcd import VCDWriter

from sim._report.summary import chips_in_use, is_on
from sim.bench import Bench, state_of
from sim.clock import SECOND, to_ns
from sim.history import History
from sim.wire import Wire

_MOST_ENTRIES = 100_000  # messages and samples, which wait in memory for the end of the run
_MOST_CHANGES = 2_000_000  # some 25 MB

# Nanoseconds, the variable and its new value.
_Change = tuple[int, Any, Union[int, float, str]]


class Waveforms:
    """Records from the start of a run, and stops when the file would grow too large to view."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._entries = 0
        self._full_ns: int | None = None
        self._messages = self._record(bench.bus.trace)
        self._lights = {
            light: self._record(light.history) for chip in bench.chips for light in chip.lights
        }
        self._wires: dict[Wire, list[Any]] = {}
        self._known_before: dict[Wire, int] = {}  # signals from before the run
        state_of(bench).wiring.for_each_wire(self._record_wire)

    def save(self, path: str) -> str | None:
        end = self._bench.clock.ns if self._full_ns is None else self._full_ns
        # A viewer makes a sample of every unit, so it is as coarse as the bus allows.
        unit = 100 if all(message.bit_ns >= 1000 for message in self._messages) else 10
        with open(path, "w", encoding="ascii") as file:
            writer = VCDWriter(file, timescale=f"{unit} ns", date="", version="led-drivers")
            changes = heapq.merge(*self._register(writer, end), key=itemgetter(0))
            latest = 0  # a stuck bus can be freed in the middle of a byte
            for count, (ns, variable, value) in enumerate(changes):
                if count == _MOST_CHANGES:
                    end = ns
                    break
                latest = max(latest, ns)
                writer.change(variable, latest // unit, value)
            # A decoder needs a sample after the last edge.
            writer.close(max(latest, end) // unit + 1)
        if end == self._bench.clock.ns:
            return None
        return f"holds only the first {end / SECOND:.3f} s: more would be too large to view"

    def _record_wire(self, wire: Wire) -> None:
        self._wires[wire] = self._record(wire.history)
        self._known_before[wire] = len(wire.history)

    def _record(self, history: History) -> list[Any]:
        entries = list(history)

        def keep(entry: object) -> None:
            if self._entries < _MOST_ENTRIES:
                self._entries += 1
                entries.append(entry)
            elif self._full_ns is None:
                self._full_ns = self._bench.clock.ns

        history.watch(keep)
        return entries

    def _register(self, writer: VCDWriter, end: int) -> Iterator[Iterator[_Change]]:
        """Declare the variables, and give the changes of each part in time order."""
        taken: set[str] = set()

        def declare(scope: str, name: str, kind: str, initial: float | str) -> Any:
            size = 1 if kind == "wire" else None
            return writer.register_var(scope, _identifier(name, taken), kind, size, initial)

        lines = {name: declare("i2c", name, "wire", 1) for name in ("scl", "sda")}
        yield (
            (ns, lines[line], level)
            for message in self._messages
            for ns, line, level in message.edges()
        )
        used = chips_in_use(self._bench)
        idle = [chip for chip in self._bench.chips if chip not in used]
        for wire, signals in self._wires.items():
            on_idle_chip = any(is_on(wire, chip) for chip in idle)
            if len(signals) > (self._known_before[wire] if on_idle_chip else 1):
                yield _levels(declare("pins", wire.name, "wire", "z"), signals, end)
        for chip in used:
            for light in chip.lights:
                lit = declare("lights", f"{light.name} lit", "wire", 0)
                current = declare("lights", f"{light.name} mA", "real", 0.0)
                samples = self._lights.get(light, [])
                yield _brightness(lit, current, samples)
                if any(0 < sample.duty < 1 for sample in samples):  # or it equals the average
                    pulse = declare("lights", f"{light.name} mA while lit", "real", 0.0)
                    yield _while_lit(pulse, samples)


def _identifier(name: str, taken: set[str]) -> str:
    """Unique across scopes, which sigrok ignores."""
    stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:80]
    identifier = stem = stem if stem[:1].isalpha() else f"n{stem}"
    count = 1
    while identifier in taken:
        count += 1
        identifier = f"{stem}_{count}"
    taken.add(identifier)
    return identifier


def _levels(variable: Any, signals: list[Any], end: int) -> Iterator[_Change]:
    for signal, following in zip_longest(signals, signals[1:]):
        since = to_ns(signal.time)
        until = to_ns(following.time) if following else end
        if not signal.frequency:
            yield since, variable, "z" if signal.duty is None else int(signal.duty)
            continue
        period = SECOND / signal.frequency
        cycle = math.floor(since / period)
        while cycle * period < until:
            for edge, level in ((cycle, 1), (cycle + signal.duty, 0)):
                if edge * period < until:
                    yield max(since, round(edge * period)), variable, level
            cycle += 1


def _brightness(lit: Any, current: Any, samples: list[Any]) -> Iterator[_Change]:
    for sample in samples:
        ns = to_ns(sample.time)
        yield ns, lit, int(sample.average_current > 0)
        yield ns, current, round(sample.average_current * 1000, 4)


def _while_lit(current: Any, samples: list[Any]) -> Iterator[_Change]:
    for sample in samples:
        yield to_ns(sample.time), current, round(sample.current * 1000, 4) if sample.duty else 0.0
