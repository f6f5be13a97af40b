"""Inputs that are described in words, such as "press 12 at 1.5 s"."""

from __future__ import annotations

import re

from sim.host._command.times import parse_seconds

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
_WORD = re.compile(r"(?<![a-z])(at|for|bounce|to|by)\s")
_NUMBER = re.compile(
    r"(?P<number>[-+]?(?:\d+\.?\d*|\.\d+))\s*(?P<unit>m?v)?", re.IGNORECASE | re.ASCII
)


def parse_input(text: str) -> dict[str, object]:
    kind, *words = text.split() or [""]
    if kind not in _KINDS:
        raise ValueError(f"the kinds are {', '.join(_KINDS)}")
    count, needed, allowed = _KINDS[kind]
    wrong = ValueError(f"expected {FORMS[list(_KINDS).index(kind)]}")
    pins = words[:count]
    stray, *phrases = _WORD.split(" ".join(words[count:]))
    amounts: dict[str, float] = {}
    for word, value in zip(phrases[::2], phrases[1::2]):
        is_time = word not in ("to", "by")
        amount = parse_seconds(value) if is_time else _number(value, may_be_volts=kind == "set")
        if word not in allowed or word in amounts or amount is None:
            raise wrong
        amounts[word] = amount
    if stray or len(pins) < count or (needed and needed not in amounts):
        raise wrong
    if (kind != "set" and amounts.get("to", 0) not in (0, 1)) or amounts.get("by", 0) % 1:
        raise wrong
    return {"kind": kind, "pins": pins, **amounts}


def _number(text: str, may_be_volts: bool) -> float | None:
    match = _NUMBER.fullmatch(text.strip())
    if not match or (match["unit"] and not may_be_volts):
        return None
    return float(match["number"]) / (1000 if match["unit"] and match["unit"].lower() == "mv" else 1)
