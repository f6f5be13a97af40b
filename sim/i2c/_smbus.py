"""The bus as smbus2 shows it on a Raspberry Pi."""

from errno import EBADF, EINVAL, EOPNOTSUPP

from sim.i2c._device import check_address
from sim.i2c._quirks import Sender
from sim.i2c._transfer import abort, receive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from sim.i2c._bus import I2CBus

_EREMOTEIO = 121  # Linux's errno for a NACK; other systems have no such name
_I2C_M_RD = 1
_MOST_MESSAGES = 42
_LONGEST_BLOCK = 32


class SMBus:
    """`smbus2.SMBus`. The first NACK ends a call with a STOP and an `OSError`.

    `force` is accepted and has no effect, as no kernel driver owns a simulated device.
    """

    def __init__(
        self, bus: "I2CBus", *, empty_write: str = "sent", hides_last_nack: bool = False
    ) -> None:
        self._bus = bus
        self._sender = Sender(bus, empty_write, hides_last_nack)
        self._closed = False

    def close(self) -> None:
        self._closed = True

    def __enter__(self) -> "SMBus":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def i2c_rdwr(self, *i2c_msgs: "Any") -> None:
        """Send `smbus2.i2c_msg` objects, joined by repeated STARTs, under one STOP."""
        if not 1 <= len(i2c_msgs) <= _MOST_MESSAGES:
            raise OSError(EINVAL, f"i2c_rdwr takes 1 to 42 messages, not {len(i2c_msgs)}")
        last = i2c_msgs[-1]
        for message in i2c_msgs[:-1]:
            check_address(message.addr)
            if message.flags & _I2C_M_RD:
                raise OSError(EOPNOTSUPP, "a Raspberry Pi allows one read, as the last message")
        check_address(last.addr)
        reading = last.flags & _I2C_M_RD
        for message in i2c_msgs[:-1] if reading else i2c_msgs:
            self._write(message.addr, message.buf[: message.len])
        if reading:
            for index, byte in enumerate(self._read(last.addr, last.len)):
                last.buf[index] = byte
        self._bus.stop()

    def write_quick(self, i2c_addr: int, force: "bool | None" = None) -> None:
        self._command(i2c_addr, [])

    def read_byte(self, i2c_addr: int, force: "bool | None" = None) -> int:
        return self._read(i2c_addr, 1)[0]

    def write_byte(self, i2c_addr: int, value: int, force: "bool | None" = None) -> None:
        self._command(i2c_addr, [value])

    def read_byte_data(self, i2c_addr: int, register: int, force: "bool | None" = None) -> int:
        return self.read_i2c_block_data(i2c_addr, register, 1)[0]

    def write_byte_data(
        self, i2c_addr: int, register: int, value: int, force: "bool | None" = None
    ) -> None:
        self._command(i2c_addr, [register, value])

    def read_word_data(self, i2c_addr: int, register: int, force: "bool | None" = None) -> int:
        low, high = self.read_i2c_block_data(i2c_addr, register, 2)
        return high << 8 | low

    def write_word_data(
        self, i2c_addr: int, register: int, value: int, force: "bool | None" = None
    ) -> None:
        self._command(i2c_addr, [register, value & 0xFF, value >> 8])

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int, force: "bool | None" = None
    ) -> "list[int]":
        _check_block(length)
        self._write(i2c_addr, bytes([register]))
        return list(self._read(i2c_addr, length))

    def write_i2c_block_data(
        self, i2c_addr: int, register: int, data: "Sequence[int]", force: "bool | None" = None
    ) -> None:
        _check_block(len(data))
        self._command(i2c_addr, [register] + list(data))

    def _command(self, address: int, data: "list[int]") -> None:
        self._write(address, bytes(data))
        self._bus.stop()

    def _write(self, address: int, data: bytes) -> None:
        if self._closed:
            raise _closed()
        if self._sender.send(address, data) < len(data):
            raise abort(self._bus, _EREMOTEIO, address)

    def _read(self, address: int, length: int) -> bytearray:
        if self._closed:
            raise _closed()
        buffer = bytearray(length)
        if not receive(self._bus, address, buffer):
            raise abort(self._bus, _EREMOTEIO, address)
        self._bus.stop()
        return buffer


def _closed() -> OSError:
    return OSError(EBADF, "this SMBus is closed")


def _check_block(length: int) -> None:
    if not 0 <= length <= _LONGEST_BLOCK:
        raise ValueError(f"a block holds at most 32 bytes, not {length}")
