"""Bytes straight onto the bus, for frames that the driver would not send as they are."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from errno import EOPNOTSUPP
from typing import Any

BROADCAST = 0x0C

_POLYNOMIAL = 0x107  # x^8 + x^2 + x + 1
# Some of Blinka's USB bridges report a NACK as a RuntimeError.
_REFUSALS = (OSError, RuntimeError, ValueError)


def frame(address: int, register: int, value: int, *, spoiled: bool = False) -> bytes:
    """A write of one register, with its PEC or, if `spoiled`, with a wrong one."""
    remainder = int.from_bytes(bytes([address << 1, register, value, 0]), "big")
    while remainder > 0xFF:
        remainder ^= _POLYNOMIAL << (remainder.bit_length() - _POLYNOMIAL.bit_length())
    return bytes([register, value, remainder ^ spoiled])


class Wire:
    """On a `busio.I2C` or an `smbus2.SMBus`."""

    def __init__(self, i2c: Any) -> None:
        self._i2c = i2c
        self._is_smbus = hasattr(i2c, "i2c_rdwr")

    def can_share_a_stop(self, address: int) -> bool:
        """Only smbus2 can, and not on every adapter. Two lone pointers find out."""
        if self._is_smbus:
            from smbus2 import i2c_msg

            try:
                self._i2c.i2c_rdwr(*[i2c_msg.write(address, b"\x00")] * 2)
            except OSError as error:
                return error.errno != EOPNOTSUPP
        return self._is_smbus

    def send(self, address: int, *messages: bytes) -> bool:
        """Write once, under one STOP if it can, and tell whether the port reported success."""
        try:
            if self._is_smbus:
                from smbus2 import i2c_msg

                self._i2c.i2c_rdwr(*(i2c_msg.write(address, each) for each in messages))
            else:
                with self._locked():
                    for message in messages:
                        self._i2c.writeto(address, message)
        except _REFUSALS:
            return False
        return True

    def receive(self, address: int) -> int | None:
        """The register that the chip's pointer was left at, or None if the read fails."""
        reply = bytearray(2)
        try:
            if self._is_smbus:
                from smbus2 import i2c_msg

                message = i2c_msg.read(address, len(reply))
                self._i2c.i2c_rdwr(message)
                reply[:] = bytes(message)
            else:
                with self._locked():
                    self._i2c.readfrom_into(address, reply)
        except _REFUSALS:
            return None
        return reply[0]

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self._i2c.try_lock()  # nothing else in this program uses the bus
        try:
            yield
        finally:
            self._i2c.unlock()
