"""The `smbus` of Linux's i2c-tools, whose calls smbus2 has taken over."""

from __future__ import annotations

from smbus2 import SMBus as _SMBus2


class SMBus(_SMBus2):
    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int = 32, force: bool | None = None
    ) -> list[int]:
        return super().read_i2c_block_data(i2c_addr, register, length, force)
