"""Steps for the assumption that writing a register's present value again disturbs nothing."""

from __future__ import annotations

from functools import partial

from lt3966 import LT3966
from lt3966.host._chip import faults
from lt3966.host._chip import registers as reg

from . import link
from .counter import Counter
from .report import Failed, Untested
from .trial import AUTOMATIC_ADC, Trial, darken, light, read_setting

_NOISE = 3  # codes of ILED
_TRIES = 3
_LOOKS = 4


def while_lit(trial: Trial) -> str:
    counter = Counter(trial)
    led, number = counter.led, counter.number
    for register in _rewritten(number):
        name, offset = reg.REGISTERS[register].name, register - reg.bank(number)
        if offset == reg.ADIM:
            effect = counter.effect_of(counter.rewrite_adim)
        else:
            rewrite = partial(trial.send, (register, read_setting(led, register)))
            effect = counter.effect_of(rewrite, can_light=offset == reg.DIML)
        if effect.held_back:
            raise Failed(f"rewriting {name} restarts the dimming counter of CH{number}")
        if effect.dip > _NOISE:
            raise Failed(f"rewriting {name} lowers the current of CH{number}")
    darken(led)
    return f"GLBCFG, ADIM, DIMH and DIML disturbed neither counter nor current of CH{number}"


def while_latched_off(trial: Trial) -> str:
    """A restart into a lasting short shows as a moment of current, during soft start."""
    trial.require("light")
    if not trial.tripping:
        raise Untested("needs a shorted string, since no register can cause a latch-off")
    trial.require_passed(link.ERROR_RATE)
    number = trial.tripping[0]
    stat = reg.bank(number) + reg.STAT
    led = trial.take_over("light")
    led.write_register(stat, reg.MASK_BITS)
    light(led, number, reg.LATOFF)
    led.write_register(reg.ADCCFG, AUTOMATIC_ADC)
    faults.let_appear(led)
    if _has_current(led, number) or not led.channels[number - 1].faults:
        raise Untested(f"CH{number} did not latch off")
    for register in _rewritten(number):
        if _restarts(trial, led, number, register, read_setting(led, register)):
            raise Failed(f"rewriting {reg.REGISTERS[register].name} restarted CH{number}")
    seen = _restarts(trial, led, number, stat, reg.MASK_BITS)
    darken(led)
    if not seen:
        raise Untested("a restart is too brief for this host to see; use a scope")
    return f"CH{number} stayed off through each rewrite, and restarted when its fault was cleared"


def _rewritten(number: int) -> list[int]:
    return [reg.GLBCFG, *(reg.bank(number) + each for each in (reg.ADIM, reg.DIMH, reg.DIML))]


def _restarts(trial: Trial, led: LT3966, number: int, register: int, value: int) -> bool:
    for _ in range(_TRIES):
        trial.send((register, value))
        if _has_current(led, number):
            return True
        faults.let_appear(led)
    return False


def _has_current(led: LT3966, number: int) -> bool:
    result = reg.result_register(reg.current_target(number))
    return any(led.read_register(result) > _NOISE for _ in range(_LOOKS))
