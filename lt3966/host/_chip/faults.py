"""Seeing the faults that are there."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lt3966 import LT3966
from lt3966.host._chip.connection import wait

_APPEAR_SECONDS = 0.1  # a cooldown, soft start and a pulse
_PAUSES = (0.0011, 0.0017, 0.0029)  # uneven, so that they cannot keep step with the retries


def is_lit(channel: Any) -> bool:
    return bool(channel.enabled and channel.duty_cycle)


def let_appear(led: LT3966) -> None:
    """Wait until a faulty string that was just lit or restarted has been detected."""
    wait(led, _APPEAR_SECONDS)


def read(led: LT3966, numbers: Iterable[int]) -> dict[int, int]:
    """The faults by channel, from several looks: an unlatched SHORT is gone during each retry."""
    seen = {number: int(led.channels[number - 1].faults) for number in numbers}
    for pause in _PAUSES:
        unsure = [each for each in seen if not seen[each] and is_lit(led.channels[each - 1])]
        if not unsure:
            break
        wait(led, pause)
        seen.update({number: int(led.channels[number - 1].faults) for number in unsure})
    return seen
