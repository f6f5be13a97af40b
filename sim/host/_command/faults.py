"""Faults that are described in words, such as "open channel 2 at 1.5 s"."""

from __future__ import annotations

import re

from sim._scenario.faults import KINDS
from sim.host._command.times import parse_seconds

_FAULT = re.compile(
    r"(?P<kind>[a-z-]+)(?P<target>.*)(?:\sat\s|@)(?P<time>.+)", re.IGNORECASE | re.ASCII
)
_TARGET = re.compile(
    r"(?P<chip>.*?)(?:(?:^|[\s:]+)(?:channel|string|ch)?\s*(?P<number>\d{1,2}))?",
    re.IGNORECASE | re.ASCII | re.DOTALL,
)


def parse_fault(text: str) -> dict[str, object]:
    match = _FAULT.fullmatch(text.strip())
    seconds = parse_seconds(match["time"]) if match else None
    if not match or seconds is None:
        raise ValueError('expected KIND [CHIP] [NUMBER] at SECONDS, as in "open 2 at 1.5"')
    kind = match["kind"].lower().replace("-", "")
    if kind not in KINDS:
        raise ValueError(f"the kinds are {', '.join(KINDS)}")
    target = match["target"].strip(" :")
    parts = _TARGET.fullmatch(target)
    assert parts  # every part is optional
    number = int(parts["number"]) if parts["number"] else None
    return {"kind": kind, "at": seconds, "target": target, "chip": parts["chip"], "number": number}
