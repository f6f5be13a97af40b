"""The two calls of `machine.I2C` that the driver uses, on a `busio.I2C`."""

import errno

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from lt3966._time import sleep_us

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_LOCK_TRIES = const(200)
_LOCK_PAUSE_US = const(1000)


class Port:
    """Takes the lock itself, because `with I2CDevice` would wait for it without end."""

    def __init__(self, i2c: "Any") -> None:
        self._i2c = self._trunk = i2c
        while hasattr(self._trunk, "tca"):  # a channel of a TCA9548A multiplexer
            self._trunk = self._trunk.tca.i2c
        self._devices: dict[int, Any] = {}
        self._pointer: bytearray | None = None

    def writeto(self, address: int, data: bytearray, stop: bool) -> int:
        # busio ends every write with a STOP, except a pointer that is sent along with its read.
        if not stop and len(data) == 1:
            self._pointer = data
        else:
            self._transfer(address, data, None)
        return len(data)

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        pointer = self._pointer
        self._pointer = None
        self._transfer(address, pointer, reply)

    def _transfer(self, address: int, data: "bytearray | None", reply: "bytearray | None") -> None:
        device = self._devices.get(address)
        if device is None:
            # A probe is a write, and at 0x0C it is a broadcast.
            device = self._devices[address] = I2CDevice(self._i2c, address, probe=False)
        self._lock()
        try:
            # An ESP32 refuses an empty write.
            if not (data or reply) and hasattr(self._trunk, "probe"):
                if not self._trunk.probe(address):
                    raise OSError("NACK")
            elif reply is None:
                device.write(data)
            elif data is None:
                device.readinto(reply)
            else:
                device.write_then_readinto(data, reply)
        except RuntimeError as error:  # how some of Blinka's USB bridges report a NACK
            raise OSError(str(error))
        finally:
            self._unlock()

    def _lock(self) -> None:
        tries = _LOCK_TRIES
        while not self._trunk.try_lock():
            tries -= 1
            if not tries:
                raise OSError(errno.ETIMEDOUT, "locked: call i2c.unlock() after try_lock()")
            sleep_us(_LOCK_PAUSE_US)
        if self._i2c is not self._trunk:
            self._trunk.unlock()
            self._switch(self._i2c.try_lock)

    def _unlock(self) -> None:
        if self._i2c is self._trunk:
            self._trunk.unlock()
        else:
            self._switch(self._i2c.unlock)

    def _switch(self, call: "Any") -> None:
        """A multiplexer's channel keeps the bus locked if the write that switches it fails."""
        try:
            call()
        except BaseException:
            self._trunk.unlock()
            raise
