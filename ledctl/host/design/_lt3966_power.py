"""LT3966: the feedback divider and power parts of one channel."""

from __future__ import annotations

from ._converter import STAGE_OPTIONS, Converter
from ._divider import Divider, overvoltage_divider
from ._series import E12, neighbours
from ._sheet import Limit, Sheet

SWITCH_AMPERES = 1.6  # the lowest current limit
_FB_VOLTS = 1.2
_FB_SHORT_VOLTS = 0.3
_FB_MARGIN = 1.1  # assumed: the datasheet asks only for a level above the string's voltage
_SWITCH_VOLTS = 60.0
_ISP = Limit("the range of the current-sense inputs", 3, 55)
_MIN_ON_TIME, _MIN_OFF_TIME = 75e-9, 65e-9  # the worst cases
_INDUCTOR_RIPPLE = 0.45
_POLE = 12_500  # rad/s, about 2 kHz
_LED_OHMS = 10.0  # assumed unless given: the datasheet's figure for a 150 mA LED
_COUT = 2.2e-6  # the usual one, unless equation 14 allows less


def power_stage(sheet: Sheet, converter: Converter, topology: str) -> None:
    sheet.known.setdefault("efficiency", 1.0)  # as equation 10 does
    _sense_pins(sheet, topology)
    _feedback_divider(sheet, topology)
    _inductor(sheet, converter)
    converter.duty_cycle(_duty_limit(sheet))
    if sheet.can_size("peak current", *STAGE_OPTIONS):
        converter.currents(Limit("the lowest switch current limit", high=SWITCH_AMPERES))
    _output_capacitor(sheet, converter)
    _diode(sheet, topology)


def _string_top(sheet: Sheet, topology: str, vin: str) -> float | None:
    """Return the voltage from the sense resistor to ground at the input called `vin`.

    In the two modes other than boost, it is assumed that the string hangs from the input (buck)
    or stands on it (buck-boost).
    """
    terms = {"boost": ["vout"], "buck": [vin], "buck-boost": [vin, "vout"]}[topology]
    return sum(sheet[name] for name in terms) if sheet.known.keys() >= {*terms} else None


def _sense_pins(sheet: Sheet, topology: str) -> None:
    ends = (_string_top(sheet, topology, vin) for vin in ("vin", "vin_max"))
    for volts in sorted(set(filter(None, ends))):
        sheet.check("isp_voltage", volts, "V", _ISP)


def _feedback_divider(sheet: Sheet, topology: str) -> None:
    if topology == "buck":
        if sheet.asked.keys() & {"ovp", "ovp_top"}:
            raise ValueError("ovp and ovp_top size a divider to ground, which cannot sense a buck")
        sheet.note("A buck's string floats, so FB needs a level shifter, which is not sized here.")
        return
    if topology == "buck-boost":
        if not sheet.can_size("FB divider", "vin", "vout"):
            return
        sheet.note("The FB divider goes to ground, so its level includes the input voltage.")
    limits = [Limit("the rating of the switch", high=_SWITCH_VOLTS)]
    highest = _string_top(sheet, topology, "vin_max") or 0.0
    if lowest := _string_top(sheet, topology, "vin"):
        shorted = lowest * _FB_VOLTS / _FB_SHORT_VOLTS
        limits.append(Limit("the string needs more than that", low=highest))
        limits.append(Limit("FB would stay under 300 mV, which reads as a short", high=shorted))
    level = min(highest * _FB_MARGIN, _SWITCH_VOLTS)
    overvoltage_divider(sheet, Divider("R1", "R2", "FB", _FB_VOLTS, lambda _: level), *limits)


def _duty_limit(sheet: Sheet) -> Limit | None:
    if "R_T" not in sheet.design.parts:
        return None
    hertz = sheet["frequency"]
    reason = "the switch's shortest on and off times at this frequency"
    return Limit(reason, _MIN_ON_TIME * hertz, 1 - _MIN_OFF_TIME * hertz)


def _inductor(sheet: Sheet, converter: Converter) -> None:
    if sheet.can_size("L", "frequency", "vin", "vout"):
        # Equations 11 to 13 name the lowest input, where the ripple is often at its least.
        # Equation 13 is read as V_in × V_out / (V_in + V_out) / (0.45 A × f).
        smallest = converter.volt_seconds() / _INDUCTOR_RIPPLE
        enough = Limit("the ripple current must not exceed 450 mA", low=smallest)
        sheet.result("inductor_min", smallest, "H", "for 450 mA of ripple at the worst input")
        sheet.result("saturation_current", 2.4, "A", "inductor rating: the highest switch limit")
        sheet.check_options(enough, "inductor")
        if "inductor" not in sheet.asked:
            henries = sheet.standard_part("L", smallest, "H", "inductor, at least", [enough])
            sheet.known["inductor"] = henries


def _output_capacitor(sheet: Sheet, converter: Converter) -> None:
    if not sheet.can_size("largest C_OUT", "leds"):
        converter.output_capacitor(_COUT)
        return
    ohms = sheet["leds"] * sheet.known.get("led_resistance", _LED_OHMS)
    largest = 1 / (_POLE * ohms)  # equation 14
    sheet.result("cout_max", largest, "F", "keeps the output pole above 2 kHz")
    if "led_resistance" not in sheet.asked:
        sheet.note("cout_max assumes 10 Ω for each LED, which is typical at 150 mA.")
    pole = Limit("the output pole must stay above 2 kHz", high=largest)
    fitting = max(filter(pole.admits, neighbours(largest, E12)))
    converter.output_capacitor(min(_COUT, fitting), pole)


def _diode(sheet: Sheet, topology: str) -> None:
    if "peak_current" not in sheet.known:
        return
    sheet.result("diode_current", 1.5 * sheet["current"], "A", "Schottky rating, at least")
    # With the string open, the output rises to the FB divider's level.
    reverse = sheet["vin_max" if topology == "buck" else "ovp"]
    sheet.result("diode_voltage", 1.2 * reverse, "V", "Schottky reverse rating, at least")
