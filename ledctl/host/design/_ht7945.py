"""HT7945: eight strings, with a choice of two frequencies."""

from __future__ import annotations

from ._converter import Converter
from ._divider import Divider, overvoltage_divider
from ._records import Design
from ._setting import current_resistor
from ._sheet import Limit, Sheet

_ISET_VOLTS = 480.0
_OSC_STRAPS = {500e3: "OSC to ground", 1e6: "OSC to VCC5 or open"}
_DIVIDER = Divider("R_TOP", "R_BOTTOM", "OVP", 1.28, lambda vout: vout + 3)
_LDO_INPUT = 6.0
_RIPPLE_RULE = 0.3  # asks for many times the datasheet's typical 10 µH, so it is only shown


def ht7945(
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
) -> Design:
    """Size the current-set resistor, the OVP divider and the power stage of an HT7945."""
    sheet = Sheet("HT7945", locals())
    converter = Converter(sheet, channels=8, inductor=10e-6)
    _supply(sheet)
    sheet.check_options(Limit("the highest output voltage", high=40), "vout")

    sinks = Limit("the range of the current sinks", 15e-3, 30e-3)
    current_resistor(sheet, "R_ISET", "current", _ISET_VOLTS, sinks)
    _oscillator(sheet)
    overvoltage_divider(
        sheet,
        _DIVIDER,
        Limit("the output must stay below the over-voltage level", low=vout or 0),
        Limit("the absolute maximum of the LX and LED pins", high=44),
    )

    converter.duty_cycle(Limit("the switch's largest duty cycle", high=0.94))
    converter.currents(Limit("the switch current limit", high=2.2))
    converter.output_capacitor(4.7e-6)
    if "peak_current" in sheet.known:
        henries = converter.volt_seconds() / (_RIPPLE_RULE * sheet["output_current"])
        sheet.result("inductor_by_rule", henries, "H", "for a ripple of 30 % of the load current")
        sheet.note("Also fit 4.7 µF at IN, 10 µF each at VCC5 and AVDD, 24 kΩ + 1.5 nF at COMP.")
    return sheet.design


def _supply(sheet: Sheet) -> None:
    sheet.check_options(Limit("the supply range", 4.5, 26), "vin", "vin_max")
    if "vin" in sheet.known and sheet["vin"] < _LDO_INPUT:
        tied = Limit("an input that falls below 6 V needs VCC5 tied to IN", high=_LDO_INPUT)
        sheet.check_options(tied, "vin_max")
    if "vin_max" in sheet.known and sheet["vin_max"] <= _LDO_INPUT:
        sheet.note("Tie VCC5 to IN: the input is too low for the internal regulator.")


def _oscillator(sheet: Sheet) -> None:
    wanted = sheet.known.get("frequency", 1e6)
    nearest = min(_OSC_STRAPS, key=lambda hertz: abs(hertz - wanted))
    sheet.check_options(Limit("OSC selects only 500 kHz or 1 MHz", nearest, nearest), "frequency")
    sheet.result("frequency", nearest, "Hz", f"switching frequency ({_OSC_STRAPS[nearest]})")
