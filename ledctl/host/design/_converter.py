"""The power stage, with each figure taken at the input voltage that is worst for it."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..quantity import format_quantity
from ._cycle import Cycle, Point, inductor_for_peak, operating_point, steady_cycle
from ._sheet import Limit, Sheet

STAGE_OPTIONS = ("current", "frequency", "vin", "vout")
_EFFICIENCY = 0.85  # the ISL97672B's equation 10, assumed for the other backlight chips
_SEARCH_STEPS = 60  # far more digits than any part has


class Converter:
    """Adds the power stage to a sheet, a step at a time. `inductor` is the chip's usual one."""

    def __init__(
        self, sheet: Sheet, channels: int, topology: str = "boost", inductor: float | None = None
    ) -> None:
        self._sheet = sheet
        self._topology = topology
        self._strings = sheet.known.get("strings", channels)
        sheet.check_options(Limit("the number of channels", high=channels), "strings")
        self._stand_in = math.nan  # henries, for the output ripple while no inductor is known
        if inductor:
            sheet.known.setdefault("inductor", inductor)
        # Only a boost's ripple current is ever worse between these two than at both.
        self._inputs = [sheet[vin] for vin in ("vin", "vin_max") if vin in sheet.known]
        self._points = [self._point(vin) for vin in self._inputs if "vout" in sheet.known]

    @property
    def _load(self) -> float:
        return self._sheet["current"] * self._strings

    def duty_cycle(self, limit: Limit | None = None) -> None:
        sheet = self._sheet
        if not sheet.can_size("duty cycle", "vin", "vout"):
            return
        limits = [limit] if limit else []
        duties = [point.duty for point in self._points]
        if sheet.known.keys() >= {*STAGE_OPTIONS, "inductor"}:
            cycles = [self._ideal_cycle(vin) for vin in self._inputs]
            duties = [cycle.duty for cycle in cycles]
            if any(cycle.discontinuous for cycle in cycles):
                sheet.note(
                    "The inductor current falls to zero in each cycle, at some inputs or all. "
                    "The figures allow for it; a larger inductor would lengthen the duty cycle."
                )
        longest, shortest = duties
        sheet.result("duty", longest, "%", "switch duty cycle at the lowest input", *limits)
        if shortest != longest:
            sheet.result("duty_min", shortest, "%", "the same at the highest input", *limits)

    def volt_seconds(self) -> float:
        """Return the largest inductance × ripple current, in continuous conduction."""
        return self._largest(lambda vin: self._point(vin).volt_seconds(self._sheet["frequency"]))

    def switch_cycles(self) -> list[Cycle]:
        """Return the cycles at the lowest and the highest input, with the losses supplied too."""
        return [self._lossy_cycle(vin) for vin in self._inputs]

    def currents(self, switch: Limit) -> None:
        sheet = self._sheet
        if not sheet.can_size("peak current", *STAGE_OPTIONS, "inductor"):
            if sheet.known.keys() >= {*STAGE_OPTIONS}:
                point, hertz = self._points[0], sheet["frequency"]
                self._stand_in = inductor_for_peak(point, self._load, switch.high, hertz)
            return
        if "L" not in sheet.design.parts:
            sheet.part("L", sheet["inductor"], "H", f"inductor ({self._origin('inductor')})")
        mean = max(cycle.mean for cycle in self.switch_cycles())
        peak = max(cycle.peak for cycle in self.switch_cycles())
        ripple = self._largest(lambda vin: self._lossy_cycle(vin).ripple)
        sheet.result("output_current", self._load, "A", "load; the diode's mean rating exceeds it")
        sheet.result("inductor_current", mean, "A", "mean")
        sheet.result("inductor_ripple", ripple, "A", "peak to peak")
        sheet.result("peak_current", peak, "A", "through inductor, switch and diode", switch)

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
        if "inductor" not in sheet.known:
            sheet.note(
                "The output ripple depends on the inductor. Until you give one, it allows for "
                "any that keeps the peak current within the switch's rating."
            )
        if source == "ripple":
            needed = self._farads_for(sheet["ripple"])
            ideal = max([needed, *(limit.low for limit in limits)])
            enough = Limit("the ripple that you asked for", low=needed)
            farads = sheet.standard_part("C_OUT", ideal, "F", "output capacitor", [enough, *limits])
            sheet.check("cout", farads, "F", *limits)
        else:
            description = f"output capacitor ({self._origin('cout')})"
            farads = sheet.part("C_OUT", sheet["cout"], "F", description)
        volts = self._output_ripple(farads, sheet.known.get("esr", 0.0))
        sheet.result("ripple", volts, "V", "at the output, peak to peak")

    def _output_ripple(self, farads: float, esr: float) -> float:
        return max(self._ideal_cycle(vin).output_ripple(farads, esr) for vin in self._inputs)

    def _farads_for(self, volts: float) -> float:
        """Return the least capacitance that keeps the output ripple within `volts`."""
        esr = self._sheet.known.get("esr", 0.0)
        esr_volts = self._output_ripple(math.inf, esr)
        if esr_volts >= volts:
            alone = format_quantity(esr_volts, "V")
            unless = "" if "inductor" in self._sheet.known else " with the smallest inductor"
            raise ValueError(
                f"no capacitance meets that ripple: the ESR alone causes {alone}{unless}"
            )
        # The ripple is at least the charge's share, and at most that plus the ESR's.
        charge = self._output_ripple(farads=1.0, esr=0.0)
        low, high = charge / volts, charge / (volts - esr_volts)
        for _ in range(_SEARCH_STEPS if esr else 0):
            middle = math.sqrt(low * high)
            if self._output_ripple(middle, esr) > volts:
                low = middle
            else:
                high = middle
        return high

    def _largest(self, figure: Callable[[float], float]) -> float:
        """Return the most that a figure with one hump at most reaches over the input range."""
        low, high = self._inputs
        for _ in range(_SEARCH_STEPS if low < high else 0):
            third = (high - low) / 3
            if figure(low + third) < figure(high - third):
                low += third
            else:
                high -= third
        return max(map(figure, [low, *self._inputs]))

    def _point(self, vin: float) -> Point:
        return operating_point(self._topology, vin, self._sheet["vout"])

    def _ideal_cycle(self, vin: float) -> Cycle:
        return self._cycle(vin, self._load)

    def _lossy_cycle(self, vin: float) -> Cycle:
        """Losses count as extra load, as in the ISL97672B's equation 10."""
        if self._topology == "buck":  # its inductor carries the load whatever the losses are
            return self._ideal_cycle(vin)
        return self._cycle(vin, self._load / self._sheet.known.get("efficiency", _EFFICIENCY))

    def _cycle(self, vin: float, load: float) -> Cycle:
        sheet = self._sheet
        henries = sheet.known.get("inductor", self._stand_in)
        return steady_cycle(self._point(vin), load, henries, sheet["frequency"])

    def _origin(self, option: str) -> str:
        return "yours" if option in self._sheet.asked else "suggested"
