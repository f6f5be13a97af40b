"""Changing channels, and making sure that the chip took the change."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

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
    found = connection.attach(led.address)
    if _agree(led, found, numbers):
        return found
    for _ in range(_SERVICES_IN_A_ROUND):
        led.service()
    found = connection.attach(led.address)
    if _agree(led, found, numbers):
        return found
    raise UnreachableError(
        f"the chip at 0x{led.address:02X} does not keep what was written; check the supply and "
        "the bus, and whether another program controls it"
    )


def _agree(led: LT3966, found: LT3966, numbers: Collection[int]) -> bool:
    for number in numbers:
        asked, held = led.channels[number - 1], found.channels[number - 1]
        for name in ("enabled", "analog", "alert_mask"):
            if getattr(asked, name) != getattr(held, name):
                return False
        duties = {asked.duty_cycle, held.duty_cycle}
        rounding = 1 if duties & {0, FULLY_ON} else asked.minimum_duty_cycle
        if max(duties) - min(duties) >= rounding:
            return False
        # The lowest resolution can read as that of a channel which was never set up.
        if asked.resolution not in (held.resolution, RESOLUTIONS[0]):
            return False
    return led.watchdog == found.watchdog
