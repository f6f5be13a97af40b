"""What a light or a pin is doing, in a line. Its state at the last instant may say little."""

from sim._report.words import counted, hertz, hex_bytes, milliamperes, percent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.history import History
    from sim.light import Light, Sample
    from sim.wire import Signal, Wire

# Switching on and off is measured over the recent changes, if they hold enough cycles.
_RECENT_CHANGES = 100
_FEWEST_CYCLES = 3


class LightRecord:
    """Keeps a light's peaks, since its history forgets."""

    def __init__(self, light: "Light") -> None:
        self.light = light
        self.peak = 0.0  # of the current while lit, which is what burns an LED
        self._peak_average = 0.0
        for sample in light.history:
            self._note(sample)
        light.history.watch(self._note)

    def describe(self, now: float) -> str:
        light = self.light
        average = milliamperes(light.average_current)
        pulse = milliamperes(light.current if light.duty else 0)
        state = f"{average} ({percent(light.duty)} of {pulse})" if light.average_current else "dark"
        if switching := _switching(light.history, now):
            state += f", lit {switching[1]}"
        peak, peak_average = milliamperes(self.peak), milliamperes(self._peak_average)
        if (peak, peak_average) != (pulse, average):
            state += f", peak {peak} while lit (highest average {peak_average})"
        return state

    def _note(self, sample: "Sample") -> None:
        if sample.duty:
            self.peak = max(self.peak, sample.current)
            self._peak_average = max(self._peak_average, sample.duty * sample.current)


def describe_pin(wire: "Wire") -> str:
    history = wire.history
    state = _signal(wire)
    if switching := _switching(history, wire.clock.now):
        on, text, goes_on = switching
        state = ("" if goes_on else f"{state}, was ") + f"{_signal(on)} {text}"
    elif len(history) > 1 and _was_let_go(history[-2], history[-1]):
        state += f", was {_signal(history[-2])}{_until(history)}"
    return f"{state}, {counted(len(history) + history.dropped - 1, 'change')}"


def describe_pixels(frames: "History") -> str:
    count = counted(len(frames) + frames.dropped, "pixel frame")
    return f"{count}, the last {hex_bytes(frames[-1][1])}"


def _signal(signal: "Signal | Wire") -> str:
    if signal.frequency:
        return f"{percent(signal.duty or 0)} at {hertz(signal.frequency)}"
    return "floating" if signal.duty is None else "high" if signal.duty else "low"


def _was_let_go(before: "Signal", now: "Signal") -> bool:
    """As the end of a Pi's script does to all that it had lit."""
    return not now.duty and bool(before.frequency or (before.duty and now.duty is None))


def _until(history: "History") -> str:
    return f" until {history[-1].time:.3f} s"


def _switching(history: "History", now: float) -> "tuple[Any, str, bool] | None":
    """If its last changes were between off and one state: that, how often, and if it goes on."""
    starts, ends = _last_pulses(history)
    cycles = len(starts) - 1
    span = starts[-1].time - starts[0].time if starts else 0
    if cycles < _FEWEST_CYCLES or not span:
        return None
    period = span / cycles
    if len(ends) == len(starts) and ends[-1].time - starts[-1].time > 2 * period:
        return None  # it gave way to a steady light, which has ended too
    on_time = sum(end.time - start.time for start, end in zip(starts[:-1], ends))
    text = f"about {percent(_rough(on_time / span))} of the time at {hertz(_rough(1 / period))}"
    goes_on = now - history[-1].time < 2 * period
    return starts[-1], text if goes_on else text + _until(history), goes_on


def _last_pulses(history: "History") -> "tuple[list[Any], list[Any]]":
    """The entries that begin and end them, back to where the duty of a pulse was another."""
    starts: list[Any] = []
    ends: list[Any] = []
    entries = history[-_RECENT_CHANGES:]
    for before, entry in zip(entries, entries[1:]):
        if entry.duty and starts and entry.duty != starts[-1].duty:
            starts, ends = [], []
        if entry.duty and not before.duty:
            starts.append(entry)
        elif before.duty and not entry.duty and starts:
            ends.append(entry)
    return starts, ends


def _rough(figure: float) -> float:
    """The time that the simulator charges for each call is no more than an assumption."""
    return float(f"{figure:.2g}")
