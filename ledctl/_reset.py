"""Restarting a chip, and finding out whether that helped."""

import time

from ledctl import _platform
from ledctl._explain import as_number, cannot_reset
from ledctl._faults import shown, unwatched

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ledctl._backlight import Backlight

# A fault that is still there shows again once the light is on: after six PWM cycles on the
# ISL97672B, and after 16 ms of over-current on the PT4112.
_DETECTION_CYCLES = 8
_DETECTION_MS = 40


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


def reset(light: "Backlight", power_off_time: float) -> Outcome:
    power_off_time = as_number("power_off_time", power_off_time, 60)
    if light._enable is None and light._power is None:
        raise cannot_reset(light)
    enabled, duty = light.enabled, light.duty_cycle
    # A chip finds its faults only while it is lit, so in the dark none can be called cleared.
    testable = enabled and (duty > 0 or not shown(light))
    try:
        if not enabled:
            light.duty_cycle = 0  # it has to run to show a latched fault, but it stays dark
        if light._enable is not None:
            outcome = _restart(light, None, testable)
            if light._power is None or not outcome.needs_power_cycle:
                return outcome
        return _restart(light, power_off_time, testable)
    finally:
        light.enabled = enabled
        light.duty_cycle = duty


def _restart(light: "Backlight", power_off_time: "float | None", testable: bool) -> Outcome:
    light.enabled = False
    if power_off_time is None:
        _wait(light._OFF_MS)
    else:
        _platform.write(light._power, not light._power_level)
        try:
            _wait(1000 * power_off_time)
        finally:
            _platform.write(light._power, light._power_level)
    light.enabled = True
    _wait(light._START_MS + _DETECTION_MS + 1000 * _DETECTION_CYCLES / light._hertz)
    found, blind = shown(light), unwatched(light)
    latched = any(
        name in found or name in blind or name not in light._FAULTS
        for name in light._NEED_POWER_CYCLE
    )
    cleared = False if found else True if testable and light._FAULTS and not blind else None
    return Outcome(cleared, latched and power_off_time is None)


def _wait(milliseconds: float) -> None:
    time.sleep((milliseconds + 2) / 1000)  # boards sleep in whole ticks, and may drop a part of one
