"""Restarting a chip, and finding out whether that helped."""

import time

from ledctl._explain import as_number, cannot_reset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from ledctl._pins import Pins
    from ledctl._timer import Timer

    class Light(Protocol):
        duty_cycle: int
        enabled: bool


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


def reset(
    light: "Light",
    pins: "Pins",
    timer: "Timer",
    facts: "tuple[int, int, tuple[str, ...], tuple[str, ...]]",
    power_off_time: float,
) -> Outcome:
    """The light's settings are only read, and late, so that an interrupt can still switch it off.

    :param facts: the chip's milliseconds to stop and to start, the faults that it has pins for,
        and the faults that an enable pulse may leave
    """
    off_ms, start_ms, faults, stubborn = facts
    power_off_time = as_number("power_off_time", power_off_time, 60)
    has_enable, has_power = pins.has_outputs
    if not (has_enable or has_power):
        raise cannot_reset(type(light).__name__)
    timer.minimum()  # refuses a frequency at which the chip could not be lit again
    settle_ms = start_ms + _DETECTION_MS + 1000 * _DETECTION_CYCLES / timer.frequency
    try:
        if has_enable:
            _pulse_enable(pins, off_ms)
            _wait(settle_ms)
            outcome = _judge(light, pins, faults, stubborn)
            if not (has_power and outcome.needs_power_cycle):
                return outcome
        _cycle_power(light, pins, timer, power_off_time)
        _wait(settle_ms)
        return _judge(light, pins, faults, ())
    finally:
        if not light.enabled:  # it had to run, in the dark, to show a latched fault
            pins.enable(False)


def _pulse_enable(pins: "Pins", milliseconds: int) -> None:
    try:
        pins.enable(False)
        _wait(milliseconds)
    finally:
        pins.enable(True)


def _cycle_power(light: "Light", pins: "Pins", timer: "Timer", seconds: float) -> None:
    try:
        if _is_lit(light):
            timer.drive(0)  # a high input could feed the chip
        pins.enable(False)
        pins.power(False)
        _wait(1000 * seconds)
    finally:
        pins.power(True)
        pins.enable(True)
        if _is_lit(light):
            timer.drive(light.duty_cycle)


def _judge(
    light: "Light", pins: "Pins", faults: "tuple[str, ...]", stubborn: "tuple[str, ...]"
) -> Outcome:
    found, unwatched = pins.faults()
    latched = any(name in found or name in unwatched or name not in faults for name in stubborn)
    # A chip finds its faults only while it is lit, so in the dark none can be called cleared.
    vouched_for = _is_lit(light) and faults and not unwatched
    return Outcome(False if found else True if vouched_for else None, latched)


def _is_lit(light: "Light") -> bool:
    return light.enabled and light.duty_cycle > 0


def _wait(milliseconds: float) -> None:
    time.sleep((milliseconds + 2) / 1000)  # boards sleep in whole ticks, and may drop a part of one
