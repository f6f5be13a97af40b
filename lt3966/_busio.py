"""The two calls of `machine.I2C` that the driver uses, on a `busio.I2C`."""

from micropython import const

from lt3966._platform import TIMED_OUT, sleep_us

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_MOST_MULTIPLEXERS = const(8)  # each needs an address of its own
_LOCK_TRIES = const(200)
_LOCK_PAUSE_US = const(1000)


def trunk_of(i2c: "Any") -> "Any":
    """The bus behind any channels of TCA9548A multiplexers."""
    for _ in range(_MOST_MULTIPLEXERS):
        if hasattr(i2c, "tca"):
            i2c = i2c.tca.i2c
    return i2c


class BusioPort:
    """Keeps the lock until a call asks for a STOP, although busio sends one after every write.

    It takes the lock itself, because `with I2CDevice` would wait for it without end.
    """

    def __init__(self, i2c: "Any") -> None:
        if not hasattr(i2c, "try_lock"):
            from lt3966._explain import not_a_bus

            raise not_a_bus(i2c)
        self._i2c = i2c
        self._trunk = trunk_of(i2c)
        self._locked = False  # set before the lock is taken, so that no interruption can leak it
        self._pointer: bytes | bytearray | None = None

    def writeto(self, address: int, data: "bytes | bytearray", stop: bool) -> int:
        if len(data) == 1 and not stop:  # a pointer, which goes along with its read
            self._pointer = data
            return 1
        try:
            if not self._locked:
                self._lock()
            if data:
                self._i2c.writeto(address, data)
            else:
                self._write_nothing(address)
            if stop:
                self.release()
        except BaseException:
            self.release()
            raise
        return len(data)

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        try:
            if not self._locked:
                self._lock()
            if self._pointer is None:
                self._i2c.readfrom_into(address, reply)
            else:
                self._i2c.writeto_then_readfrom(address, self._pointer, reply)
        finally:
            self.release()

    def release(self) -> None:
        self._pointer = None
        if not self._locked:
            return
        try:
            self._i2c.unlock()
        except OSError:  # a multiplexer that fails to switch keeps the bus locked
            self._trunk.unlock()
            self._locked = False
            raise
        except (RuntimeError, ValueError):  # that on a USB bridge, or the lock was never taken
            if self._i2c is not self._trunk:
                self._trunk.unlock()
        self._locked = False

    def _lock(self) -> None:
        for _ in range(_LOCK_TRIES):
            self._locked = True
            if self._trunk.try_lock():
                if self._i2c is not self._trunk:  # its own try_lock() would wait without end
                    self._trunk.unlock()
                    self._i2c.try_lock()
                return
            self._locked = False
            sleep_us(_LOCK_PAUSE_US)
        raise OSError(TIMED_OUT, "locked: call i2c.unlock() after try_lock()")

    def _write_nothing(self, address: int) -> None:
        if hasattr(self._trunk, "probe"):  # CircuitPython, where an ESP32 refuses an empty write
            if not self._trunk.probe(address):
                raise OSError("NACK")
        elif "linux" in repr(getattr(self._trunk, "_i2c", None)):  # Blinka on a kernel driver
            self._i2c.writeto(address, b"")
        else:  # Blinka's u2if bridge would report success and send nothing
            raise OSError("no empty write")
