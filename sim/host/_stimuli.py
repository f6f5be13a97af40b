"""Inputs and I2C chips that are described in words, such as "press 12 at 1.5 s"."""

from __future__ import annotations

import re

from sim.bench import Bench, backstage
from sim.host._source import InputError

FORMS = (
    "press PIN [at TIME] [for TIME] [bounce TIME] [to 0|1]",
    "turn PIN PIN by STEPS [at TIME] [for TIME]",
    "set PIN to VOLTS [at TIME] [for TIME]",
    "pull PIN to 0|1",
)
# For each kind: how many pins it has, the word that it needs, and all that it allows.
_KINDS = {
    "press": (1, None, ("at", "for", "bounce", "to")),
    "turn": (2, "by", ("by", "at", "for")),
    "set": (1, "to", ("to", "at", "for")),
    "pull": (1, "to", ("to",)),
}
_AMOUNT = re.compile(
    r"\s*(?P<word>[a-z]+)\s+(?P<number>[-+]?(?:\d+\.?\d*|\.\d+))\s*(?P<unit>m?[sv]\b)?",
    re.IGNORECASE | re.ASCII,
)


def schedule_input(bench: Bench, text: str) -> float:
    """Put an input on the bench's clock, and return its time."""
    try:
        kind, pins, amounts = _parse(text)
        for pin in pins:
            if not pin.isdigit() and pin != "CORE_TEMP" and not backstage(bench).wiring.knows(pin):
                raise ValueError(backstage(bench).wiring.no_such_pin(pin))
        _apply(bench, kind, pins, amounts)
    except ValueError as error:
        raise InputError(f"--input {text!r}: {error}") from None
    return amounts.get("at", 0)


def add_registers(bench: Bench, text: str) -> None:
    address, _, settings = text.partition(":")
    pairs = [setting.strip().partition("=") for setting in settings.split(",") if settings]
    try:
        try:
            values = {int(key, 0): int(value, 0) for key, _, value in pairs if key != "width"}
            widths = [int(value) for key, _, value in pairs if key == "width"]
            number = int(address, 0)
        except ValueError:
            raise ValueError(
                "expected ADDRESS[:REGISTER=VALUE,...], as in 0x40:0xFE=0x1E"
            ) from None
        bench.add_registers(number, values, width=widths[-1] if widths else 1)
    except ValueError as error:
        raise InputError(f"--registers {text!r}: {error}") from None


def _parse(text: str) -> tuple[str, list[str], dict[str, float]]:
    kind, *words = text.split() or [""]
    if kind not in _KINDS:
        raise ValueError(f"the kinds are {', '.join(_KINDS)}")
    count, needed, allowed = _KINDS[kind]
    wrong = ValueError(f"expected {FORMS[list(_KINDS).index(kind)]}")
    pins, rest = words[:count], " ".join(words[count:])
    amounts: dict[str, float] = {}
    while match := _AMOUNT.match(rest):
        word, unit = match["word"], (match["unit"] or "").lower()
        base = "s" if word not in ("to", "by") else "v" if kind == "set" else ""
        if word not in allowed or word in amounts or unit[-1:] not in ("", base):
            raise wrong
        amounts[word] = float(match["number"]) / (1000 if unit.startswith("m") else 1)
        rest = rest[match.end() :]
    if rest or len(pins) < count or (needed and needed not in amounts):
        raise wrong
    if (kind != "set" and amounts.get("to", 0) not in (0, 1)) or amounts.get("by", 0) % 1:
        raise wrong
    return kind, pins, amounts


def _apply(bench: Bench, kind: str, pins: list[str], amounts: dict[str, float]) -> None:
    at, level = amounts.get("at"), int(amounts.get("to", 0))
    if kind == "press":
        seconds, bounce = amounts.get("for", 0.1), amounts.get("bounce", 0)
        bench.press(pins[0], at, seconds, bounce=bounce, level=level)
    elif kind == "turn":
        bench.turn(pins[0], pins[1], int(amounts["by"]), at, amounts.get("for"))
    elif kind == "set":
        bench.set_voltage(pins[0], amounts["to"], at, amounts.get("for", 0))
    else:
        bench.wire(pins[0]).pull("resistor", level)
