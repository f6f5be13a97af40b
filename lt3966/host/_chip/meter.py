"""Borrowing the ADC, and handing it back as it was."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from lt3966 import LT3966
from lt3966.errors import GarbledError, ResetError
from lt3966.host._chip.connection import Connection, watchdog_flag
from lt3966.host._chip.guard import Refused
from lt3966.host._chip.registers import ADCCFG
from lt3966.host._chip.wire import Wire, frame
from lt3966.host._signals import run_then

_T = TypeVar("_T")


class Unmeasured(Exception):
    """There are no readings. The message says why."""


class Meter:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._owed: int | None = None  # ADCCFG, until it is back; a bus error can delay that

    def measure(self, led: LT3966, readings: Callable[[], _T]) -> _T:
        """Call `readings`, which uses `led.adc`."""
        if led.watchdog and watchdog_flag(led):  # the driver's first write rearms the flag
            raise Unmeasured("starting the ADC would clear the watchdog's flag")
        if self._owed is None:
            self._owed = led.read_register(ADCCFG)
        try:
            return run_then(readings, self._hand_back)
        except (ResetError, Refused):
            raise Unmeasured("a reset or another program changed the settings") from None

    def _hand_back(self) -> None:
        if self._owed is not None:
            hand_back(self._connection, self._owed)
            self._owed = None


def hand_back(connection: Connection, adccfg: int) -> None:
    """As a bare frame, because a driver might first restore other settings."""
    led = connection.attach()  # only to read
    for _ in range(led.retries + 1):
        Wire(connection.i2c).send(led.address, frame(led.address, ADCCFG, adccfg))
        if led.read_register(ADCCFG) == adccfg:
            return
    raise GarbledError(
        f"ADCCFG at 0x{led.address:02X} does not keep 0x{adccfg:02X}; check the bus, and whether "
        "another program uses the ADC"
    )
