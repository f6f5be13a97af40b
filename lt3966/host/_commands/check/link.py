"""Steps for the wire: the part ID, the error rate, and whether registers keep what is written."""

from __future__ import annotations

from lt3966 import LT3966
from lt3966.errors import BusError
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait

from .report import Failed
from .trial import (
    SETTLE_SECONDS,
    Trial,
    darken,
    mismatch,
    read_setting,
    stop_if_reset,
    write_setting,
)

ERROR_RATE = "link errors"

_ID_READS = 100
_PATTERNS = (0x55, 0xAA)  # every bit both ways, and unlike its neighbours
_ADCCFG_WITHOUT_RUN = 0x7F
_CFG_BITS = 0x0F
_ADVICE = "check the pull-ups and the wiring, or slow the bus down"


def part_id(trial: Trial) -> str:
    led = trial.connection.attach()  # which raises if the ID is wrong
    return " ".join(f"{led.read_register(register):02X}" for register in reg.PART_ID)


def error_rate(trial: Trial) -> str:
    led = trial.connection.attach()
    wrong = 0
    for register, expected in [*reg.PART_ID.items()] * _ID_READS:
        try:
            wrong += led.read_register(register) != expected
        except BusError as error:
            raise Failed(f"gave up after {led.health.frames} frames: {error}") from None
    frames, errors, _ = led.health
    if wrong:
        raise Failed(f"{wrong} wrong values with a valid PEC in {frames} frames; {_ADVICE}")
    if errors:
        raise Failed(f"{errors} of {frames} frames ({errors / frames:.2%}) failed; {_ADVICE}")
    return f"none in {frames} frames"


def read_back(trial: Trial) -> str:
    _exercise(trial.borrow(reg.ADCCFG), reg.ADCCFG, _ADCCFG_WITHOUT_RUN)
    return "ADCCFG kept two patterns"


def channel_read_back(trial: Trial) -> str:
    led = trial.take_over("light")
    if (found := read_setting(led, reg.GLBCFG)) & reg.ALL_OFF != reg.ALL_OFF:
        raise Failed(mismatch(reg.GLBCFG, found, found | reg.ALL_OFF))
    wait(led, SETTLE_SECONDS)  # the duty must be zero before ADIM rises
    for base in map(reg.bank, reg.CHANNELS):
        _exercise(led, base + reg.ADIM, 0xFF)
    darken(led)
    for base in map(reg.bank, reg.CHANNELS):
        # Masks that are on stay on, since dropping one clears its fault.
        _exercise(led, base + reg.STAT, reg.MASK_BITS, always=trial.saved[base + reg.STAT])
        for offset, bits in ((reg.CFG, _CFG_BITS), (reg.DIMH, 0xFF), (reg.DIML, 0xFF)):
            _exercise(led, base + offset, bits, while_glbcfg=found)
    return "STAT, CFG, DIMH, DIML and ADIM of each channel kept two patterns"


def _exercise(
    led: LT3966, register: int, bits: int, always: int = 0, while_glbcfg: int | None = None
) -> None:
    for pattern in _PATTERNS:
        value = pattern & bits | always
        write_setting(led, register, value)
        if while_glbcfg is not None:  # only its OFF bits keep this pattern from the string
            stop_if_reset(led, reg.GLBCFG, while_glbcfg)
        if (found := read_setting(led, register)) != value:
            raise Failed(mismatch(register, found, value))
