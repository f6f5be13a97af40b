"""The plain way, as the vendor's library goes about it: a bitwise CRC, and both DIM registers."""

from idle import ADDRESS, crc


class PlainChannel:
    def __init__(self, i2c: object) -> None:
        self._i2c = i2c
        self._frame = bytearray(3)

    def _write(self, register: int, value: int) -> None:
        frame = self._frame
        frame[0] = register
        frame[1] = value
        frame[2] = crc(crc(crc(ADDRESS << 1) ^ register) ^ value)
        self._i2c.writeto(ADDRESS, frame)

    def _set_duty(self, duty: int) -> None:
        level = duty >> 3
        self._write(0x12, 0xE0 | level & 0x1F)
        self._write(0x13, level >> 5)

    duty_cycle = property(None, _set_duty)
