"""What a `busio.I2C` needs on a computer and not on a board."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lt3966._busio import BusioPort

# By the id of a bus: the port that has its lock, or is about to. Threads take turns before this.
_holders: dict[int, BlinkaPort | None] = {}


class BlinkaPort(BusioPort):
    """A signal handler borrows the lock of the transfer that it interrupts, and hands it back."""

    def __init__(self, i2c: Any) -> None:
        super().__init__(i2c)
        self._interrupted: BlinkaPort | None = None
        self._borrowed = False
        self._writing_to: int | None = None

    def writeto(self, address: int, data: bytes | bytearray, stop: bool) -> int:
        self._writing_to = address if len(data) > 1 else None
        count: int = _nack_as_oserror(super().writeto, address, data, stop)
        return count

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        _nack_as_oserror(super().readfrom_into, address, reply)

    def release(self) -> None:
        try:
            _nack_as_oserror(super().release)
        finally:
            if _holders.get(id(self._trunk)) is self:
                self._hand_back()

    def _lock(self) -> None:
        holder = _holders.get(id(self._trunk))
        if holder is not self:
            self._interrupted = holder
            _holders[id(self._trunk)] = self
            if holder and holder._locked:
                self._borrowed = not self._trunk.try_lock()
                self._trunk.unlock()
        super()._lock()

    def _hand_back(self) -> None:
        holder, borrowed = self._interrupted, self._borrowed
        self._interrupted, self._borrowed = None, False
        if holder is None:
            del _holders[id(self._trunk)]
            return
        _holders[id(self._trunk)] = holder
        if borrowed:
            holder._resume()

    def _resume(self) -> None:
        self._i2c.try_lock()  # which also switches a multiplexer back
        if self._writing_to is not None:
            # On Linux, Blinka chooses the address and then writes. A lone pointer chooses it again.
            self._i2c.writeto(self._writing_to, b"\x00")


def _nack_as_oserror(function: Callable[..., Any], *arguments: object) -> Any:
    """Blinka's USB bridges raise a `RuntimeError` for it. So does Python for a full stack."""
    try:
        return function(*arguments)
    except RecursionError:
        raise
    except RuntimeError as error:
        raise OSError(*error.args) from error
