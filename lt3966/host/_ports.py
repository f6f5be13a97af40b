"""The two calls of `machine.I2C` that the driver uses, on a computer's buses."""

from __future__ import annotations

from typing import Any

from lt3966.host._blinka import BlinkaPort


def open_port(i2c: Any) -> object:
    if hasattr(i2c, "i2c_rdwr") and hasattr(i2c, "whatever_is_asked_for"):
        raise TypeError(
            "i2c is a mock, which cannot answer as an LT3966 does; for a simulated chip, take the "
            "pytest fixture `machine_i2c` or `busio_i2c`"
        )
    if hasattr(i2c, "try_lock") or not hasattr(i2c, "i2c_rdwr"):
        return BlinkaPort(i2c)
    from lt3966.host._smbus import SMBusPort  # smbus2 cannot be imported on Windows

    return SMBusPort(i2c)
