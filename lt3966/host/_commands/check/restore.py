"""Putting back what the check has changed."""

from __future__ import annotations

import contextlib

from lt3966 import LT3966, LT3966Error, multi
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait
from lt3966.host._chip.meter import hand_back

from .report import Failed, Untested
from .trial import SETTLE_SECONDS, Trial, darken, mismatch, read_setting, write_setting

_TRIES = 3
_ANALOG = [reg.bank(number) + reg.ADIM for number in reg.CHANNELS]


def restore(trial: Trial) -> str:
    if not trial.borrowed:
        raise Untested("nothing was written")
    for _ in range(_TRIES):
        try:
            _restore_once(trial)
            return (
                f"each register that it wrote reads as at the start ({len(trial.borrowed)} in all)"
            )
        except (Failed, LT3966Error) as error:
            problem = error
    saved = " ".join(
        f"{reg.REGISTERS[register].name}=0x{trial.saved[register]:02X}"
        for register in sorted(trial.borrowed)
    )
    raise Failed(f"{problem}. The chip held {saved}")


def _restore_once(trial: Trial) -> None:
    led = trial.connection.attach()
    if not trial.taken_over:
        _put_back(led, trial, sorted(trial.borrowed))
        return
    darken(led)
    _put_back(led, trial, sorted(trial.borrowed - {reg.GLBCFG, *_ANALOG}))
    wait(led, SETTLE_SECONDS)  # more current acts at once, but a duty only when its cycle ends
    _put_back(led, trial, _ANALOG)
    with contextlib.suppress(LT3966Error):  # this only brings back the channels' phases
        multi.sync(trial.connection.i2c)
    _put_back(led, trial, [reg.GLBCFG])  # last: the light returns only if all else is right


def _put_back(led: LT3966, trial: Trial, registers: list[int]) -> None:
    for register in registers:
        if register == reg.ADCCFG:
            hand_back(trial.connection, trial.saved[register])
        else:
            write_setting(led, register, trial.saved[register])
    for register in registers:
        if (found := read_setting(led, register)) != trial.saved[register]:
            raise Failed(mismatch(register, found, trial.saved[register]))
