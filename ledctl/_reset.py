"""Restarting a chip, and finding out whether that helped."""

import time

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ledctl._backlight import Backlight
    from ledctl._pins import Pins
    from ledctl._timer import Timer

# A fault that is still there shows again once the light is on: after six PWM cycles on the
# ISL97672B, and after 16 ms of over-current on the PT4112.
_DETECTION_CYCLES = const(8)
_DETECTION_MS = const(40)
_IDLE_MS = const(10)


class Outcome:
    """What `reset()` achieved. It is true only if the pins show that no fault is left.

    `cleared` is True, False, or None if the pins cannot tell. `needs_power_cycle` is true if
    what is left, or may be left, can be cleared only by cycling the supply.
    """

    def __init__(self, cleared: "bool | None", needs_power_cycle: bool) -> None:
        self.cleared = cleared
        self.needs_power_cycle = needs_power_cycle

    def __bool__(self) -> bool:
        return bool(self.cleared)

    def __repr__(self) -> str:
        if self.cleared is None:
            return "unknown; may need a power cycle" if self.needs_power_cycle else "unknown"
        if self.needs_power_cycle:
            return "needs a power cycle"
        return "cleared" if self.cleared else "the fault is still there"


class Reset:
    """It only reads the light's settings, and late, so that a callback can still switch it off."""

    def __init__(
        self,
        light: "Backlight",
        pins: "Pins",
        timer: "Timer",
        power_off_time: float,
        idle: "Callable[[], object] | None",
    ) -> None:
        is_usual = type(power_off_time) in (int, float) and 0 <= power_off_time <= 60
        if not (is_usual and (idle is None or callable(idle)) and any(pins.has_outputs)):
            from ledctl import _arguments, _explain

            power_off_time = _arguments.as_number("power_off_time", power_off_time, 60)
            if not (idle is None or callable(idle)):
                raise _arguments.not_a_function(idle)
            if not any(pins.has_outputs):
                raise _explain.cannot_reset(type(light).__name__)
        self._power_off_ms = 1000 * power_off_time
        self._light = light
        self._pins = pins
        self._timer = timer
        self._idle = idle

    def run(
        self,
        off_ms: int,
        start_ms: int,
        faults: "tuple[str, ...]",
        stubborn: "tuple[str, ...]",
    ) -> Outcome:
        """The chip has pins for `faults`, and an enable pulse may leave those in `stubborn`."""
        self._timer.minimum()  # refuses a frequency at which the chip could not be lit again
        settle_ms = start_ms + _DETECTION_MS + 1000 * _DETECTION_CYCLES / self._timer.frequency
        has_enable, has_power = self._pins.has_outputs
        try:
            if has_enable:
                self._pulse_enable(off_ms)
                self._wait(settle_ms)
                outcome = self._judge(faults, stubborn)
                if not (has_power and outcome.needs_power_cycle):
                    return outcome
            self._cycle_power()
            self._wait(settle_ms)
            return self._judge(faults, ())
        finally:
            if not self._light.enabled:  # it had to run, in the dark, to show a latched fault
                self._pins.switch(False)
                if self._light.enabled:  # by a callback, just now
                    self._pins.switch(True)

    def _pulse_enable(self, milliseconds: int) -> None:
        try:
            self._pins.enable(False)
            self._wait(milliseconds)
        finally:
            self._pins.enable(True)

    def _cycle_power(self) -> None:
        try:
            self._timer.power(False)
            self._pins.enable(False)
            self._pins.power(False)
            self._wait(self._power_off_ms)
        finally:
            try:
                self._pins.power(True)
                self._pins.enable(True)
            finally:
                self._timer.power(True)

    def _judge(self, faults: "tuple[str, ...]", stubborn: "tuple[str, ...]") -> Outcome:
        found, unwatched = self._pins.faults()
        latched = any(name in found or name in unwatched or name not in faults for name in stubborn)
        # A chip finds its faults only while it is lit, so in the dark none can be called cleared.
        vouched_for = self._light.enabled and self._light.duty_cycle and faults and not unwatched
        return Outcome(False if found else True if vouched_for else None, latched)

    def _wait(self, milliseconds: float) -> None:
        milliseconds += 2  # boards sleep in whole ticks, and may drop a part of one
        if self._idle is None:
            time.sleep(milliseconds / 1000)
            return
        began = _platform.ticks_ms()
        while _platform.ms_since(began) < milliseconds:
            self._idle()
            time.sleep(_IDLE_MS / 1000)
