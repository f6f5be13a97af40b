"""Steps for the ADC: are its readings plausible?"""

from __future__ import annotations

from lt3966 import LT3966
from lt3966.host._chip import faults
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait
from lt3966.host._text.output import cell

from .report import Failed, Untested
from .trial import LOW_ADIM, LOWER_ADIM, SETTLE_SECONDS, Trial, light

LEAST_DROP = 5  # codes; from LOW_ADIM to LOWER_ADIM, ILED should fall by 10

_SUPPLY_SAMPLES = 8
_SUPPLY_CODES = range(12, 251)  # 3 V to 60 V
_SUPPLY_SLACK_CODES = 2
_SUPPLY_TOLERANCE = 0.05  # ours: the datasheet gives no limit for the divider
_SENSE_CODES = range(15, 27)  # the datasheet's 20 mV to 31 mV at LOW_ADIM, and a code each way
_FEEDBACK_CODES = range(56, 255)  # between the thresholds of SHORT and OVFB


def supply(trial: Trial) -> str:
    led = trial.borrow(reg.ADCCFG)
    codes = sorted(_convert(led, "VIN") for _ in range(_SUPPLY_SAMPLES))
    lowest, volts, highest = (
        code * reg.VIN_VOLTS_PER_CODE for code in (codes[0], codes[len(codes) // 2], codes[-1])
    )
    slack = _SUPPLY_SLACK_CODES * reg.VIN_VOLTS_PER_CODE + _SUPPLY_TOLERANCE * volts
    seen = f"VIN reads {cell(volts, 'V')}"
    if highest - lowest > slack:
        raise Failed(f"VIN wanders from {cell(lowest, 'V')} to {cell(highest, 'V')}")
    if codes[len(codes) // 2] not in _SUPPLY_CODES:
        raise Failed(f"{seen}, but the chip runs on 3 V to 60 V")
    given = trial.options.vin
    if given is None:
        return f"{seen}, steady and in range; --vin would compare it with a meter"
    if abs(volts - given) > slack:
        raise Failed(f"{seen}, not the {cell(given, 'V')} of --vin")
    return f"{seen}, which agrees with {cell(given, 'V')}"


def channel(trial: Trial, number: int) -> str:
    trial.require("light")
    if number not in trial.channels:
        raise Untested("not among --channels, which are by default the enabled ones")
    led = trial.take_over("light")
    subject = led.channels[number - 1]
    light(led, number)
    sense, feedback = _convert(led, f"ILED{number}"), _convert(led, f"VFB{number}")
    reported = reg.fault_names(faults.read(led, [number])[number])
    if "SHORT" in reported or "OVERCURRENT" in reported:
        trial.tripping.append(number)
    subject.analog = LOWER_ADIM
    wait(led, SETTLE_SECONDS)
    lower = _convert(led, f"ILED{number}")
    subject.enabled = False

    seen = (
        f"sense {_sense(sense)} at ADIM {LOW_ADIM} and {_sense(lower)} at {LOWER_ADIM}, "
        f"FB {cell(feedback * reg.VOLTS_PER_CODE, 'V')}"
    )
    if sense not in _SENSE_CODES or sense - lower < LEAST_DROP:
        hint = f"the chip reports {' '.join(reported)}" if reported else "is CTRL/PWM above 1.2 V?"
        raise Failed(f"{seen}; expected 20 mV to 31 mV, then half of it; {hint}")
    trial.working.append(number)
    if feedback not in _FEEDBACK_CODES:
        raise Failed(f"{seen}; a lit string has 0.3 V to 1.26 V on FB")
    return seen


def _convert(led: LT3966, name: str) -> int:
    code = led.adc.raw(name)
    if code is None:
        raise Failed(f"{name} cannot be sampled, because the channel is dark")
    return code


def _sense(code: int) -> str:
    return cell(code * reg.SENSE_VOLTS_PER_CODE, "V")
