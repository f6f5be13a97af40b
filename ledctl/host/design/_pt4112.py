"""PT4112: six strings, with a fixed frequency and over-voltage level."""

from __future__ import annotations

from ._converter import Converter
from ._records import Design
from ._setting import current_resistor
from ._sheet import Limit, Sheet

_ISET_VOLTS = 20e-3 * 62e3
_OPEN_STRING_GAIN = 1.2
_INDUCTOR = 10e-6  # assumed: the top of the recommended range gives the lowest peak current
_COUT = 4.7e-6  # assumed: the middle of the recommended range


def pt4112(
    *,
    current: float | None = None,
    strings: int | None = None,
    vin: float | None = None,
    vin_max: float | None = None,
    vout: float | None = None,
    efficiency: float | None = None,
    inductor: float | None = None,
    cout: float | None = None,
    ripple: float | None = None,
    esr: float | None = None,
) -> Design:
    """Size the current-set resistor and the power stage of a PT4112."""
    sheet = Sheet("PT4112", locals())
    converter = Converter(sheet, channels=6, inductor=_INDUCTOR)
    sheet.check_options(Limit("the supply range", 5, 25), "vin", "vin_max")
    sheet.check_options(Limit("the lowest over-voltage threshold", high=38), "vout")
    sheet.check_options(Limit("the recommended inductance", 4.7e-6, 10e-6), "inductor")

    sinks = Limit("the range of the current sinks", 15e-3, 25e-3)
    if current_resistor(sheet, "R_ISET", "current", _ISET_VOLTS, sinks):
        raised = sheet["current"] * _OPEN_STRING_GAIN
        sheet.result("open_string_current", raised, "A", "in the others once a string is open")
    sheet.result("frequency", 1.2e6, "Hz", "switching frequency (fixed)")
    sheet.result("ovp", 39.0, "V", "over-voltage level (fixed)")

    converter.duty_cycle(Limit("the range of the switch's duty cycle", 0.07, 0.90))
    converter.currents(Limit("the switch current limit", high=1.5))
    converter.output_capacitor(_COUT, Limit("the recommended output capacitance", 2.2e-6, 10e-6))
    if "peak_current" in sheet.known:
        sheet.note("Also fit 1 µF at IN and 100 nF at VCC. Ground unused FB pins.")
    return sheet.design
