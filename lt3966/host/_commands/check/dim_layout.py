"""Steps for the layout of DIM: which register has the high bits, and which bits count at 6 bits.

A value that is dark under one reading of the datasheet is lit under another, and the ADC can tell.
"""

from __future__ import annotations

from typing import NamedTuple

from . import flashes
from .pulses import Detector
from .report import Failed, Untested
from .trial import Trial, darken

ORDER = "DIMH/DIML order"


class Layout(NamedTuple):
    high_bits: str
    alignment: str


# DIMH and DIML, with SCL = 0. The first three tell the layouts apart. The fourth is there because
# their pulses can be one clock long, and an ADC that missed those could pass the wrong layout.
_PROBES = ((0x1F, 0x00), (0x00, 0x04), (0x00, 0x01), (0x00, 0x40))
_LIT_ANYHOW = (0x1F, 0xFC)
_EXPECTED = Layout("DIML", "left")
_LIT_PROBES = {
    _EXPECTED: [(0x00, 0x04), (0x00, 0x40)],
    Layout("DIML", "right"): [(0x1F, 0x00), (0x00, 0x01)],
    Layout("DIMH", "left"): [(0x1F, 0x00)],
    Layout("DIMH", "right"): [(0x00, 0x04), (0x00, 0x01)],
}


def order(trial: Trial) -> str:
    trial.require("light")
    try:
        lit = trial.lit_probes = _probe(trial)
    except Untested:
        return flashes.compare(trial)
    layout = _layout(lit)
    if layout is None:
        return flashes.compare(trial)
    trial.report.add_fact(
        "dim_layout",
        layout._asdict(),
        f"DIM: high bits in {layout.high_bits}, {layout.alignment}-aligned, "
        + ("as the driver assumes" if layout == _EXPECTED else "so the driver's duties are WRONG"),
    )
    if layout.high_bits != _EXPECTED.high_bits:
        raise Failed(f"a bit counts for more in DIMH than in DIML; {_evidence(trial, lit)}")
    return f"DIML has the high bits; {_evidence(trial, lit)}"


def alignment(trial: Trial) -> str:
    trial.require("light")
    lit = trial.lit_probes
    if lit is None:
        raise Untested("needs a working channel at which the ADC waits while dark, or a scope")
    layout = _layout(lit)
    if layout is None:
        problem = f"none of the four layouts fits; {_evidence(trial, lit)}"
        if set(lit) <= set(_LIT_PROBES[_EXPECTED]):
            raise Untested(f"{problem}; the ADC may miss short pulses, so use a scope")
        raise Failed(problem)
    if layout.alignment != _EXPECTED.alignment:
        raise Failed("right-aligned: at 6 bits, the low six bits of DIM count")
    return "left-aligned: at 6 bits, the high six bits of DIM count"


def _probe(trial: Trial) -> list[tuple[int, int]]:
    detector = Detector(trial)
    if not detector.lights_with(*_LIT_ANYHOW):
        raise Untested("the ADC's automatic mode does not follow the current")
    lit = [probe for probe in _PROBES if detector.lights_with(*probe)]
    darken(detector.led)
    return lit


def _layout(lit: list[tuple[int, int]]) -> Layout | None:
    return next((layout for layout, probes in _LIT_PROBES.items() if probes == lit), None)


def _evidence(trial: Trial, lit: list[tuple[int, int]]) -> str:
    verdicts = {probe: "lit" if probe in lit else "dark" for probe in _PROBES}
    seen = ", ".join(f"{dimh:02X}:{diml:02X} {word}" for (dimh, diml), word in verdicts.items())
    return f"CH{trial.working[0]} at {seen}"
