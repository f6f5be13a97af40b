"""The power stage in continuous conduction, with an ideal diode."""

from __future__ import annotations

from typing import NamedTuple

from ..quantity import format_quantity
from ._sheet import Limit, Sheet

TOPOLOGIES = ("boost", "buck", "buck-boost")
STAGE_OPTIONS = ("current", "frequency", "vin", "vout")
_EFFICIENCY = 0.85  # the ISL97672B's equation 10, assumed for the other backlight chips


class Point(NamedTuple):
    """The converter at one input voltage."""

    duty: float
    on_volts: float  # across the inductor while the switch is on
    current_ratio: float  # mean inductor current over output current, without losses


def operating_point(topology: str, vin: float, vout: float) -> Point:
    if topology == "buck-boost":
        return Point(vout / (vin + vout), vin, (vin + vout) / vin)
    if topology == "boost" and vout > vin:
        return Point((vout - vin) / vout, vin, vout / vin)
    if topology == "buck" and vout < vin:
        return Point(vout / vin, vin - vout, 1.0)
    raise ValueError(
        f"a {topology} converter needs its output {'above' if topology == 'boost' else 'below'} "
        f"its input, but vout is {format_quantity(vout, 'V')} "
        f"and the input reaches {format_quantity(vin, 'V')}"
    )


class Converter:
    """Adds the power stage to a sheet, a step at a time."""

    def __init__(self, sheet: Sheet, channels: int, topology: str = "boost") -> None:
        self._sheet = sheet
        self._topology = topology
        self._strings = sheet.known.get("strings", channels)
        sheet.check_options(Limit("the number of channels", high=channels), "strings")
        self._points = [
            operating_point(topology, sheet[vin], sheet["vout"])
            for vin in ("vin", "vin_max")
            if vin in sheet.known and "vout" in sheet.known
        ]

    @property
    def _load(self) -> float:
        return self._sheet["current"] * self._strings

    def duty_cycle(self, limit: Limit | None = None) -> None:
        sheet = self._sheet
        if not sheet.can_size("duty cycle", "vin", "vout"):
            return
        limits = [limit] if limit else []
        longest, shortest = (point.duty for point in self._points)
        sheet.result("duty", longest, "%", "switch duty cycle at the lowest input", *limits)
        if shortest != longest:
            sheet.result("duty_min", shortest, "%", "the same at the highest input", *limits)

    def volt_seconds(self) -> float:
        """Return inductance × ripple current at the lowest input."""
        return self._points[0].on_volts * self._points[0].duty / self._sheet["frequency"]

    def inductor(self, typical: float | None, switch: Limit) -> None:
        """Work out the currents, with the `typical` inductor unless the sheet has one."""
        sheet = self._sheet
        if typical:
            sheet.known.setdefault("inductor", typical)
        if not sheet.can_size("peak current", *STAGE_OPTIONS, "inductor"):
            return
        if "L" not in sheet.design.parts:
            sheet.part("L", sheet["inductor"], "H", f"inductor ({self._origin('inductor')})")
        # A buck's worst case is its highest input; a boost's is usually its lowest.
        mean, ripple = max(map(self._currents, self._points), key=lambda i: i[0] + i[1] / 2)
        sheet.result("output_current", self._load, "A", "load; the diode's mean rating exceeds it")
        sheet.result("inductor_current", mean, "A", "mean")
        sheet.result("inductor_ripple", ripple, "A", "peak to peak")
        description = "through inductor, switch and diode"
        sheet.result("peak_current", mean + ripple / 2, "A", description, switch)
        if ripple > 2 * mean:
            sheet.note(
                "The inductor current falls to zero in each cycle, so the real duty cycle and "
                "peak current are lower than shown."
            )

    def output_capacitor(self, typical: float | None, *limits: Limit) -> None:
        """Size the capacitor for the option `ripple`, or else work out the ripple."""
        sheet = self._sheet
        if "cout" in sheet.asked:
            sheet.check("cout", sheet["cout"], "F", *limits)
        elif "ripple" not in sheet.asked:
            sheet.can_size("C_OUT for a ripple of your choice", *STAGE_OPTIONS, "ripple")
            if typical:
                sheet.known["cout"] = typical
        source = "ripple" if "ripple" in sheet.asked else "cout"
        if not sheet.can_size("output ripple", *STAGE_OPTIONS, source):
            return
        charge, swing = self._capacitor_stress()
        esr_volts = swing * sheet.known.get("esr", 0.0)
        if source == "ripple":
            farads = self._capacitor_for_ripple(charge, esr_volts, *limits)
        else:
            description = f"output capacitor ({self._origin('cout')})"
            farads = sheet.part("C_OUT", sheet["cout"], "F", description)
        sheet.result("ripple", charge / farads + esr_volts, "V", "at the output, peak to peak")

    def _capacitor_for_ripple(self, charge: float, esr_volts: float, *limits: Limit) -> float:
        sheet = self._sheet
        if esr_volts >= sheet["ripple"]:
            alone = format_quantity(esr_volts, "V")
            raise ValueError(f"no capacitance meets that ripple: the ESR alone causes {alone}")
        needed = charge / (sheet["ripple"] - esr_volts)
        ideal = max(needed, *(limit.low for limit in limits), 0.0)
        enough = Limit("the ripple that you asked for", low=needed)
        farads = sheet.standard_part("C_OUT", ideal, "F", "output capacitor", [enough, *limits])
        sheet.check("cout", farads, "F", *limits)
        return farads

    def _currents(self, point: Point) -> tuple[float, float]:
        """Return the inductor's mean current and its ripple."""
        sheet = self._sheet
        # In a buck the inductor carries the load current whatever the losses are.
        efficiency = 1.0 if self._topology == "buck" else sheet.known.get("efficiency", _EFFICIENCY)
        ripple = point.on_volts * point.duty / (sheet["inductor"] * sheet["frequency"])
        return self._load * point.current_ratio / efficiency, ripple

    def _capacitor_stress(self) -> tuple[float, float]:
        """Return the charge that the capacitor gives up each cycle, and the current in its ESR."""
        frequency = self._sheet["frequency"]
        if self._topology == "buck":
            _, ripple = self._currents(self._points[-1])
            return ripple / (8 * frequency), ripple
        return self._load * self._points[0].duty / frequency, self._load  # ISL97672B equation 11

    def _origin(self, option: str) -> str:
        return "yours" if option in self._sheet.asked else "suggested"
