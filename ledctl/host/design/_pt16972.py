"""PT16972 as a boost: four strings, with a settable current limit, slope and soft start."""

from __future__ import annotations

from ._converter import STAGE_OPTIONS, Converter
from ._divider import Divider, overvoltage_divider
from ._records import Design
from ._setting import current_resistor, frequency_resistor
from ._sheet import Limit, Sheet

_REFERENCE = 1.2
_ISET_VOLTS = _REFERENCE * 15  # within 1.2 % of every row of the measured table
_ILIM_VOLTS = _REFERENCE * 1.2e4  # 2.12 A at 6.8 kΩ, where the electrical table has 2.0 A
_SLOPE_GAIN = _REFERENCE * 1.4e10  # A/s × Ω
_SLOPE_START = 0.33  # of each period
_SINK_AMPERES = (10e-3, 100e-3)
_SOFT_START_AMPERES = 5e-6
_OPEN_DETECTION = 0.92  # of the over-voltage level
_RECOMMENDED_INPUT = 24.0
# The measured table. At 220 kΩ the equation would give 182 kHz.
_RT_HERTZ = {
    18e3: 2175e3,
    22e3: 1835e3,
    27e3: 1504e3,
    33e3: 1262e3,
    39e3: 1075e3,
    56e3: 772e3,
    75e3: 571e3,
    100e3: 447e3,
    150e3: 294e3,
    220e3: 200e3,
}
# By the number of strings: the LED pins that each takes, and how to wire them.
_JOINED_PINS = {
    2: (2, "Join the pins in pairs, LED1 to LED2 and LED3 to LED4. The current is halved"),
    1: (4, "Join LED1 to LED4, all four (assumed to work as pairs do). The current is quartered"),
}
_DIVIDER = Divider("R_OV1", "R_OV2", "OVP", _REFERENCE, lambda vout: vout + 4)
_SWITCH = Limit("the absolute maximum of the switch", high=2.0)


def pt16972(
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
    current_limit: float | None = None,
    soft_start: float | None = None,
) -> Design:
    """Size the setting resistors, OVP divider, soft start and power stage of a PT16972 boost."""
    sheet = Sheet("PT16972", locals())
    converter = Converter(sheet, channels=4)
    sheet.check_options(Limit("the supply range", 6, 36), "vin", "vin_max")
    sheet.check_options(Limit("the highest output voltage", high=36), "vout")
    if sheet.known.get("vin_max", 0) > _RECOMMENDED_INPUT:
        sheet.note("For a boost, the datasheet recommends an input of 24 V at most.")

    _led_current(sheet)
    frequency_resistor(sheet, "R_RT", _RT_HERTZ, Limit("the frequency range", 200e3, 2.1e6))
    reason = "open-string detection starts at 92 % of the over-voltage level"
    overvoltage_divider(
        sheet,
        _DIVIDER,
        Limit(reason, low=(vout or 0) / _OPEN_DETECTION),
        Limit("the absolute maximum of the SW and LED pins", high=45),
    )

    converter.duty_cycle()
    converter.currents(_SWITCH)
    converter.output_capacitor(None)
    _slope_compensation(sheet)
    _current_limit(sheet, converter)
    _soft_start(sheet)
    return sheet.design


def _led_current(sheet: Sheet) -> None:
    strings = int(sheet.known.get("strings", 4))
    if strings == 3:
        sheet.note("Tie SET to VDD to turn LED4 off.")
    if strings not in _JOINED_PINS:
        sinks = Limit("the range of the current sinks", *_SINK_AMPERES)
        current_resistor(sheet, "R_ISET", "current", _ISET_VOLTS, sinks)
        return
    pins, wiring = _JOINED_PINS[strings]
    sheet.note(f"{wiring} for each pin, and R_ISET already allows for that.")
    sinks = Limit(f"the range of {pins} joined sinks", *(pins * each for each in _SINK_AMPERES))
    what = "LED current of each string"
    if current_resistor(sheet, "R_ISET", "current", pins * _ISET_VOLTS, sinks, what=what):
        sheet.result("pin_current", sheet["current"] / pins, "A", "through each LED pin")


def _current_limit(sheet: Sheet, converter: Converter) -> None:
    """The limit acts on the switch current plus the compensating ramp."""
    limits = [_SWITCH]
    ramp = 0.0
    if "peak_current" in sheet.known:
        cycle = converter.switch_cycles()[0]  # the lowest input has the top peak and the top duty
        ramp = sheet["slope"] * max(cycle.duty - _SLOPE_START, 0) / sheet["frequency"]
        reason = "the peak current and the slope compensation's ramp must fit under it"
        limits.append(Limit(reason, low=cycle.peak + ramp))
        sheet.result("current_limit_min", cycle.peak + ramp, "A", "the peak current plus the ramp")
    what = "switch current limit"
    current_resistor(sheet, "R_ILIM", "current_limit", _ILIM_VOLTS, *limits, what=what)
    if sheet.can_size("effective current limit", *STAGE_OPTIONS, "inductor", "current_limit"):
        left = max(sheet["current_limit"] - ramp, 0.0)
        sheet.result("effective_current_limit", left, "A", "what the ramp leaves of the limit")


def _slope_compensation(sheet: Sheet) -> None:
    if not sheet.can_size("R_SC", "vin", "vout", "inductor"):
        return
    falling_slope = (sheet["vout"] - sheet["vin"]) / sheet["inductor"]
    largest = _SLOPE_GAIN / (falling_slope / 2)
    stable = Limit("the ramp must be at least half the inductor's falling slope", high=largest)
    ohms = sheet.standard_part("R_SC", largest, "Ω", "slope compensation, at most", [stable])
    sheet.result("slope", _SLOPE_GAIN / ohms, "A/s", "compensating ramp")


def _soft_start(sheet: Sheet) -> None:
    if not sheet.can_size("C_SST", "soft_start"):
        return
    if "current_limit" in sheet.known and "peak_current" in sheet.known:
        headroom = sheet["current_limit"] / sheet["peak_current"]
    else:
        headroom = 1.0  # assumed
        sheet.note(
            "C_SST assumes a peak current equal to the current limit, since one of them is "
            "unknown. With a lower peak, the start is faster."
        )
    farads_per_second = _SOFT_START_AMPERES * headroom / _REFERENCE
    ideal = sheet["soft_start"] * farads_per_second
    farads = sheet.standard_part("C_SST", ideal, "F", "sets the soft-start time")
    sheet.result("soft_start", farads / farads_per_second, "s", "soft-start time")
