"""Keeping, of the spellings that an error offers, only those that would be accepted."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from ledctl.host.quantity import QuantityError

_T = TypeVar("_T")

_OFFER = re.compile(
    r"(?P<problem>.*?)"
    r"(?:(?P<lead>: write |; did you mean )(?P<choices>.+?)(?P<end>\??)|; add the unit .*)"
)


def parse_or_suggest(parse: Callable[[str], _T], text: str, otherwise: str) -> _T:
    """Call `parse`. The reader of numbers behind it makes offers without knowing its limits."""
    try:
        return parse(text)
    except QuantityError as error:
        offer = _OFFER.fullmatch(str(error))
        if not offer:
            raise
    choices = [each for each in (offer["choices"] or "").split(" or ") if _accepts(parse, each)]
    if not choices:
        raise ValueError(f"{offer['problem']}; {otherwise}")
    raise ValueError(offer["problem"] + offer["lead"] + " or ".join(choices) + offer["end"])


def _accepts(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except ValueError:
        return False
    return True
