"""ISL97672B: six strings, with an output tied to a window below the over-voltage level."""

from __future__ import annotations

from ..quantity import format_quantity
from ._converter import Converter
from ._divider import Divider, overvoltage_divider
from ._records import Design
from ._setting import current_resistor, frequency_resistor
from ._sheet import Limit, Sheet

_RSET_VOLTS = 410.5
# The two measured points. Equation 4 misses the first by a quarter.
_FSW_HERTZ = {200e3: 200e3, 33e3: 1.5e6}
_EQUATION_4 = 5e10
_MAX_OUTPUT = 45.0
_REGULATION_FLOOR = 0.6  # of the over-voltage level
_OVP_MARGIN = 40 / 35  # the datasheet's example, assumed for other outputs
_DIVIDER = Divider(
    "R_UPPER", "R_LOWER", "OVP", 1.22, lambda vout: min(vout * _OVP_MARGIN, _MAX_OUTPUT)
)


def isl97672b(
    *,
    current: float | None = None,
    strings: int | None = None,
    vin: float | None = None,
    vin_max: float | None = None,
    vout: float | None = None,
    frequency: float | None = None,
    efficiency: float | None = None,
    inductor: float | None = None,
    cout: float | None = None,
    ripple: float | None = None,
    esr: float | None = None,
    ovp: float | None = None,
    ovp_top: float | None = None,
    ovp_capacitor: float | None = None,
) -> Design:
    """Size the setting resistors, the OVP divider and the power stage of an ISL97672B."""
    sheet = Sheet("ISL97672B", locals())
    converter = Converter(sheet, channels=6, inductor=10e-6)
    sheet.check_options(Limit("the supply range of the VIN pin", 4.5, 26.5), "vin", "vin_max")
    sheet.check_options(Limit("the highest output voltage", high=_MAX_OUTPUT), "vout")

    _current(sheet)
    # The top is the feature list's, although the table measures 1.5 MHz.
    frequency_resistor(sheet, "R_FSW", _FSW_HERTZ, Limit("the frequency range", 200e3, 1.4e6))
    if frequency and "R_FSW" in sheet.design.parts:
        ohms = format_quantity(_EQUATION_4 / frequency, "Ω")
        sheet.note(f"R_FSW follows the datasheet's measured points; its equation 4 gives {ohms}.")
    _overvoltage(sheet)

    converter.duty_cycle(_duty_limit(frequency))
    converter.currents(Limit("the lowest switch current limit", high=1.5))
    converter.output_capacitor(2 * 4.7e-6)
    if "peak_current" in sheet.known:
        # By the table; the text says at least 8 ms.
        sheet.result("soft_start", 7e-3, "s", "typical, undimmed (fixed)")
        sheet.note(
            "Also fit 10 µF at the input, 100 nF at VIN, 1 µF at VDC, 10 kΩ + 3.3 nF at COMP."
        )
    return sheet.design


def _current(sheet: Sheet) -> None:
    # 50 mA is rated at 12 V only; that it holds above 12 V is assumed.
    if sheet.known.get("vin", 12) < 12:
        sinks = Limit("a channel's rating below 12 V input; join channels for more", high=30e-3)
    else:
        sinks = Limit("a channel's rating; join channels for more", high=50e-3)
    sized = current_resistor(sheet, "R_SET", "current", _RSET_VOLTS, sinks)
    if sized and sheet["current"] > 30e-3 and "vin" not in sheet.known:
        sheet.note("More than 30 mA a channel needs an input of 12 V or more.")


def _overvoltage(sheet: Sheet) -> None:
    limits = [Limit("the absolute maximum of the LX and CH pins", high=_MAX_OUTPUT)]
    if vout := sheet.known.get("vout"):
        reason = "the output regulates only from 60 % to 100 % of the over-voltage level"
        limits.append(Limit(reason, vout, vout / _REGULATION_FLOOR))
    if not overvoltage_divider(sheet, _DIVIDER, *limits):
        return
    sheet.result("vout_min", sheet["ovp"] * _REGULATION_FLOOR, "V", "lowest output that regulates")
    parts = sheet.design.parts
    upper = sheet.part("C_UPPER", sheet.known.get("ovp_capacitor", 30e-12), "F", "across R_UPPER")
    ideal = upper * parts["R_UPPER"].value / parts["R_LOWER"].value
    sheet.standard_part("C_LOWER", ideal, "F", "across R_LOWER")


def _duty_limit(frequency: float | None) -> Limit:
    """Given at 600 kHz and 1.2 MHz; a straight line through them is assumed."""
    lowest, highest = (28 - 26.5) / 28, 0.90  # note 10 gives the first, for any frequency
    if frequency:
        along = (min(frequency, 1.5e6) - 600e3) / 600e3
        lowest = max(lowest, 0.095 + along * (0.17 - 0.095))
        highest = min(highest, 0.90 + along * (0.81 - 0.90))
    return Limit("the guaranteed range of the switch's duty cycle", lowest, highest)
