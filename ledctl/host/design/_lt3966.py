"""LT3966: the settings of one channel, and the chip's clock and enable divider."""

from __future__ import annotations

from ..quantity import format_quantity
from ._converter import Converter
from ._cycle import TOPOLOGIES
from ._lt3966_power import SWITCH_AMPERES, power_stage
from ._records import Design
from ._setting import current_resistor, frequency_resistor
from ._sheet import Limit, Sheet

_SENSE_VOLTS = 0.25
_OVERCURRENT_VOLTS = 0.37
_ADIM_STEPS = 256
# Table 2 as far as 2 MHz, then twice Table 3. The two agree wherever they overlap.
_CLOCK_HERTZ = {
    499e3: 300e3,
    261e3: 400e3,
    205e3: 500e3,
    174e3: 600e3,
    147e3: 700e3,
    127e3: 800e3,
    113e3: 900e3,
    100e3: 1e6,
    82.5e3: 1.2e6,
    69.8e3: 1.4e6,
    59e3: 1.6e6,
    52.3e3: 1.8e6,
    47.5e3: 2e6,
    37.4e3: 2.4e6,
    31.6e3: 2.8e6,
    27.4e3: 3.2e6,
    23.7e3: 3.6e6,
    21e3: 4e6,
}
_EN_FALLING = 1.23
_EN_HYSTERESIS = 0.015
_EN_AMPERES = 2e-6
_SUPPLY = Limit("the supply range", 3, 60)


def lt3966(
    *,
    current: float | None = None,
    dim_current: float | None = None,
    leds: int | None = None,
    led_resistance: float | None = None,
    topology: str = "boost",
    vin: float | None = None,
    vin_max: float | None = None,
    vout: float | None = None,
    frequency: float | None = None,
    multiphase: bool = False,
    efficiency: float | None = None,
    inductor: float | None = None,
    cout: float | None = None,
    ripple: float | None = None,
    esr: float | None = None,
    ovp: float | None = None,
    ovp_top: float | None = None,
    uvlo: float | None = None,
    hysteresis: float | None = None,
) -> Design:
    """Size one channel of an LT3966, its timing resistor and its enable divider."""
    sheet = Sheet("LT3966", locals())
    if topology not in TOPOLOGIES:
        raise ValueError(f"topology must be one of {', '.join(TOPOLOGIES)}, not {topology!r}")
    if not isinstance(multiphase, bool):
        raise TypeError(f"multiphase must be True or False, not {multiphase!r}")
    converter = Converter(sheet, channels=1, topology=topology)
    sheet.check_options(_SUPPLY, "vin", "vin_max")
    _sense_resistor(sheet)
    _analog_dimming(sheet)
    _clock(sheet, divisor=2 if multiphase else 1)
    _enable_divider(sheet)
    power_stage(sheet, converter, topology)
    return sheet.design


def _sense_resistor(sheet: Sheet) -> None:
    switch = Limit("no topology gives more than the switch's current limit", high=SWITCH_AMPERES)
    if current_resistor(sheet, "R_ISP", "current", _SENSE_VOLTS, switch):
        amperes = sheet["current"]
        sheet.result("sense_power", amperes * _SENSE_VOLTS, "W", "dissipated in R_ISP")
        trip = amperes * _OVERCURRENT_VOLTS / _SENSE_VOLTS
        sheet.result("overcurrent", trip, "A", "LED current that counts as a fault")


def _analog_dimming(sheet: Sheet) -> None:
    if not sheet.can_size("analog dimming", "current", "dim_current"):
        return
    if sheet["dim_current"] > max(sheet["current"], sheet.asked["current"]):
        raise ValueError("dim_current is above current, but dimming can only lower it")
    share = min(sheet["dim_current"] / sheet["current"], 1.0)
    control = 4 * share * _SENSE_VOLTS + 0.2  # equation 2
    sheet.result("ctrl_voltage", control, "V", "at CTRL/PWM for the dimmed current, or else:")
    steps = max(round(share * _ADIM_STEPS), 1)  # equation 3
    sheet.result("adim", steps - 1, "", "ADIM code for the dimmed current")
    sheet.result("adim_current", sheet["current"] * steps / _ADIM_STEPS, "A", "with that code")
    if share * _ADIM_STEPS < 1:
        sheet.note("ADIM cannot go below 1/256 of the full current.")


def _clock(sheet: Sheet, divisor: int) -> None:
    table = {ohms: hertz / divisor for ohms, hertz in _CLOCK_HERTZ.items()}
    # The overview's "300Hz" is a misprint.
    frequency_resistor(sheet, "R_T", table, Limit("the frequency range", 300e3, 4e6 / divisor))
    if "R_T" in sheet.design.parts:
        clock = sheet.result(
            "clock", sheet["frequency"] * divisor, "Hz", "master clock: tell the driver"
        )
        for bits in (13, 6):
            description = f"dimming frequency at {bits} bits"
            sheet.result(f"dimming_{bits}_bits", clock / 2**bits, "Hz", description)


def _enable_divider(sheet: Sheet) -> None:
    hysteresis = sheet.known.get("hysteresis", 1.0)
    for name, floor in (("uvlo", _EN_FALLING), ("hysteresis", _EN_HYSTERESIS)):
        if name in sheet.asked and sheet[name] <= floor:
            raise ValueError(f"{name} must be above the EN pin's own {format_quantity(floor, 'V')}")
    if not sheet.can_size("EN/UVLO divider", "uvlo"):
        return
    ideal = (hysteresis - _EN_HYSTERESIS) / _EN_AMPERES  # equation 7
    top = sheet.standard_part("R3", ideal, "Ω", "from the input to EN/UVLO")

    def rising(bottom: float) -> float:  # equation 9, mended from the pin's thresholds
        return (_EN_FALLING + _EN_HYSTERESIS) * (1 + top / bottom) + _EN_AMPERES * top

    starts = _SUPPLY._replace(low=0)
    if "vin" in sheet.known:
        starts = Limit("the chip would not start at the lowest input", high=sheet["vin"])
    ideal = top / (sheet["uvlo"] / _EN_FALLING - 1)  # equation 8
    bottom = sheet.standard_part("R4", ideal, "Ω", "from EN/UVLO to ground", [starts], rising)
    falling = sheet.result("uvlo", _EN_FALLING * (1 + top / bottom), "V", "turns off below this")
    sheet.result("uvlo_rising", rising(bottom), "V", "turns on above this", starts)
    sheet.result("hysteresis", rising(bottom) - falling, "V", "between the two")
    if sheet.asked["uvlo"] < _SUPPLY.low:
        sheet.note("The UVLO level lies below 3 V, the lowest input that the chip is rated for.")
