"""The two calls of `machine.I2C` that the driver uses, on an `smbus2.SMBus`."""

from __future__ import annotations

from smbus2 import SMBus, i2c_msg


class SMBusPort:
    """Gathers the messages up to a STOP into one `i2c_rdwr`.

    The kernel's PEC option is no use here: the chip's PEC on a read is not the SMBus one.
    """

    whole_transfers = True

    def __init__(self, bus: SMBus) -> None:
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
                self._pointer = [message]
        elif stop:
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
