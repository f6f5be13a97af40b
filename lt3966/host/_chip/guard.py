"""The bus as a command that only looks gets it: nothing can be written but ADCCFG.

A driver restores its own copy of the settings when the chip differs from it. Beside another
program that copy may be stale, so looking would undo what that program has just done.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from lt3966.host._chip.registers import ADCCFG, STRAPS
from lt3966.host._exit import UnreachableError

_FRAME_BYTES = 3  # register, value and PEC
_I2C_M_RD = 1


class Refused(UnreachableError):
    """A driver tried to put settings back. This is no `OSError`, which it would retry."""

    def __init__(self) -> None:
        super().__init__("a reset or another program changed the settings")


def guarded(i2c: Any) -> Any:
    """A bus of the same kind, with only the calls that a driver needs."""
    return _GuardedBusio(i2c) if hasattr(i2c, "try_lock") else _GuardedSMBus(i2c)


def _admit(address: int, written: bytes | bytearray = b"") -> None:
    """Even a read is refused at the broadcast address, where it would release ALERT."""
    is_pointer = len(written) <= 1
    is_for_the_adc = len(written) == _FRAME_BYTES and written[0] == ADCCFG
    if address not in STRAPS or not (is_pointer or is_for_the_adc):
        raise Refused


class _GuardedBusio:
    def __init__(self, i2c: Any) -> None:
        self._bus = i2c
        self.try_lock, self.unlock = i2c.try_lock, i2c.unlock
        if hasattr(i2c, "tca"):  # a multiplexer's channel, whose trunk the driver also uses
            self.tca = SimpleNamespace(i2c=_GuardedBusio(i2c.tca.i2c))

    def writeto(self, address: int, data: bytes | bytearray) -> None:
        _admit(address, data)
        self._bus.writeto(address, data)

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        _admit(address)
        self._bus.readfrom_into(address, reply)

    def writeto_then_readfrom(
        self, address: int, data: bytes | bytearray, reply: bytearray
    ) -> None:
        _admit(address, data)
        self._bus.writeto_then_readfrom(address, data, reply)


class _GuardedSMBus:
    def __init__(self, bus: Any) -> None:
        self._bus = bus

    def i2c_rdwr(self, *messages: Any) -> None:
        for message in messages:
            _admit(message.addr, b"" if message.flags & _I2C_M_RD else bytes(message))
        self._bus.i2c_rdwr(*messages)
