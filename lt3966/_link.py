"""Frames on the wire: PEC, retries and counters."""

from micropython import const

from lt3966._layout import ADCCFG, setting_bits
from lt3966._platform import THREADS, TIMED_OUT
from lt3966.errors import BusError, GarbledError, NoAnswerError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    Retry = Callable[[int], None]

    class Port(Protocol):
        """The two calls of `machine.I2C` that the driver uses."""

        def writeto(self, address: int, data: "bytes | bytearray", stop: bool) -> int: ...
        def readfrom_into(self, address: int, reply: bytearray) -> None: ...


BROADCAST = const(0x0C)  # the datasheet's 0x18 and 0x19
_ID0 = const(0xFD)
_PART_ID = const(0x039660)
_POLYNOMIAL = const(0x107)  # x^8 + x^2 + x + 1
_COUNTER_MASK = const(0x1FFFFFFF)  # counters wrap while they are still small ints
_EINVAL = const(22)

_crc = bytearray(range(256))  # the CRC of each byte alone
for _ in range(8):
    _crc = bytearray([(byte << 1) ^ _POLYNOMIAL if byte & 0x80 else byte << 1 for byte in _crc])


def open_port(i2c: "Any") -> "Any":
    if hasattr(i2c, "readfrom_into") and not hasattr(i2c, "try_lock"):
        return i2c
    if THREADS:
        from lt3966.host._ports import open_port

        return open_port(i2c)
    from lt3966._busio import BusioPort

    return BusioPort(i2c)


class Link:
    """One address on a bus. A failed frame is sent again, and then it is a `BusError`."""

    def __init__(self, i2c: object, address: int, retries: int) -> None:
        self._i2c = i2c
        self._port: Port = open_port(i2c)
        self._address = address
        self._retries = retries
        self._frames = self._errors = self._failures = self._tries_used = 0
        self._written_at = [0] * (ADCCFG + 1)  # for each register, `_frames` at that moment
        self._always_stop = False
        self._frame, self._pointer, self._reply = bytearray(3), bytearray(1), bytearray(2)
        self._write_crc = _crc[address << 1]
        self._read_crc = _crc[address << 1 | 1]  # unlike SMBus, a read's PEC starts afresh here

    def retries(self) -> int:
        return self._retries

    def set_retries(self, retries: int) -> None:
        self._retries = retries

    def has_whole_transfers(self) -> bool:
        """Whether the port reports every NACK, and then sends all frames since the STOP again."""
        return THREADS and getattr(self._port, "whole_transfers", False)

    def counters(self) -> "tuple[int, int, int]":
        return (self._frames, self._errors, self._failures)

    def age(self, register: int) -> int:
        """How many frames ago a register was last written."""
        return (self._frames - self._written_at[register]) & _COUNTER_MASK

    def write_marks(self) -> "list[int]":
        """For each register, a number that changes whenever it is written."""
        return list(self._written_at)

    def aside(self, job: "Callable[[Any, Any], object]", subject: object, value: object) -> object:
        """Do a callback's job, and leave all as the transfer that it interrupts had it."""
        outer = (self._port, self._frame, self._pointer, self._reply, self._tries_used)
        try:
            self._port = open_port(self._i2c)
            self._frame, self._pointer, self._reply = bytearray(3), bytearray(1), bytearray(2)
            return job(subject, value)
        finally:
            self._port, self._frame, self._pointer, self._reply, self._tries_used = outer
            if self._port is self._i2c:  # here a pointer goes ahead of its read
                self.release()

    def write_once(self, register: int, value: int, stop: bool) -> None:
        """One try at a write, which takes effect at the next STOP. Raises what the port does."""
        self._written_at[register] = self._frames = (self._frames + 1) & _COUNTER_MASK
        frame = self._frame
        frame[0] = register
        frame[1] = value
        frame[2] = _crc[_crc[self._write_crc ^ register] ^ value]
        # Some ports report a NACK only by counting short.
        if self._port.writeto(self._address, frame, stop or self._always_stop) != 3:
            raise OSError("NACK")

    def read_once(self, register: int) -> int:
        """One try at a read. The PEC covers the value, but not which register it came from."""
        self._frames = (self._frames + 1) & _COUNTER_MASK
        self._pointer[0] = register
        # Not readfrom_mem_into: it hides a NACK of the pointer.
        if self._port.writeto(self._address, self._pointer, self._always_stop) != 1:
            raise OSError("NACK")
        reply = self._reply
        self._port.readfrom_into(self._address, reply)
        value = reply[0]
        if _crc[self._read_crc ^ value] != reply[1]:
            raise OSError("PEC")
        return value

    def count_failed_try(self) -> None:
        """After an error from one of those two. The next frame has one try less."""
        self._errors = (self._errors + 1) & _COUNTER_MASK
        self._tries_used = 1

    def write(
        self, register: int, value: int, stop: bool, before_retry: "Retry | None" = None
    ) -> None:
        tries = self._tries_used
        self._tries_used = 0
        while True:
            try:
                return self.write_once(register, value, stop)
            except OSError as error:
                tries += 1
                self._failed(tries, error)
            if before_retry:
                before_retry(register)

    def read(self, register: int) -> int:
        tries = self._tries_used
        self._tries_used = 0
        while True:
            try:
                return self.read_once(register)
            except OSError as error:
                tries += 1
                self._failed(tries, error)

    def read_confirmed(self, register: int) -> int:
        """Read until a value comes twice, which a corrupted pointer is unlikely to manage."""
        before = -1
        last = self.read(register)
        for _ in range(self._retries + 2):
            value = self.read(register)
            if value == last or value == before:  # a live fault bit may come and go
                return value
            before = last
            last = value
        raise self.garbled("a register read differently every time")

    def verify(self, register: int, value: int, reads: int) -> None:
        """See a written value in `reads` replies in a row. Some ports hide the NACK of a PEC."""
        rewrites = seen = 0
        while seen < reads:
            seen += 1
            if (self.read(register) ^ value) & setting_bits(register):
                self._errors = (self._errors + 1) & _COUNTER_MASK
                if rewrites == self._retries:
                    raise self.garbled("a write did not read back")
                self.write(register, value, True)
                rewrites += 1
                seen = 0

    def identify(self) -> None:
        """Check the part ID by reads alone: an EEPROM at this address would store a write."""
        try:
            self.read_once(_ID0)
        except ValueError:  # these two are how some ports refuse `stop=False`
            self._always_stop = True
        except OSError as error:
            self._always_stop = _EINVAL in error.args
        part = 0
        try:
            for register in range(_ID0, _ID0 + 3):
                part = part << 8 | self.read_confirmed(register)
        except GarbledError:
            part = -1
        if part != _PART_ID:
            from lt3966._explain import wrong_device

            raise wrong_device(self._address, part)

    def sync(self) -> bool:
        """Broadcast a restart of all dimming cycles. False if no try was seen to be ACKed."""
        for _ in range(self._retries + 1):
            # Some ports cannot send an empty write. That a data byte does no harm is assumed.
            for data in (b"", b"\x00"):
                try:
                    self._port.writeto(BROADCAST, data, True)
                    return True
                except (OSError, ValueError) as error:
                    if TIMED_OUT in error.args:
                        raise self._gave_up(1, error)
        return False

    def release(self) -> None:
        """Free a bus that may still be held, after an error or an interruption."""
        try:
            if hasattr(self._port, "release"):
                self._port.release()
            else:  # a lone pointer byte changes nothing, and brings the STOP
                self._port.writeto(self._address, self._pointer, True)
        except OSError:
            pass

    def garbled(self, evidence: str) -> GarbledError:
        """Count a failure that comes of noise, and give its error."""
        self._failures = (self._failures + 1) & _COUNTER_MASK
        what = "noise at 0x{:02X}: {}".format(self._address, evidence)
        return GarbledError(_advise(what, "; check the pull-ups and wiring, or slow the bus down"))

    def _failed(self, tries: int, cause: Exception) -> None:
        self._errors = (self._errors + 1) & _COUNTER_MASK
        if tries > self._retries:
            self.release()
            raise self._gave_up(tries, cause)

    def _gave_up(self, tries: int, cause: Exception) -> BusError:
        if "PEC" in cause.args:
            return self.garbled("the replies had a wrong PEC")
        self._failures = (self._failures + 1) & _COUNTER_MASK
        if TIMED_OUT in cause.args:  # no other errno means the same on every port
            what = "cannot reach 0x{:02X}: the bus is not free ({})".format(self._address, cause)
            advice = "; check for missing pull-ups, or a device that holds SDA or SCL low"
            return BusError(_advise(what, advice))
        what = "no answer from 0x{:02X} (tries: {}; {})".format(self._address, tries, cause)
        advice = "; check VIN and the EN pin, the ADR straps, SDA and SCL and their pull-ups"
        return NoAnswerError(_advise(what, advice))


def _advise(what: str, advice: str) -> str:
    try:
        return what + advice
    except MemoryError:  # the error matters more
        return what
