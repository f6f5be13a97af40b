"""The bus as MicroPython shows it."""

from errno import EINVAL, EIO, ENODEV

from sim.i2c._quirks import Sender
from sim.i2c._transfer import NO_ANSWER, abort, as_bytes, probe, receive, scan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from sim.i2c._bus import I2CBus
    from sim.i2c._transfer import Readable, Writable


class MachineI2C:
    """`machine.I2C` or `machine.SoftI2C`.

    A NACKed address raises `OSError(errno)`. A NACKed data byte gives a short count, or
    `OSError(EIO)` without `short_counts`. With `ignore_stop` every message ends in a STOP, as on
    some ESP32 builds. With `stops_on_nack` a short count does, as on rp2. `refuses_no_stop` is
    what `stop=False` raises: `ValueError` (or True) as on alif, or `OSError` as on Zephyr.

    Two underscores mark the arguments that boards take only by position: MicroPython has no `/`.
    """

    def __init__(
        self,
        bus: "I2CBus",
        short_counts: bool = True,
        ignore_stop: bool = False,
        errno: int = ENODEV,
        *,
        stops_on_nack: bool = False,
        refuses_no_stop: "bool | type[Exception]" = False,
        empty_write: str = "sent",
        hides_last_nack: bool = False,
        hides_every_nack: bool = False,
    ) -> None:
        self._bus = bus
        self._sender = Sender(bus, empty_write, hides_last_nack, hides_every_nack)
        self._stops_on_nack = stops_on_nack
        self._refuses_no_stop = refuses_no_stop
        self._short_counts = short_counts
        self._ignore_stop = ignore_stop
        self._errno = errno

    def scan(self) -> "list[int]":
        return scan(self._bus)

    def writeto(self, __addr: int, __buf: "Readable", __stop: bool = True) -> int:
        data = as_bytes(__buf)
        if self._refuses_no_stop and not __stop:
            raise self._no_stop_refusal()
        count = self._sender.send(__addr, data)
        if count < len(data):
            if count == NO_ANSWER:
                raise abort(self._bus, self._errno, __addr)
            if not self._short_counts:
                raise abort(self._bus, EIO, __addr)
            if self._stops_on_nack:
                self._bus.stop()
        if __stop or self._ignore_stop:
            self._bus.stop()
        return count

    def writevto(self, __addr: int, __vector: "Iterable[Readable]", __stop: bool = True) -> int:
        return self.writeto(__addr, b"".join([as_bytes(part) for part in __vector]), __stop)

    def readfrom_into(self, __addr: int, __buf: "Writable", __stop: bool = True) -> None:
        if isinstance(__buf, (bytes, list, str)):
            raise TypeError("a writable buffer, such as a bytearray, is required")
        if self._refuses_no_stop and not __stop:
            raise self._no_stop_refusal()
        if not receive(self._bus, __addr, __buf):
            raise abort(self._bus, self._errno, __addr)
        if __stop or self._ignore_stop:
            self._bus.stop()

    def readfrom(self, __addr: int, __nbytes: int, __stop: bool = True) -> bytes:
        buffer = bytearray(__nbytes)
        self.readfrom_into(__addr, buffer, __stop)
        return bytes(buffer)

    def readfrom_mem_into(
        self, addr: int, memaddr: int, buf: "Writable", *, addrsize: int = 8
    ) -> None:
        """A NACKed `memaddr` raises nothing, where counts are short, and leaves `buf` as it was."""
        pointer = _pointer(memaddr, addrsize)
        if self.writeto(addr, pointer, bool(self._refuses_no_stop)) == len(pointer):
            self.readfrom_into(addr, buf)
        else:
            probe(self._bus, addr)  # an empty write is how MicroPython gets its STOP

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        buffer = bytearray(nbytes)
        self.readfrom_mem_into(addr, memaddr, buffer, addrsize=addrsize)
        return bytes(buffer)

    def writeto_mem(self, addr: int, memaddr: int, buf: "Readable", *, addrsize: int = 8) -> None:
        """Returns no count, so a NACKed data byte goes unnoticed where counts are short."""
        self.writevto(addr, (_pointer(memaddr, addrsize), buf))

    def _no_stop_refusal(self) -> Exception:
        if self._refuses_no_stop is OSError:
            return OSError(EINVAL, "this port ends every message with a STOP")
        return ValueError("this port ends every message with a STOP")


def _pointer(memaddr: int, addrsize: int) -> bytes:
    if addrsize not in (8, 16, 24, 32):
        raise ValueError(f"addrsize must be 8, 16, 24 or 32, not {addrsize}")
    return (memaddr & (1 << addrsize) - 1).to_bytes(addrsize // 8, "big")
