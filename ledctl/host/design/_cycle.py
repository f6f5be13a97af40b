"""One switching cycle of an ideal converter, in continuous or discontinuous conduction.

The ISL97672B's equations 9 to 11 would not do. They hold only in continuous conduction, and the
last puts just the load through the ESR, which sees the whole swing of the capacitor's current.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..quantity import format_quantity

TOPOLOGIES = ("boost", "buck", "buck-boost")


class Point(NamedTuple):
    """The converter at one input voltage, if its inductor conducts all the time."""

    duty: float
    on_volts: float  # across the inductor while the switch is on
    current_ratio: float  # mean inductor current over output current
    feeds_while_on: bool = False  # whether the output gets that current while the switch is on

    def volt_seconds(self, hertz: float) -> float:
        """Return inductance × ripple current."""
        return self.on_volts * self.duty / hertz


def operating_point(topology: str, vin: float, vout: float) -> Point:
    if topology == "buck-boost":
        return Point(vout / (vin + vout), vin, (vin + vout) / vin)
    if topology == "boost" and vout > vin:
        return Point((vout - vin) / vout, vin, vout / vin)
    if topology == "buck" and vout < vin:
        return Point(vout / vin, vin - vout, 1.0, feeds_while_on=True)
    raise ValueError(
        f"a {topology} converter needs its output {'above' if topology == 'boost' else 'below'} "
        f"its input, but vout is {format_quantity(vout, 'V')} "
        f"and the input reaches {format_quantity(vin, 'V')}"
    )


class _Ramp(NamedTuple):
    """A stretch of the cycle in which the capacitor's current changes at a steady rate."""

    seconds: float
    start: float
    end: float


class Cycle(NamedTuple):
    """The inductor's current rises for `duty` of the period, falls, and may then rest at zero."""

    duty: float
    mean: float
    ripple: float
    peak: float
    discontinuous: bool
    into_capacitor: tuple[_Ramp, ...]

    def output_ripple(self, farads: float, esr: float) -> float:
        """Return the output's swing, peak to peak. Charge and ESR peak at different moments."""
        volts = []
        charge = 0.0
        for seconds, start, end in self.into_capacitor:
            shares = [0.0, 1.0]
            if seconds and start != end and math.isfinite(farads):
                # The voltage turns where its slope, i / C + ESR × di/dt, is zero.
                turn = start / (start - end) - esr * farads / seconds
                shares.append(min(max(turn, 0.0), 1.0))
            for share in shares:
                amperes = start + (end - start) * share
                gained = (start + amperes) / 2 * seconds * share
                volts.append((charge + gained) / farads + esr * amperes)
            charge += (start + end) / 2 * seconds
        return max(volts) - min(volts)


def inductor_for_peak(point: Point, load: float, peak: float, hertz: float) -> float:
    """Return the inductance whose current peaks at `peak`, or at twice its mean if that is more."""
    mean = load * point.current_ratio
    return point.volt_seconds(hertz) * 2 * mean / max(peak, 2 * mean) ** 2


def steady_cycle(point: Point, load: float, henries: float, hertz: float) -> Cycle:
    mean = load * point.current_ratio
    full_ripple = point.volt_seconds(hertz) / henries
    # Under a light load the triangle shrinks, in time and in height alike, until its mean fits.
    conducting = min(math.sqrt(2 * mean / full_ripple), 1.0)
    duty, ripple = point.duty * conducting, full_ripple * conducting
    lowest = max(mean - load - ripple / 2, -load)  # the inductor's current, less the load
    highest = lowest + ripple
    rising = (lowest, highest) if point.feeds_while_on else (-load, -load)
    into_capacitor = (
        _Ramp(duty / hertz, *rising),
        _Ramp((conducting - duty) / hertz, highest, lowest),
        _Ramp((1 - conducting) / hertz, lowest, lowest),
    )
    peak = max(mean + ripple / 2, ripple)
    return Cycle(duty, mean, ripple, peak, conducting < 1, into_capacitor)
