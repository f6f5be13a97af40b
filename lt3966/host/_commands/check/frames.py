"""Steps for what the chip makes of a wrong PEC, and of several frames under one STOP."""

from __future__ import annotations

from lt3966 import LT3966
from lt3966.host._chip import registers as reg
from lt3966.host._chip.wire import frame

from . import link
from .pulses import Detector
from .report import Failed, Untested
from .trial import LOWER_ADIM, Trial, darken, mismatch

BAD_PEC = "bad PEC"
LAST_WINS = "last write wins"

# Low ADIM codes of dark channels, which are harmless whatever the chip does with them.
_FIRST, _SECOND = (reg.bank(number) + reg.ADIM for number in (1, 2))
_OLD, _NEW, _NEWER = 1, 2, 4
_FILLERS = 16  # frames; at 400 kHz, time for several conversions with the slowest clock


def bad_pec(trial: Trial) -> str:
    led = _prepare(trial)
    trial.wire.send(led.address, frame(led.address, _FIRST, _NEW, spoiled=True))
    _expect(led, _FIRST, _OLD, "after a frame with a wrong PEC")
    trial.wire.send(led.address, frame(led.address, _FIRST, _NEW))
    _expect(led, _FIRST, _NEW, "after a frame with the right PEC")
    return "a frame with a wrong PEC was dropped, and taken with the right one"


def before_a_bad_pec(trial: Trial) -> str:
    """Linux gives up at a NACK, so the frames after a rejected one cannot be tried."""
    led = _prepare(trial, shared_stop=True)
    trial.require_passed(BAD_PEC)
    good, bad = frame(led.address, _FIRST, _NEW), frame(led.address, _SECOND, _NEW, spoiled=True)
    trial.wire.send(led.address, good, bad)
    _expect(led, _FIRST, _NEW, "after a good frame and a bad one under one STOP")
    _expect(led, _SECOND, _OLD, "after a good frame and a bad one under one STOP")
    return "under one STOP, a good frame took effect although the next was dropped"


def last_write_wins(trial: Trial) -> str:
    led = _prepare(trial, shared_stop=True)
    for first, last in ((_NEW, _NEWER), (_NEWER, _NEW)):
        trial.send((_FIRST, first), (_FIRST, last))
        _expect(led, _FIRST, last, f"after 0x{first:02X} and 0x{last:02X} under one STOP")
    return "of two values for ADIM1 under one STOP, the second stayed"


def one_stop(trial: Trial) -> str:
    """Switch a dark channel fully on and back. Under one STOP, that must not reach the string."""
    _prepare(trial, shared_stop=True)
    trial.require_passed(LAST_WINS)
    detector = Detector(trial)
    cfg, adim = (reg.bank(detector.number) + offset for offset in (reg.CFG, reg.ADIM))
    keep_low = (adim, LOWER_ADIM)
    blink = [keep_low, (cfg, 0), *[keep_low] * _FILLERS, (cfg, reg.DIMEN)]
    if not detector.sees_a_pulse(lambda: _send_apart(trial, blink)):
        raise Untested("the ADC misses a blink even with a STOP after every frame")
    blinked = detector.sees_a_pulse(lambda: trial.send(*blink))
    darken(detector.led)
    if blinked:
        raise Failed(f"CH{detector.number} was lit by a frame whose STOP had not come yet")
    return f"on and off again under one STOP never lit CH{detector.number}; with a STOP each it did"


def _prepare(trial: Trial, shared_stop: bool = False) -> LT3966:
    trial.require("light")
    if shared_stop and not trial.can_share_a_stop:
        raise Untested(
            "this port stops after every frame; needs --bus N, on an adapter that need not"
        )
    trial.require_passed(link.ERROR_RATE)  # these frames are sent only once
    led = trial.take_over("light")
    for register in (_FIRST, _SECOND):
        led.write_register(register, _OLD)
    return led


def _send_apart(trial: Trial, writes: list[tuple[int, int]]) -> None:
    for write in writes:
        trial.send(write)


def _expect(led: LT3966, register: int, value: int, when: str) -> None:
    if (found := led.read_register(register)) != value:
        raise Failed(f"{when}, {mismatch(register, found, value)}")
