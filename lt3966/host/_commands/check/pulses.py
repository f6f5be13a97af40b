"""Asking the chip whether a channel pulses at all.

In automatic mode the ADC waits at an enabled channel for as long as that is dark. So its result
stays at an earlier, higher current until there is a pulse, however short and however ill-measured.
"""

from __future__ import annotations

from collections.abc import Callable

from lt3966 import LT3966
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait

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

_ROUND_SECONDS = 0.01  # several rounds of the ADC at 6 bits, with the slowest clock


class Detector:
    """On the first channel whose current follows ADIM. It takes the chip over."""

    def __init__(self, trial: Trial) -> None:
        self.led: LT3966 = trial.take_over("light")
        if not trial.working:
            raise Untested("needs a channel that passed its ADC step")
        self.number = trial.working[0]
        self._base = reg.bank(self.number)
        light(self.led, self.number)
        self.led.write_register(reg.ADCCFG, AUTOMATIC_ADC)

    def sees_a_pulse(self, action: Callable[[], object]) -> bool:
        """Whether `action` lights the channel, which it finds enabled and dark at 6 bits."""
        self._write({reg.ADIM: LOW_ADIM, reg.CFG: 0, reg.DIMH: 0, reg.DIML: 0})
        wait(self.led, SETTLE_SECONDS)
        lit = self._result()
        self._write({reg.CFG: reg.DIMEN})
        marker = self._result()
        self._write({reg.ADIM: LOWER_ADIM})
        if self._result() != marker or abs(marker - lit) >= LEAST_DROP:
            raise Untested("the ADC does not wait at a dark channel")
        action()
        self._stop_if_reset()
        return self._result() != marker

    def lights_with(self, dimh: int, diml: int) -> bool:
        values = {reg.ADIM: LOWER_ADIM, reg.DIMH: dimh, reg.DIML: diml}
        return self.sees_a_pulse(lambda: self._write(values))

    def _write(self, values: dict[int, int]) -> None:
        """Registers by their offset, in this order."""
        for offset, value in values.items():
            self.led.write_register(self._base + offset, value)
        self._stop_if_reset()

    def _result(self) -> int:
        wait(self.led, _ROUND_SECONDS)
        code = read_current(self.led, self.number)
        self._stop_if_reset()
        return code

    def _stop_if_reset(self) -> None:
        stop_if_reset(self.led, reg.ADCCFG, AUTOMATIC_ADC)
