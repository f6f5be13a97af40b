"""Steps for the broadcast that restarts the dimming counters. An ACK proves little."""

from __future__ import annotations

from functools import partial

from lt3966.host._chip.wire import BROADCAST

from . import link
from .counter import Counter
from .report import Failed, Untested
from .trial import SETTINGS, Trial, mismatch, read_setting

EMPTY = "broadcast"


def empty(trial: Trial) -> str:
    trial.require("light")
    trial.require_passed(link.ERROR_RATE)
    if trial.empty_write in ("refused", "dropped", "padded"):
        raise Untested(f"on this port an empty write is {trial.empty_write}; see the next step")
    trial.take_over("light")
    send = partial(trial.wire.send, BROADCAST, b"")
    if not send():
        raise Failed("the chip answers at its own address, but not at 0x0C")
    counter = Counter(trial)
    if not counter.effect_of(send).held_back:
        raise Failed(f"acknowledged, but the dimming counter of CH{counter.number} ran on")
    return f"a stream of them held the dimming counter of CH{counter.number} back"


def with_a_byte(trial: Trial) -> str:
    """What the driver falls back on, where a port cannot send an empty write."""
    counter = Counter(trial)
    send = partial(trial.wire.send, BROADCAST, b"\x00")
    before = {register: read_setting(counter.led, register) for register in SETTINGS}
    answer = "no error from the port" if send() else "not acknowledged"
    for register, value in before.items():
        if (found := read_setting(counter.led, register)) != value:
            raise Failed(f"{answer}, and afterwards {mismatch(register, found, value)}")
    if counter.effect_of(send).held_back:
        return f"{answer}; it changed no setting, and held the counter of CH{counter.number} back"
    if EMPTY in trial.report.failures:
        raise Untested("no effect, but an empty broadcast has none either")
    raise Failed(f"{answer}, and the dimming counter of CH{counter.number} ran on")
