"""Read and write physical quantities the way people type them."""

from __future__ import annotations

import math
import re

__all__ = ["QuantityError", "format_quantity", "parse_integer", "parse_quantity"]


class QuantityError(ValueError):
    """The text is not a quantity in the wanted unit, or could mean two different ones."""


# Unit: its name in messages, and its spellings in lower case.
_UNITS = {
    "V": ("volts", ("v", "volt", "volts")),
    "A": ("amperes", ("a", "amp", "amps", "ampere", "amperes")),
    "Ω": ("ohms", ("ω", "r", "ohm", "ohms")),
    "Hz": ("hertz", ("hz", "hertz")),
    "s": ("seconds", ("s", "sec", "second", "seconds")),
    "H": ("henries", ("h", "henry", "henries")),
    "F": ("farads", ("f", "farad", "farads")),
    "%": ("percent", ("%", "percent")),
    "": ("a plain number", ()),
}
_SYMBOLS = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_POWERS = {symbol: power for power, symbol in _SYMBOLS.items()}
_CASELESS_POWERS = {
    **{"p": -12, "n": -9, "u": -6, "k": 3, "meg": 6, "g": 9},
    **{"pico": -12, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6},
}
# Whoever ignores the case of Hz may have ignored that of M.
_MILLI_OR_MEGA = ("mhz", "mhZ", "mHZ")
# Greek mu, the ohm sign and the minus sign. NFKC would do this too, but turns 10² into 102.
_LOOKALIKES = str.maketrans({"\u03bc": "\u00b5", "\u2126": "\u03a9", "\u2212": "-"})

_ORDINARY = re.compile(
    r"([+-]?)([.,]?[0-9](?:[0-9.,_ ]*[0-9])?\.?)(?:[eE]([+-]?[0-9]{1,4}))? ?(.*)"
)
_LETTER_AS_POINT = re.compile(r"([+-]?)([0-9]+|(?=[Rr]))([^\W\deE_])([0-9]+) ?([^\W\d_]*)")
_DECIMAL = re.compile(r"[0-9]*[.,]?[0-9]*")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,_ ])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?")
_COMMA_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_INTEGER = re.compile(r"[+-]?(?:0x[0-9a-f_]{1,64}|0b[01_]{1,256}|[0-9_]{1,64})")


def parse_quantity(text: str, unit: str, *, plausible: tuple[float, float] | None = None) -> float:
    """Return the value of `text`, such as "20mA" or "4k7", in `unit` without a prefix.

    `unit` is "V", "A", "Ω", "Hz", "s", "H", "F", "%" (which returns a fraction) or "".
    A positive number with neither prefix nor unit that lies outside `plausible`, a
    (lowest, highest) pair, is refused with the prefixes that would bring it inside.
    "mhz" is megahertz if millihertz would lie below `plausible`, and is otherwise refused.
    """
    unit = unit.translate(_LOOKALIKES)
    if unit not in _UNITS:
        raise ValueError(f"unknown unit {unit!r}; choose from {', '.join(map(repr, _UNITS))}")
    text = _tidy(text)
    number, exponent, suffix = _split(text)
    if unit == "Hz" and suffix in _MILLI_OR_MEGA:
        if not (plausible and float(f"{number}e{exponent - 3}") < plausible[0]):
            digits = text[: -len(suffix)]
            raise QuantityError(f"{text!r} is ambiguous: write {digits}MHz or {digits}mHz")
        suffix = "MHz"
    # Scaling in decimal makes "4.7u" exactly the float that 4.7e-6 is.
    value = float(f"{number}e{exponent + _power(text, suffix, unit)}")
    if math.isinf(value) or (value == 0 and float(number) != 0):
        raise QuantityError(f"{text!r} is too {'large' if value else 'small'} a number")
    if not suffix and unit == "%" and 0 < abs(value) <= 0.01:
        choices = f"{value * 100:g}% or {value * 10_000:g}%"
        raise QuantityError(f"{text!r} is ambiguous: write {choices}")
    if not suffix and plausible and value > 0:
        _check_plausible(text, value, unit, *plausible)
    return value + 0.0  # turns -0.0 into 0.0


def parse_integer(text: str) -> int:
    """Return the whole number that `text` gives in decimal, hex (0x5f) or binary (0b101)."""
    text = _tidy(text)
    digits = text.lower()
    if _INTEGER.fullmatch(digits):
        try:
            return int(digits, 16 if "x" in digits else 2 if "b" in digits else 10)
        except ValueError:  # a misplaced underscore
            pass
    if re.fullmatch(r"[0-9a-f]{1,8}", digits):
        raise QuantityError(f"{text!r} is not a decimal number; did you mean 0x{digits}?")
    raise QuantityError(f"{text!r} is not a whole number such as 95, 0x5f or 0b101")


def format_quantity(value: float, unit: str) -> str:
    """Return `value` to four significant digits, such as "20.5 kΩ"; "%" takes a fraction."""
    if unit == "%":
        return f"{_rounded(value * 100):g} %"
    if not unit:
        return f"{_rounded(value):.12g}"
    power = 0
    if value and math.isfinite(value):
        power = int(f"{value:.3e}".partition("e")[2]) // 3 * 3
    if unit == "s" and power > 0:  # nobody counts in kiloseconds
        return f"{_rounded(value):.12g} s"
    if power == -15:  # 0.1 pF
        power = -12
    if power not in _SYMBOLS:
        power = 0
    return f"{_rounded(value) / 10.0**power:.4g} {_SYMBOLS[power]}{unit}"


def _rounded(value: float) -> float:
    return float(f"{value:.3e}") + 0.0


def _tidy(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    text = " ".join(text.translate(_LOOKALIKES).split())
    if not text:
        raise QuantityError("the value is empty")
    return text


def _split(text: str) -> tuple[str, int, str]:
    """Return the number as Python spells it, its exponent, and the prefix and unit after it."""
    if match := _LETTER_AS_POINT.fullmatch(text):
        sign, whole, letter, fraction, rest = match.groups()
        if letter in "Rr" and rest.lower() in _UNITS["Ω"][1]:
            rest = ""
        return f"{sign}{whole}.{fraction}", 0, letter + rest
    if match := _ORDINARY.fullmatch(text):
        sign, digits, exponent, suffix = match.groups()
        return sign + _without_separators(text, digits), int(exponent or 0), suffix
    if text.lower().lstrip("+-").startswith(("nan", "inf", "∞")):
        raise QuantityError(f"{text!r} is not a finite number")
    raise QuantityError(f"{text!r} does not start with a number")


def _without_separators(text: str, digits: str) -> str:
    if _COMMA_EITHER_WAY.fullmatch(digits):
        decimal = digits.replace(",", ".").rstrip("0").rstrip(".")
        choices = (text.replace(digits, each) for each in (digits.replace(",", ""), decimal))
        raise QuantityError(f"{text!r} is ambiguous: write {' or '.join(choices)}")
    if _DECIMAL.fullmatch(digits):
        return digits.replace(",", ".")
    if match := _GROUPED.fullmatch(digits):
        return digits.replace(match[1], "")
    raise QuantityError(f"{text!r} has a misplaced point, comma or space in its number")


def _power(text: str, suffix: str, unit: str) -> int:
    """Return the power of ten that `suffix` stands for, having checked its unit."""
    power = _power_in(suffix, unit)
    if power is not None:
        return power
    if unit == "%" and _power_in(suffix.rstrip(" %"), ""):
        raise QuantityError(f"{text!r} has a prefix, which a percentage cannot have")
    wanted = _UNITS[unit][0]
    for other, (name, _) in _UNITS.items():
        if _power_in(suffix, other) is not None:
            raise QuantityError(f"{text!r} is in {name}; expected {wanted}")
    raise QuantityError(f"{text!r} has the unknown prefix or unit {suffix!r}; expected {wanted}")


def _power_in(suffix: str, unit: str) -> int | None:
    spellings = ("", *_UNITS[unit][1])
    if unit == "%":
        return -2 if suffix.lower() in spellings else None
    for cut in range(min(len(suffix), len("micro")) + 1):
        prefix = suffix[:cut]
        power = _POWERS.get(prefix, _CASELESS_POWERS.get(prefix.lower()))
        if power is not None and suffix[cut:].lstrip().lower() in spellings:
            return power
    return None


def _check_plausible(text: str, value: float, unit: str, low: float, high: float) -> None:
    if low <= value <= high:
        return
    guesses = [
        f"{value:g}{symbol}{unit}"
        for power, symbol in _SYMBOLS.items()
        if low <= value * 10.0**power <= high and unit != "%"
    ]
    advice = f"did you mean {' or '.join(guesses)}?" if guesses else "add the unit if you mean it"
    raise QuantityError(f"{text!r} would be {format_quantity(value, unit)}; {advice}")
