"""The options of all chips: their units, their meaning and the values that can exist."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import NamedTuple

from ..quantity import QuantityError, format_quantity, parse_quantity


class Option(NamedTuple):
    """Both ranges are assumed, and apply to what is typed on the command line."""

    unit: str
    help: str
    possible: tuple[float, float]  # beyond it, no circuit around these chips could use the value
    plausible: tuple[float, float] | None = None  # beyond it, a bare number has lost its prefix


_VOLTS = (0.1, 1e3), (0.1, 500.0)

NUMBERS = {
    "current": Option("A", "full LED current of each channel", (1e-4, 100), (1e-4, 3.0)),
    "dim_current": Option(
        "A", "a lower current to reach by analog dimming", (1e-6, 100), (1e-5, 3.0)
    ),
    "strings": Option(
        "", "channels in use (default: all); a PT16972 joins pins for 1 or 2", (1, 100)
    ),
    "leds": Option("", "LEDs in series in a string", (1, 100)),
    "led_resistance": Option(
        "Ω", "small-signal resistance of one LED (default: 10 Ω)", (1e-3, 1e3)
    ),
    "vin": Option("V", "lowest input voltage", *_VOLTS),
    "vin_max": Option("V", "highest input voltage (default: the lowest)", *_VOLTS),
    "vout": Option("V", "highest output voltage: the string and its headroom", *_VOLTS),
    "frequency": Option("Hz", "switching frequency", (1e4, 1e8), (5e4, 2e7)),
    "efficiency": Option("%", "converter efficiency (default: 85 %; LT3966: 100 %)", (0.1, 1)),
    "inductor": Option("H", "the inductor that you use", (1e-7, 5e-3), (1e-7, 2e-3)),
    "cout": Option(
        "F",
        "the output capacitance that you use, at its working voltage",
        (1e-9, 1e-2),
        (1e-8, 2e-3),
    ),
    "ripple": Option(
        "V", "largest output ripple, peak to peak; sizes the capacitor", (1e-4, 20), (1e-4, 4.0)
    ),
    "esr": Option(
        "Ω", "series resistance of the output capacitor (default: 0)", (1e-5, 100), (1e-4, 4.0)
    ),
    "ovp": Option("V", "over-voltage level (default: a margin above the output)", *_VOLTS),
    "ovp_top": Option(
        "Ω", "upper resistor of the over-voltage divider (default: 1 MΩ)", (1e3, 1e8), (1e3, 2e7)
    ),
    "ovp_capacitor": Option(
        "F", "capacitor across that resistor (default: 30 pF)", (1e-13, 1e-6), (1e-12, 1e-8)
    ),
    "uvlo": Option("V", "falling input voltage at which the chip turns off", *_VOLTS),
    "hysteresis": Option(
        "V", "how much higher it turns on again (default: 1 V)", (1e-3, 100), (1e-3, 40.0)
    ),
    "current_limit": Option("A", "switch current limit", (1e-2, 100), (1e-2, 20.0)),
    "soft_start": Option("s", "soft-start time", (1e-5, 10), (1e-5, 0.9)),
}
COUNTS = ("strings", "leds")

# Far beyond any circuit, yet near enough that no equation overflows.
_SMALLEST, _LARGEST = 1e-15, 1e12


def parse_option(name: str, text: str) -> float:
    """Return the value typed for an option, refusing an absurd one however it is spelled."""
    option = NUMBERS[name]
    if text.strip()[-1:].isdigit():  # ahead of the parser's advice to add a unit, which cannot help
        _refuse_absurd(option, text, parse_quantity(text, option.unit))
    value = parse_quantity(text, option.unit, plausible=option.plausible)
    _refuse_absurd(option, text, value)
    return value


def _refuse_absurd(option: Option, text: str, value: float) -> None:
    low, high = option.possible
    if value <= 0 or low <= value <= high:  # `_checked` judges the sign
        return
    shown, least, most = (format_quantity(each, option.unit) for each in (value, low, high))
    message = f"{text!r} would be {shown}, outside {least} to {most}"
    if option.plausible:
        low, high = option.plausible
        prefixed = (value * 1000.0**power for power in range(-7, 8))
        guesses = [format_quantity(each, option.unit) for each in prefixed if low <= each <= high]
        if guesses:
            message += f"; did you mean {' or '.join(each.replace(' ', '') for each in guesses)}?"
    raise QuantityError(message)


def checked_numbers(options: Mapping[str, object]) -> dict[str, float]:
    """Return the numeric options that were given, refusing any that cannot exist."""
    numbers = {
        name: _checked(name, value)
        for name, value in options.items()
        if name in NUMBERS and value is not None
    }
    if numbers.get("vin_max", _LARGEST) < numbers.get("vin", 0):
        raise ValueError("vin_max is below vin, which is the lowest input voltage")
    if "cout" in numbers and "ripple" in numbers:
        raise ValueError("give cout to learn the ripple, or ripple to size cout, but not both")
    return numbers


def _checked(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if value <= 0 and not (name == "esr" and value == 0):
        wanted = "zero or more" if name == "esr" else "above zero"
        shown = format_quantity(float(value), NUMBERS[name].unit)
        raise ValueError(f"{name} must be {wanted}, not {shown}")
    if value and (value < _SMALLEST or not value <= _LARGEST):
        raise ValueError(f"{name} must be a number between {_SMALLEST:g} and {_LARGEST:g}")
    number = float(value)
    if name in COUNTS and not number.is_integer():
        raise ValueError(f"{name} must be a whole number, not {number:g}")
    if name == "efficiency" and number > 1:
        raise ValueError(f"efficiency cannot exceed 100 %, but is {format_quantity(number, '%')}")
    return number
