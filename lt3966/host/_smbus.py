"""The two calls of `machine.I2C` that the driver uses, on an `smbus2.SMBus`."""

from __future__ import annotations

from errno import EOPNOTSUPP

from smbus2 import SMBus, i2c_msg


class SMBusPort:
    """Gathers the messages up to a STOP into one `i2c_rdwr`.

    The kernel's PEC option is no use here: the chip's PEC on a read is not the SMBus one.
    """

    def __init__(self, bus: SMBus) -> None:
        self.whole_transfers: bool | None = None  # until the first read has found out
        self._bus = bus
        self._frames: list[i2c_msg] = []
        self._pointer: list[i2c_msg] = []

    def writeto(self, address: int, data: bytes | bytearray, stop: bool) -> int:
        message = i2c_msg.write(address, bytes(data))
        if len(data) <= 1:  # a pointer or a broadcast, so any run of frames has been given up
            self._frames.clear()
            if stop:
                self._bus.i2c_rdwr(message)
            else:
                if self.whole_transfers is None:
                    self.whole_transfers = self._takes_two_writes(message)
                self._pointer = [message]
        elif stop or not self.whole_transfers:
            # The kernel does not say which frame failed, so they all stay for the retry.
            self._bus.i2c_rdwr(*self._frames, message)
            self._frames.clear()
        else:
            self._frames.append(message)
        return len(data)

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        pointer, self._pointer = self._pointer, []
        message = i2c_msg.read(address, len(reply))
        self._bus.i2c_rdwr(*pointer, message)
        reply[:] = bytes(message)

    def release(self) -> None:
        self._frames.clear()
        self._pointer = []

    def _takes_two_writes(self, pointer: i2c_msg) -> bool:
        """An MCP2221 or a CP2112 does not, and needs a STOP after every frame."""
        try:
            self._bus.i2c_rdwr(pointer, pointer)
        except OSError as error:
            if error.errno != EOPNOTSUPP:
                raise
            return False
        return True
