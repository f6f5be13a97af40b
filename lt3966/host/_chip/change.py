"""Changing channels, and making sure that the chip took the change."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from lt3966 import LT3966
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.registers import FULLY_ON, RESOLUTIONS, STANDALONE
from lt3966.host._exit import UnreachableError

Changes = dict[str, Any]  # by the name of a channel's property
Plan = dict[int, Changes]  # by channel number

_SERVICES_IN_A_ROUND = 25  # within which the driver has checked every setting


def apply(led: LT3966, plan: Plan, stop_watchdog: bool = False) -> None:
    with led.batch():
        for number, changes in plan.items():
            channel = led.channels[number - 1]
            for name, value in changes.items():
                if name == "duty_cycle":
                    _set_duty(led, number, value)
                else:
                    setattr(channel, name, value)
        if stop_watchdog:
            led.watchdog = False


def _set_duty(led: LT3966, number: int, duty: int) -> None:
    channel = led.channels[number - 1]
    if led.address == STANDALONE and duty in (0, FULLY_ON):  # it can be switched, but not dimmed
        channel.enabled = bool(duty)
        return
    channel.duty_cycle = duty
    if duty:
        channel.enabled = True


def confirm(connection: Connection, led: LT3966, numbers: Collection[int]) -> LT3966:
    """A new driver, once it finds what `led` has set. Some ports do not report a lost write."""
    is_as_asked = _comparison_with(led, numbers)  # now, since `service()` may adopt a change
    found = connection.attach(led.address)
    if is_as_asked(found):
        return found
    for _ in range(_SERVICES_IN_A_ROUND):
        led.service()
    found = connection.attach(led.address)
    if is_as_asked(found):
        return found
    raise not_kept(led)


def not_kept(led: LT3966) -> UnreachableError:
    return UnreachableError(
        f"the chip at 0x{led.address:02X} does not keep what was written; check the supply and "
        "the bus, and whether another program controls it"
    )


def _comparison_with(led: LT3966, numbers: Collection[int]) -> Callable[[LT3966], bool]:
    watchdog = led.watchdog
    asked = {number: _Asked.of(led.channels[number - 1]) for number in numbers}
    return lambda found: (
        found.watchdog == watchdog
        and all(asked[number].is_met_by(found.channels[number - 1]) for number in asked)
    )


class _Asked(NamedTuple):
    """A copy of a channel's properties."""

    enabled: bool
    analog: int
    alert_mask: int
    duty_cycle: int
    minimum_duty_cycle: int
    resolution: int

    @classmethod
    def of(cls, channel: Any) -> _Asked:
        return cls(*(getattr(channel, name) for name in cls._fields))

    def is_met_by(self, held: Any) -> bool:
        for name in ("enabled", "analog", "alert_mask"):
            if getattr(self, name) != getattr(held, name):
                return False
        duties = {self.duty_cycle, held.duty_cycle}
        rounding = 1 if duties & {0, FULLY_ON} else self.minimum_duty_cycle
        if max(duties) - min(duties) >= rounding:
            return False
        # The lowest resolution can read as that of a channel which was never set up.
        return self.resolution in (held.resolution, RESOLUTIONS[0])
