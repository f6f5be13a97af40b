"""Asking the chip whether a frame restarts a dimming counter.

At half duty in BAM, a channel is lit only in the second half of its cycle. A stream of frames that
restart its counter keeps it from getting there, and since the ADC samples only a lit channel, its
result stands still until the stream stops.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait

from . import dim_layout, link
from .adc import LEAST_DROP
from .report import Untested
from .trial import (
    AUTOMATIC_ADC,
    LOW_ADIM,
    LOWER_ADIM,
    SETTLE_SECONDS,
    Trial,
    light,
    read_current,
    stop_if_reset,
)

_HALF_DUTY = (0xE0, 0x80)  # DIMH and DIML, at 13 bits
_CYCLE_CLOCKS = 8192
_SLOWEST_CLOCK, _FASTEST_CLOCK = 300e3, 4e6
_CLOCK_TOLERANCE = 1.1
_TRIES = 3
_MOST_FRAMES = 10_000


class Effect(NamedTuple):
    held_back: bool
    dip: int  # codes by which the current was lower during the stream than after it


class Counter:
    """That of the first channel whose current follows ADIM. It takes the chip over."""

    def __init__(self, trial: Trial) -> None:
        trial.require("light")
        trial.require_passed(link.ERROR_RATE)  # a stream has no time for retries
        self.led = trial.take_over("light")
        self._trial = trial
        if trial.lit_probes is None or dim_layout.ORDER in trial.report.failures:
            raise Untested("needs a channel that dims as expected, and an ADC that waits for it")
        self.number = trial.working[0]
        self._clock = clock = trial.options.clock
        self._dark_seconds = _CYCLE_CLOCKS / 2 / (clock or _FASTEST_CLOCK) / _CLOCK_TOLERANCE
        self._hold_seconds = 2 * _CYCLE_CLOCKS / (clock or _SLOWEST_CLOCK) * _CLOCK_TOLERANCE
        self._adim = LOW_ADIM
        light(self.led, self.number, reg.INPH | reg.BAM | reg.DIMEN, *_HALF_DUTY)
        self.led.write_register(reg.ADCCFG, AUTOMATIC_ADC)

    def effect_of(self, send: Callable[[], object], can_light: bool = False) -> Effect:
        """Call `send` over and over, while ADIM falls from `LOW_ADIM` to `LOWER_ADIM`.

        A frame that `can_light` a chip which has just been reset gets ADIM ahead of it each time.
        """
        led = self.led
        for _ in range(_TRIES):
            self._set_adim(LOW_ADIM)
            wait(led, SETTLE_SECONDS + self._hold_seconds)
            before = read_current(led, self.number)
            stop_if_reset(led, reg.ADCCFG, AUTOMATIC_ADC)
            stream = _Stream(send, self.rewrite_adim if can_light else None)
            self._set_adim(LOWER_ADIM)
            stream.keep_up(self._hold_seconds)
            during = read_current(led, self.number, after_each=stream.send)
            stop_if_reset(led, reg.ADCCFG, AUTOMATIC_ADC)
            wait(led, SETTLE_SECONDS + self._hold_seconds)
            after = read_current(led, self.number)
            stop_if_reset(led, reg.ADCCFG, AUTOMATIC_ADC)
            if before - after < LEAST_DROP:
                raise Untested("the ADC's automatic mode did not follow the current")
            held_back = abs(during - before) < abs(during - after)
            no_gaps = stream.longest_gap < self._dark_seconds
            if stream.seconds >= self._hold_seconds and (held_back or no_gaps):
                return Effect(held_back, after - during)
        advice = "a faster bus" if self._clock else "--clock or a faster bus"
        raise Untested(f"this host is too slow to see the effect; try {advice}")

    def rewrite_adim(self) -> None:
        self._trial.send((reg.bank(self.number) + reg.ADIM, self._adim))

    def _set_adim(self, code: int) -> None:
        self._adim = code
        self.rewrite_adim()


class _Stream:
    """Frames, and the longest that the chip can have gone without one."""

    def __init__(self, send: Callable[[], object], ahead: Callable[[], None] | None) -> None:
        self.longest_gap = self.seconds = 0.0
        self._send = send
        self._ahead = ahead
        self._began = self._previous = time.monotonic_ns()
        self.send()

    def keep_up(self, seconds: float) -> None:
        self._send_timed()
        until = self.seconds + seconds
        for _ in range(_MOST_FRAMES):
            if self.seconds >= until:
                break
            self.send()

    def send(self) -> None:
        if self._ahead:
            self._ahead()
        self._send_timed()

    def _send_timed(self) -> None:
        start = time.monotonic_ns()
        self._send()
        end = time.monotonic_ns()
        self.longest_gap = max(self.longest_gap, (end - self._previous) / 1e9)
        self.seconds = (end - self._began) / 1e9
        self._previous = start
