"""Frames on the wire: PEC, retries and counters."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_POLYNOMIAL = const(0x107)  # x^8 + x^2 + x + 1
_COUNTER_MASK = const(0x1FFFFFFF)  # counters wrap while they are still small ints

_crc = bytearray(range(256))  # the CRC of each byte alone
for _ in range(8):
    _crc = bytearray([value << 1 ^ _POLYNOMIAL if value & 0x80 else value << 1 for value in _crc])


def load(module: str) -> "Any":
    """One of this package's optional modules, which take memory only once they are used."""
    return __import__("lt3966." + module, None, None, ["*"])


def explain() -> "Any":
    """The error messages."""
    return load("_explain")


class Link:
    """One address on a bus. `port` has the `writeto` and `readfrom_into` of `machine.I2C`."""

    def __init__(self, i2c: "Any", address: int, retries: int) -> None:
        self.port = i2c
        if hasattr(i2c, "try_lock"):
            self.port = load("_busio").Port(i2c)
        elif hasattr(i2c, "i2c_rdwr"):
            self.port = load("host._smbus").Port(i2c)
        elif not hasattr(i2c, "readfrom_into"):
            raise explain().not_a_bus(i2c)
        self.address = address
        self.retries = retries
        self.reads = self.writes = self.errors = self.failures = 0
        self.in_doubt = False  # the chip may not hold what was sent to it
        self._frame = bytearray(3)
        self._pointer = bytearray(1)
        self._reply = bytearray(2)
        self._write_crc = _crc[address << 1]

    def write(self, register: int, value: int, stop: bool) -> None:
        """Write one register. It takes effect at the next STOP."""
        frame = self._frame
        frame[0] = register
        frame[1] = value
        frame[2] = _crc[_crc[self._write_crc ^ register] ^ value]
        if not (self.retries and self._first_try(stop)):
            self._insist(stop)

    def _first_try(self, stop: bool) -> bool:
        """Apart from the rest, because `except ... as` puts a call's frame on the heap."""
        self.writes = self.writes + 1 & _COUNTER_MASK
        try:
            # Some ports report a NACK only by counting short.
            if self.port.writeto(self.address, self._frame, stop) == 3:
                return True
        except OSError:
            pass
        self.errors = self.errors + 1 & _COUNTER_MASK
        return False

    def _insist(self, stop: bool) -> None:
        tries = 2 if self.retries else 1
        while True:
            self.writes = self.writes + 1 & _COUNTER_MASK
            try:
                if self.port.writeto(self.address, self._frame, stop) == 3:
                    return
                raise OSError("NACK")
            except OSError as error:
                self.failed(tries, error)
            tries += 1

    def read(self, register: int) -> int:
        """Read one register. The PEC covers the value, but not which register it came from."""
        self._pointer[0] = register
        reply = self._reply
        tries = 0
        try:
            while True:
                self.reads = self.reads + 1 & _COUNTER_MASK
                tries += 1
                try:
                    # Not readfrom_mem_into: it hides a NACK of the pointer.
                    if self.port.writeto(self.address, self._pointer, False) != 1:
                        raise OSError("NACK")
                    self.port.readfrom_into(self.address, reply)
                except OSError as error:
                    self.failed(tries, error)
                    continue
                # Unlike SMBus, the PEC of a read starts afresh at the read address.
                if _crc[_crc[self.address << 1 | 1] ^ reply[0]] == reply[1]:
                    return reply[0]
                self.failed(tries, None)
        except BaseException:
            self.release()
            raise

    def read_confirmed(self, register: int) -> int:
        """Read until a value comes twice, which a corrupted pointer is unlikely to manage."""
        before = -1
        last = self.read(register)
        for _ in range(self.retries + 2):
            value = self.read(register)
            if value == last or value == before:  # a live fault bit may come and go
                return value
            before = last
            last = value
        self.failures = self.failures + 1 & _COUNTER_MASK
        raise explain().unsteady(self.address, register)

    def identify(self) -> None:
        """Check the part ID by reads alone: an EEPROM at this address would store a write."""
        try:
            part = 0
            for register in range(0xFD, 0x100):
                part = part << 8 | self.read_confirmed(register)
        except OSError as error:
            raise explain().wrong_device(self.address, error)
        if part != 0x039660:
            raise explain().wrong_device(self.address, part)

    def release(self) -> None:
        """Give a bus that may still be held its STOP. A lone pointer byte changes nothing."""
        try:
            self.port.writeto(self.address, self._pointer, True)
        except OSError:
            pass

    def failed(self, tries: int, error: "OSError | None") -> None:
        """Count a failed try, and give up if it was the last. No `error` means a wrong PEC."""
        self.errors = self.errors + 1 & _COUNTER_MASK
        if tries > self.retries:
            self.failures = self.failures + 1 & _COUNTER_MASK
            self.in_doubt = True
            raise explain().gave_up(self.address, tries, error)
