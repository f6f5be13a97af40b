"""The bus as CircuitPython shows it."""

from errno import EIO, ENODEV

from sim.i2c._quirks import Sender
from sim.i2c._transfer import NO_ANSWER, abort, as_bytes, probe, receive, scan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.i2c._bus import I2CBus
    from sim.i2c._transfer import Readable, Writable


class BusioI2C:
    """`busio.I2C`. It must be locked for use, and every call ends in a STOP."""

    def __init__(
        self, bus: "I2CBus", *, empty_write: str = "sent", hides_last_nack: bool = False
    ) -> None:
        self._bus = bus
        self._sender = Sender(bus, empty_write, hides_last_nack)
        self._locked = False
        self._deinited = False

    @property
    def locked(self) -> bool:
        return self._locked

    def try_lock(self) -> bool:
        if self._deinited:
            raise self._refusal()
        if self._locked:
            return False
        self._locked = True
        return True

    def unlock(self) -> None:
        if self._deinited:
            raise self._refusal()
        self._locked = False

    def deinit(self) -> None:
        self._locked = False
        self._deinited = True

    def __enter__(self) -> "BusioI2C":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def scan(self) -> "list[int]":
        if not self._locked:
            raise self._refusal()
        return scan(self._bus)

    def probe(self, address: int) -> bool:
        if not self._locked:
            raise self._refusal()
        return probe(self._bus, address)

    def writeto(
        self, address: int, buffer: "Readable", *, start: int = 0, end: "int | None" = None
    ) -> None:
        self._write(address, as_bytes(buffer)[start:end])
        self._bus.stop()

    def readfrom_into(
        self, address: int, buffer: "Writable", *, start: int = 0, end: "int | None" = None
    ) -> None:
        if not self._locked:
            raise self._refusal()
        self._read(address, _window(buffer, start, end))

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: "Readable",
        in_buffer: "Writable",
        *,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        window = _window(in_buffer, in_start, in_end)
        self._write(address, as_bytes(out_buffer)[out_start:out_end])
        self._read(address, window)

    def _write(self, address: int, data: bytes) -> None:
        if not self._locked:
            raise self._refusal()
        count = self._sender.send(address, data)
        if count < len(data):
            raise abort(self._bus, ENODEV if count == NO_ANSWER else EIO, address)

    def _read(self, address: int, window: memoryview) -> None:
        if not receive(self._bus, address, window):
            raise abort(self._bus, ENODEV, address)
        self._bus.stop()

    def _refusal(self) -> Exception:
        if self._deinited:
            return ValueError("this I2C object has been deinitialized: create a new one")
        return RuntimeError("this function requires the lock: call try_lock() first")


def _window(buffer: "Writable", start: int, end: "int | None") -> memoryview:
    if isinstance(buffer, (bytes, str)):
        raise TypeError("a writable buffer, such as a bytearray, is required")
    window = memoryview(buffer)[start:end]
    if not len(window):
        raise ValueError("the buffer to read into must hold at least one byte")
    return window
