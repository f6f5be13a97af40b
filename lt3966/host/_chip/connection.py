"""The bus and the chip that the options select. Nothing is opened until it is needed."""

from __future__ import annotations

import math
import time
from argparse import Namespace
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from lt3966 import LT3966
from lt3966.errors import BusError, NoAnswerError, WrongDeviceError
from lt3966.host import _bus
from lt3966.host._chip.guard import guarded
from lt3966.host._chip.registers import GLBCFG, STRAPS, WDTFLAG, addresses
from lt3966.host._exit import UnreachableError, UsageError

FEED_SECONDS = 0.025  # the watchdog may expire after 75 ms


class Survey(NamedTuple):
    chips: dict[int, LT3966]
    strangers: list[int]  # addresses at which something else answers

    def require_chips(self) -> list[int]:
        if self.chips:
            return list(self.chips)
        message = (
            "no LT3966 answers on this bus; check VIN and the EN pin, SDA and SCL and their "
            "pull-ups, and --bus"
        )
        if self.strangers:
            message += (
                f". What answers at {addresses(self.strangers)} is another kind of device, "
                "or the bus is very noisy"
            )
        raise UnreachableError(message)


class Connection:
    def __init__(self, options: Namespace, *, may_change: bool) -> None:
        self._options = options
        self._may_change = may_change
        self._opened: Any = None

    @cached_property
    def i2c(self) -> Any:
        number = self._options.bus
        self._opened = _bus.open_default() if number is None else _bus.open_numbered(number)
        return self._opened if self._may_change else guarded(self._opened)

    @cached_property
    def address(self) -> int:
        given: int | None = self._options.address
        if given is not None:
            return given
        found = self.survey().require_chips()
        if len(found) > 1:
            raise UsageError(f"there are chips at {addresses(found)}; choose one with --address")
        return found[0]

    def attach(self, address: int | None = None, driver: type[LT3966] = LT3966) -> LT3966:
        """A new driver, which starts from what the chip holds now.

        An old one would undo what a reset or another program has changed since.
        """
        if hasattr(self.i2c, "try_lock"):  # Ctrl-C can land between locking and unlocking
            self.i2c.try_lock()
            self.i2c.unlock()
        return driver(
            self.i2c,
            address or self.address,
            clock=self._options.clock,
            sense_ohms=self._options.sense_ohms,
        )

    def survey(self, on_error: Callable[[BusError], None] | None = None) -> Survey:
        """Look at all nine addresses. That writes no data, and keeps away from 0x0C.

        With `on_error`, trouble at one address does not end the search.
        """
        survey = Survey({}, [])
        for address in STRAPS:
            try:
                survey.chips[address] = self.attach(address)
            except NoAnswerError:
                continue
            except WrongDeviceError:
                survey.strangers.append(address)
            except BusError as error:
                if not on_error:
                    raise
                on_error(error)
        return survey

    def close(self) -> None:
        if self._opened is not None and self._options.bus is not None:  # board.I2C() is shared
            self._opened.close()


def watchdog_flag(led: LT3966) -> bool:
    return bool(led.read_register(GLBCFG) & WDTFLAG)


def wait(led: LT3966, seconds: float) -> None:
    """Sleep, and meanwhile feed the watchdog of every chip on the bus."""
    deadline = time.monotonic_ns() + seconds * 1e9
    for _ in range(math.ceil(seconds / FEED_SECONDS)):
        left = (deadline - time.monotonic_ns()) / 1e9
        if left <= 0:
            break
        time.sleep(min(left, FEED_SECONDS))
        led.read_register(GLBCFG)
