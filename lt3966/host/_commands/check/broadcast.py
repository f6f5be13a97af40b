"""The step for the broadcast that restarts the dimming counters.

An ACK proves little, so this watches for the effect. At half duty in BAM, a channel is lit only
in the second half of its cycle. A stream of broadcasts keeps its counter from getting there, and
since the ADC samples only a lit channel, its result stands still until the stream stops.
"""

from __future__ import annotations

import time
from collections.abc import Callable

from lt3966 import LT3966, multi
from lt3966.errors import NoAnswerError
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait

from . import dim_order
from .adc import LEAST_DROP
from .report import Failed, Untested
from .trial import LOW_ADIM, LOWER_ADIM, SETTLE_SECONDS, Trial, light

_HALF_DUTY = (0xE0, 0x80)  # DIMH and DIML, at 13 bits
_CYCLE_CLOCKS = 8192
_SLOWEST_CLOCK, _FASTEST_CLOCK = 300e3, 4e6
_CLOCK_TOLERANCE = 1.1
_AUTOMATIC = 0xE0  # RUN, AUTO, and a quarter of the clock, which is slow enough for any
_TRIES = 3
_MOST_BROADCASTS = 10_000


def sync(trial: Trial) -> str:
    led = trial.take_over("light")
    try:
        multi.sync(trial.connection.i2c)
    except NoAnswerError:
        raise Failed("the chip answers at its own address, but not at 0x0C") from None
    if not trial.working or dim_order.NAME in trial.report.failures:
        raise Untested("acknowledged, but seeing its effect needs a channel that dims as expected")
    number = trial.working[0]
    adim = reg.bank(number) + reg.ADIM
    result = reg.result_register(reg.current_target(number))
    clock = trial.options.clock
    dark_seconds = _CYCLE_CLOCKS / 2 / (clock or _FASTEST_CLOCK) / _CLOCK_TOLERANCE
    hold_seconds = 2 * _CYCLE_CLOCKS / (clock or _SLOWEST_CLOCK) * _CLOCK_TOLERANCE
    light(led, number, reg.INPH | reg.BAM | reg.DIMEN, *_HALF_DUTY)
    led.write_register(reg.ADCCFG, _AUTOMATIC)

    for _ in range(_TRIES):
        led.write_register(adim, LOW_ADIM)
        wait(led, SETTLE_SECONDS + hold_seconds)
        before = led.read_register(result)
        stream = _Stream(trial.connection.i2c)
        stream.between(lambda: led.write_register(adim, LOWER_ADIM))
        stream.keep_up(hold_seconds)
        during = _read_amid(stream, led, result)
        wait(led, hold_seconds)
        after = led.read_register(result)
        if before - after < LEAST_DROP:
            raise Untested("acknowledged, but the ADC's automatic mode did not follow the current")
        if stream.seconds >= hold_seconds and abs(during - before) < abs(during - after):
            return f"a stream of them held the dimming counter of CH{number} back"
        if stream.seconds >= hold_seconds and stream.longest_gap < dark_seconds:
            raise Failed(f"acknowledged, but the dimming counter of CH{number} ran on")
    advice = "a faster bus" if clock else "--clock or a faster bus"
    raise Untested(f"acknowledged, but this host is too slow to see the effect; try {advice}")


class _Stream:
    """Broadcasts, and the longest that the chip can have gone without one."""

    def __init__(self, i2c: object) -> None:
        self.longest_gap = self.seconds = 0.0
        self._i2c = i2c
        self._began = self._previous = time.monotonic_ns()
        self._send()

    def between(self, action: Callable[[], object]) -> None:
        action()
        self._send()

    def keep_up(self, seconds: float) -> None:
        until = self.seconds + seconds
        for _ in range(_MOST_BROADCASTS):
            if self.seconds >= until:
                break
            self._send()

    def _send(self) -> None:
        start = time.monotonic_ns()
        multi.sync(self._i2c)
        end = time.monotonic_ns()
        self.longest_gap = max(self.longest_gap, (end - self._previous) / 1e9)
        self.seconds = (end - self._began) / 1e9
        self._previous = start


def _read_amid(stream: _Stream, led: LT3966, register: int) -> int:
    codes: list[int] = []
    for _ in range(3):  # the median, since one read may come from a corrupted pointer
        stream.between(lambda: codes.append(led.read_register(register)))
    return sorted(codes)[1]
