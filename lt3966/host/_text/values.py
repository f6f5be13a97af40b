"""Values as people type them. Each parser raises a `ValueError` that says what to write."""

from __future__ import annotations

import math
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from typing import TypeVar

from ledctl.host.quantity import format_quantity, parse_integer, parse_quantity
from lt3966.host._chip.registers import (
    CHANNELS,
    FAULTS,
    FULL_SENSE_VOLTS,
    FULLY_ON,
    RESOLUTIONS,
    STRAPS,
    addresses,
)
from lt3966.host._text.suggestions import parse_or_suggest

_T = TypeVar("_T")

SWITCH_WORDS = {"off": "0%", "on": "100%"}

_USUAL_AMPERES = (1e-3, 3.0)
_DIVIDER_OHMS = (100.0, 100e6)
_ADDRESS_CHOICES = f"the ADR pins give one of {addresses(STRAPS)}"
_DECIMAL_COMMA = re.compile(r"[0-9]*,[0-9]+[^0-9.,]*")
_CHANNEL_RANGE = re.compile(r"(?:ch)?([1-4])(?:-(?:ch)?([1-4]))?")


def typed(parse: Callable[[str], _T]) -> Callable[[str], _T]:
    """An argparse type. Given a plain `ValueError`, argparse would drop its message."""

    def convert(text: str) -> _T:
        try:
            return parse(text.strip())
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return convert


def integer(text: str, low: int, high: int) -> int:
    limits = f"give {low} to {high}"

    def parse(text: str) -> int:
        value = parse_integer(text)
        if not low <= value <= high:
            raise ValueError(f"{text!r} is out of range; {limits}")
        return value

    return parse_or_suggest(parse, text, limits)


def quantity(text: str, unit: str, low: float, high: float) -> float:
    limits = f"give {format_quantity(low, unit)} to {format_quantity(high, unit)}"
    limits = limits.replace(" %", "%")

    def parse(text: str) -> float:
        # A range that reaches down to 0 would suit any prefix, so none is worth suggesting.
        value = parse_quantity(text, unit, plausible=(low, high) if low else None)
        if not low <= value <= high:
            raise ValueError(f"{text!r} is out of range; {limits}")
        return value

    return parse_or_suggest(parse, text, limits)


def duty(text: str) -> int:
    """As a `duty_cycle`. Only 0% is dark, and only 100% is fully on."""
    fraction = quantity(SWITCH_WORDS.get(text.lower(), text), "%", 0, 1)
    if fraction in (0, 1):
        return int(fraction) * FULLY_ON
    return min(max(round(fraction * 0x10000), 1), FULLY_ON - 1)


def current(text: str, number: int, ohms: float | None) -> float:
    """Amperes that a channel can give, as far as is known without `ohms`."""
    limits = "give it in mA or A"
    lowest, highest = 0.0, math.inf
    if ohms:
        step = FULL_SENSE_VOLTS / 256 / ohms
        lowest, highest = 0.5 * step, 256.5 * step  # all that rounds to an ADIM code
        limits = (
            f"with {format_quantity(ohms, 'Ω')}, channel {number} gives "
            f"{format_quantity(step, 'A')} to {format_quantity(256 * step, 'A')}"
        )

    def parse(text: str) -> float:
        amperes = parse_quantity(text, "A", plausible=_USUAL_AMPERES)
        if amperes <= 0:
            raise ValueError(f"{text!r} is no current; for no light, use `lt3966 off {number}`")
        if not lowest <= amperes < highest:
            raise ValueError(f"{limits}, not {format_quantity(amperes, 'A')}")
        return amperes

    return parse_or_suggest(parse, text, limits)


def is_usual_current(text: str) -> bool:
    try:
        quantity(text, "A", *_USUAL_AMPERES)
    except ValueError:
        return False
    return True


def resolution(text: str) -> int:
    return integer(text, RESOLUTIONS[0], RESOLUTIONS[-1])


def byte(text: str) -> int:
    return integer(text, 0, 0xFF)


def bus_number(text: str) -> int:
    return integer(text.removeprefix("/dev/i2c-"), 0, 0xFFFFF)


def address(text: str) -> int:
    return parse_or_suggest(_address, text, _ADDRESS_CHOICES)


def _address(text: str) -> int:
    value = parse_integer(text)
    if value in STRAPS:
        return value
    if text.isdecimal() and int(text, 16) in STRAPS:  # as i2cdetect prints it
        raise ValueError(f"{text!r} is decimal; did you mean 0x{text}?")
    if value >> 1 in STRAPS:
        raise ValueError(
            f"0x{value:02X} is an 8-bit address, as the datasheet lists them; "
            f"use the 7-bit 0x{value >> 1:02X}"
        )
    raise ValueError(f"an LT3966 cannot be at {text!r}; {_ADDRESS_CHOICES}")


def clock(text: str) -> float:
    return quantity(text, "Hz", 300e3, 4e6)


def sense_resistors(text: str) -> list[float]:
    return _for_each_channel(text, lambda each: quantity(each, "Ω", 0.01, 100))


def feedback_dividers(text: str) -> list[tuple[float, float]]:
    return _for_each_channel(text, _divider)


def _divider(text: str) -> tuple[float, float]:
    if text.count(":") != 1:
        raise ValueError(f"{text!r} is not TOP:BOTTOM, such as 1M:30k")
    top_text, bottom_text = (each.strip() for each in text.split(":"))
    low, high = _DIVIDER_OHMS
    top, bottom = _ohms_or_nan(top_text), _ohms_or_nan(bottom_text)
    if low <= top < bottom <= high:  # which would limit the output to less than 2.4 V
        raise ValueError(
            f"{text!r} is upside down; the larger resistor, from the output to FB, comes first: "
            f"write {bottom_text}:{top_text}"
        )
    # Each limits the other, so that a suggested prefix does not turn the divider over.
    top = quantity(top_text, "Ω", bottom if low <= bottom <= high else low, high)
    return top, quantity(bottom_text, "Ω", low, top)


def _ohms_or_nan(text: str) -> float:
    try:
        return parse_quantity(text, "Ω")
    except ValueError:
        return math.nan


def _for_each_channel(text: str, parse: Callable[[str], _T]) -> list[_T]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) == len(CHANNELS):
        return [parse(part) for part in parts]
    if any("," in each and not _DECIMAL_COMMA.fullmatch(each) for each in text.split(":")):
        raise ValueError(f"{text!r} has {len(parts)} values; give one value, or four with commas")
    return [parse(text)] * len(CHANNELS)


def channels(text: str) -> list[int]:
    if text.lower() == "all":
        return list(CHANNELS)
    numbers: set[int] = set()
    for part in text.lower().strip(",").split(","):
        match = _CHANNEL_RANGE.fullmatch(part.strip())
        if not match:
            raise ValueError(f"{text!r} is not a channel; write 1 to 4, 1,3, 2-4 or all")
        first, last = sorted([int(match[1]), int(match[2] or match[1])])
        numbers.update(range(first, last + 1))
    return sorted(numbers)


def add_channels(parser: ArgumentParser) -> None:
    parser.add_argument(
        "channels",
        nargs="*",
        type=typed(channels),
        metavar="CHANNELS",
        help="1 to 4, 1,3, 2-4 or all (default: all)",
    )


def chosen_channels(groups: Iterable[list[int]]) -> list[int]:
    """The channels that `add_channels` gathered."""
    return sorted({number for group in groups for number in group}) or list(CHANNELS)


def fault_mask(text: str) -> int:
    choices = {**FAULTS, "ALL": sum(FAULTS.values()), "NONE": 0}
    mask = 0
    for name in re.split(r"\s*[,|]\s*", text):
        if name.upper() not in choices:
            raise ValueError(f"{name!r} is not a fault; choose from {', '.join(choices).lower()}")
        mask |= choices[name.upper()]
    return mask
