"""Steps that let the watchdog reset the chip."""

from __future__ import annotations

import time

from lt3966 import LT3966
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import watchdog_flag

from .report import Failed, Untested
from .trial import LOW_ADIM, SETTINGS, Trial, mismatch, read_setting

_SHORTEST_TIMEOUT = 0.075
_FEED_SECONDS = 0.06
_FEEDS = 4  # together far longer than the timeout
_SILENT_SECONDS = 0.15  # the longest timeout is 125 ms
_WITNESS = reg.bank(1) + reg.ADIM
_POWER_ON = {reg.CFG: reg.DIMEN, reg.ADIM: 0xFF}  # by offset; all else is zero


def reset(trial: Trial) -> str:
    trial.require("reset")
    trial.require_silence()
    led = trial.take_over("reset")
    led.write_register(_WITNESS, LOW_ADIM)
    flagged_before = watchdog_flag(led)
    _start_and_feed_slowly(led)

    time.sleep(_SILENT_SECONDS)
    if led.read_register(_WITNESS) == LOW_ADIM:
        if watchdog_flag(led) and not flagged_before:
            raise Failed("WDTFLAG was set, but the registers were not reset")
        if trial.saved[reg.GLBCFG] & reg.WDTEN:
            raise Untested("no reset, but the watchdog was on: stop the program that feeds it")
        raise Failed("no reset after 150 ms of silence; is anything else using this bus?")
    trial.after_reset = {register: read_setting(led, register) for register in SETTINGS}
    if not watchdog_flag(led):
        raise Failed("the chip was reset, but WDTFLAG was not set")
    if flagged_before:
        raise Untested("the chip was reset, but WDTFLAG was set beforehand and would not clear")
    return "ran on when fed every 60 ms; reset and set WDTFLAG within 150 ms of silence"


def power_on_values(trial: Trial) -> str:
    trial.require("reset")
    if trial.after_reset is None:
        raise Untested("needs a watchdog reset")
    wrong = [
        mismatch(register, found, expected)
        for register, found in trial.after_reset.items()
        if found != (expected := _POWER_ON.get(register & 0x0F, 0))
    ]
    if wrong:
        raise Failed("; ".join(wrong))
    return "CFG 0x01, ADIM 0xFF and all else 0x00 after the reset"


def flag_clears(trial: Trial) -> str:
    trial.require("reset")
    led = trial.connection.attach()
    if trial.after_reset is None or not watchdog_flag(led):
        raise Untested("needs WDTFLAG set by a watchdog reset")
    led.write_register(reg.GLBCFG, reg.ALL_OFF)
    if not watchdog_flag(led):
        return "writing GLBCFG with WDTEN = 0 cleared it"
    led.write_register(reg.GLBCFG, reg.ALL_OFF | reg.WDTEN)
    led.write_register(reg.GLBCFG, reg.ALL_OFF)
    stayed = watchdog_flag(led)
    outcome = "nor did switching WDTEN on and off" if stayed else "WDTEN on, then off, did"
    raise Failed(f"writing GLBCFG with WDTEN = 0 did not clear it; {outcome}")


def _start_and_feed_slowly(led: LT3966) -> None:
    fed_at = time.monotonic_ns()
    led.watchdog = True
    if not led.read_register(reg.GLBCFG) & reg.WDTEN:
        raise Failed("WDTEN did not stay set")
    for _ in range(_FEEDS):
        time.sleep(_FEED_SECONDS)
        asked_at = time.monotonic_ns()
        was_reset = led.read_register(_WITNESS) != LOW_ADIM
        gap = (time.monotonic_ns() - fed_at) / 1e9  # at most
        fed_at = asked_at
        if was_reset and gap < _SHORTEST_TIMEOUT:
            raise Failed(f"reset although fed within {gap * 1000:.0f} ms; 75 ms should be safe")
        if was_reset:
            raise Untested(f"this host stalled for {gap * 1000:.0f} ms while feeding it; try again")
