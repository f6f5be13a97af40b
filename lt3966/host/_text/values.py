"""Values as people type them. Each parser raises a `ValueError` that says what to write."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from typing import TypeVar

from ledctl.host.quantity import format_quantity, parse_integer, parse_quantity
from lt3966.host._chip.registers import CHANNELS, FAULTS, STRAPS, addresses

_T = TypeVar("_T")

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
    value = parse_integer(text)
    if not low <= value <= high:
        raise ValueError(f"{text!r} is out of range; give {low} to {high}")
    return value


def quantity(text: str, unit: str, low: float, high: float) -> float:
    value = parse_quantity(text, unit, plausible=(low, high))
    if not low <= value <= high:
        limits = f"{format_quantity(low, unit)} to {format_quantity(high, unit)}"
        raise ValueError(f"{text!r} is out of range; give {limits}")
    return value


def byte(text: str) -> int:
    return integer(text, 0, 0xFF)


def bus_number(text: str) -> int:
    return integer(text.removeprefix("/dev/i2c-"), 0, 0xFFFFF)


def address(text: str) -> int:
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
    choices = addresses(STRAPS)
    raise ValueError(f"an LT3966 cannot be at {text!r}; its ADR pins give one of {choices}")


def clock(text: str) -> float:
    return quantity(text, "Hz", 300e3, 4e6)


def sense_resistors(text: str) -> list[float]:
    return _for_each_channel(text, lambda each: quantity(each, "Ω", 0.01, 100))


def feedback_dividers(text: str) -> list[tuple[float, float]]:
    return _for_each_channel(text, _divider)


def _divider(text: str) -> tuple[float, float]:
    if text.count(":") != 1:
        raise ValueError(f"{text!r} is not TOP:BOTTOM, such as 1M:30k")
    top, bottom = (quantity(each, "Ω", 100, 100e6) for each in text.split(":"))
    return top, bottom


def _for_each_channel(text: str, parse: Callable[[str], _T]) -> list[_T]:
    parts = text.split(",")
    if len(parts) == len(CHANNELS):
        return [parse(part) for part in parts]
    try:
        return [parse(text)] * len(CHANNELS)  # a lone comma may be a decimal one
    except ValueError as error:
        if len(parts) == 1:
            raise
        raise ValueError(f"{error}; give one value, or four with commas") from None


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
