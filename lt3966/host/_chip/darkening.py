"""Darkening chips, and seeing that they stay dark."""

from __future__ import annotations

import time
from collections.abc import Callable

from lt3966 import LT3966, LT3966Error
from lt3966.host._chip import change
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import FEED_SECONDS, Connection

_TRIES = 3
_WATCH_SECONDS = 0.3  # for all chips together


class Darkening:
    """Some channels of one chip."""

    def __init__(self, connection: Connection, led: LT3966, numbers: list[int]) -> None:
        self.led = led
        self.lit: set[int] = set()  # at the last look
        self.error: LT3966Error | None = None
        self._connection = connection
        self._numbers = numbers
        self._plan = {number: {"duty_cycle": 0} for number in numbers}
        self._seen_dark: set[int] = set()

    @property
    def is_overruled(self) -> bool:
        """Whether the light came back. If it never went, the chip may be losing writes."""
        return bool(self.lit) and self.lit <= self._seen_dark

    def write(self) -> None:
        change.apply(self.led, self._plan)

    def write_again(self) -> None:
        change.apply(self._connection.attach(self.led.address), self._plan)
        self._look_at(sorted(self.lit))  # at once: a program may relight them in milliseconds

    def look(self) -> None:
        self.lit = self._look_at(self._numbers)

    def _look_at(self, numbers: list[int]) -> set[int]:
        dark = {number for number in numbers if _reads_dark(self.led, number)}
        self._seen_dark |= dark
        return set(numbers) - dark


def darken(chips: list[Darkening]) -> None:
    """Afterwards each chip has stayed dark for a while, or is still `lit`, or has an `error`."""
    _watch(_with_each(chips, Darkening.write))
    for _ in range(_TRIES - 1):
        lit = [chip for chip in chips if chip.lit and not chip.error]
        _watch(_with_each(lit, Darkening.write_again))


def _watch(chips: list[Darkening]) -> None:
    """The looks also feed the watchdog, whose reset would light a standalone chip."""
    deadline = time.monotonic_ns() + _WATCH_SECONDS * 1e9
    while chips := [chip for chip in _with_each(chips, Darkening.look) if not chip.lit]:
        if time.monotonic_ns() >= deadline:
            break
        time.sleep(FEED_SECONDS)


def _with_each(chips: list[Darkening], action: Callable[[Darkening], None]) -> list[Darkening]:
    """Gives the chips with which it worked: the others must still go dark if one fails."""
    for chip in chips:
        try:
            action(chip)
        except LT3966Error as error:
            chip.error = error
    return [chip for chip in chips if not chip.error]


def _reads_dark(led: LT3966, number: int) -> bool:
    if led.address == reg.STANDALONE:
        return bool(led.read_register(reg.GLBCFG) & reg.off_bit(number))
    base = reg.bank(number)
    return not (
        led.read_register(base + reg.DIML)
        or led.read_register(base + reg.DIMH) & reg.LOW_DIM_BITS
        or not led.read_register(base + reg.CFG) & reg.DIMEN
    )
