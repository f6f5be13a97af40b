"""Faults that are scheduled in words, such as "open channel 2 at 1.5 s"."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable

from sim.backlight import BacklightModel
from sim.bench import Bench
from sim.chip import Chip
from sim.host._command.times import parse_seconds
from sim.host._errors import InputError
from sim.lt3966 import Channel, LT3966Model

KINDS = (
    "open",
    "short",
    "overcurrent",
    "overvoltage",
    "overheat",
    "brownout",
    "disconnect",
    "stuck",
    "repair",
)

_FAULT = re.compile(
    r"(?P<kind>[a-z-]+)(?P<target>.*)(?:\sat\s|@)(?P<time>.+)", re.IGNORECASE | re.ASCII
)
_TARGET = re.compile(
    r"(?P<chip>.*?)(?:(?:^|[\s:]+)(?:channel|string|ch)?\s*(?P<number>\d{1,2}))?",
    re.IGNORECASE | re.ASCII | re.DOTALL,
)

# Each is past the threshold of every chip that it applies to.
_SENSE_VOLTS = 0.5
_FEEDBACK_VOLTS = 1.35
_HOT = 170.0
_ROOM = 25.0

_Action = Callable[[], object]


def schedule_fault(bench: Bench, text: str) -> float:
    """Put a fault on the bench's clock, and return its time."""
    try:
        match = _FAULT.fullmatch(text.strip())
        seconds = parse_seconds(match["time"]) if match else None
        if not match or seconds is None:
            raise InputError('expected KIND [CHIP] [NUMBER] at SECONDS, as in "open 2 at 1.5"')
        kind = match["kind"].lower().replace("-", "")
        if kind not in KINDS:
            raise InputError(f"the kinds are {', '.join(KINDS)}")
        bench.at(seconds, _action(bench, kind, match["target"].strip(" :")))
    except ValueError as error:
        raise InputError(f"--fault {text!r}: {error}") from None
    return seconds


def _action(bench: Bench, kind: str, target: str) -> _Action:
    if kind == "stuck" or target.lower() == "bus":
        if kind not in ("stuck", "repair") or target.lower() not in ("", "bus"):
            raise InputError('only the bus can be stuck: use "stuck bus" and "repair bus"')
        return functools.partial(setattr, bench.bus, "stuck", kind == "stuck")
    name, number = target, None
    if not any(chip.name.lower() == target.lower() for chip in bench.chips):
        match = _TARGET.fullmatch(target)
        assert match  # every part is optional
        name, number = match["chip"], int(match["number"]) if match["number"] else None
    chip = _find_chip(bench, name)
    if kind in ("brownout", "disconnect", "overheat") and number is not None:
        raise InputError(f"{kind} is for a whole chip, so it takes no number")
    if isinstance(chip, LT3966Model):
        return _on_lt3966(chip, kind, number)
    if isinstance(chip, BacklightModel):
        return _on_backlight(chip, kind, number)
    raise InputError(f"{chip.name} is a model of your own: use bench.at() in the bench file")


def _find_chip(bench: Bench, name: str) -> Chip:
    for chip in bench.chips:
        aliases = ["", chip.name, type(chip).__name__.removesuffix("Model")]
        if isinstance(chip, LT3966Model):
            aliases.append(f"0x{chip.address:02x}")
        if name.lower() in map(str.lower, aliases):
            return chip
    names = ", ".join(chip.name for chip in bench.chips) or "no chips"
    raise InputError(f"no chip is called {name!r}: the bench has {names}")


def _index(chip: Chip, number: int | None, count: int, part: str) -> int:
    if number is None or not 1 <= number <= count:
        raise InputError(f"name a {part} of {chip.name}, from 1 to {count}")
    return number - 1


def _on_lt3966(chip: LT3966Model, kind: str, number: int | None) -> _Action:
    def repair_all() -> None:
        chip.connected = True
        for channel in chip.channels:
            _repair_channel(channel)

    if kind == "overheat":
        raise InputError("the LT3966's model has no temperature")
    if kind == "brownout":
        return chip.power_cycle
    if kind == "disconnect":
        return functools.partial(setattr, chip, "connected", False)
    if kind == "repair" and number is None:
        return repair_all
    channel = chip.channels[_index(chip, number, len(chip.channels), "channel")]
    top, bottom = chip.feedback_divider
    actions: dict[str, _Action] = {
        "open": channel.string.open,
        "short": channel.string.short,
        "overcurrent": lambda: channel.force_current(_SENSE_VOLTS / channel.sense_ohms),
        "overvoltage": lambda: channel.force_voltage(_FEEDBACK_VOLTS * (top + bottom) / bottom),
        "repair": lambda: _repair_channel(channel),
    }
    return actions[kind]


def _repair_channel(channel: Channel) -> None:
    channel.force_current(None)
    channel.force_voltage(None)
    channel.string.repair()


def _on_backlight(chip: BacklightModel, kind: str, number: int | None) -> _Action:
    def repair_all() -> None:
        chip.over_current = chip.over_voltage = False
        chip.temperature = _ROOM
        for string in chip.strings:
            string.repair()

    if kind == "disconnect":
        raise InputError(f"{chip.name} is not on the bus")
    if kind in ("open", "short") or (kind == "repair" and number is not None):
        string = chip.strings[_index(chip, number, len(chip.strings), "string")]
        if kind == "short":
            return string.short
        return string.open if kind == "open" else string.repair
    if number is not None:
        raise InputError(f"{kind} is for the whole of {chip.name}, so it takes no number")
    actions: dict[str, _Action] = {
        "overcurrent": functools.partial(setattr, chip, "over_current", True),
        "overvoltage": functools.partial(setattr, chip, "over_voltage", True),
        "overheat": functools.partial(setattr, chip, "temperature", _HOT),
        "brownout": chip.power_cycle,
        "repair": repair_all,
    }
    return actions[kind]
