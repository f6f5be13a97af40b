"""Buses, a PWM and a pin that do next to nothing, and allocate nothing."""

ADDRESS = 0x5F


def crc(byte: int) -> int:
    for _ in range(8):
        byte = (byte << 1 ^ 0x107) if byte & 0x80 else byte << 1
    return byte


class _Bus:
    """Answers reads as an LT3966 that has just been powered."""

    def __init__(self) -> None:
        self.power_cycle()
        self._pecs = bytes([crc(crc(ADDRESS << 1 | 1) ^ value) for value in range(256)])
        self.sent = b""

    def power_cycle(self) -> None:
        self.registers = bytearray(256)
        self.registers[0xFD:] = b"\x03\x96\x60"
        for bank in (0x10, 0x20, 0x30, 0x40):
            self.registers[bank + 1] = 0x01
            self.registers[bank + 4] = 0xFF

    def readfrom_into(self, address: int, reply: bytearray) -> None:
        reply[0] = self.registers[self.sent[0]]
        reply[1] = self._pecs[reply[0]]


class MachineBus(_Bus):
    def writeto(self, address: int, data: bytearray, stop: bool = True) -> int:
        self.sent = data
        return len(data)


class RememberingBus(_Bus):
    """For programs that read back what they wrote."""

    def writeto(self, address: int, data: bytearray, stop: bool = True) -> int:
        if len(data) == 3:
            self.registers[data[0]] = data[1]
        self.sent = data
        return len(data)


class BusioBus(_Bus):
    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: bytearray, *, start: int = 0, end: int = 0) -> int:
        self.sent = data
        return len(data)

    def writeto_then_readfrom(
        self, address: int, data: bytearray, reply: bytearray, **slices: int
    ) -> None:
        self.sent = data
        self.readfrom_into(address, reply)


class PWM:
    def __init__(self) -> None:
        self.level = 0

    def freq(self) -> int:
        return 200

    def duty_u16(self, level: int = -1) -> int:
        if level >= 0:
            self.level = level
        return self.level


class Pin:
    IN, OUT, PULL_UP = range(3)

    def init(self, mode: int, pull: int = 0, value: int = 0) -> None:
        pass

    def value(self, level: int = 1) -> int:
        return 1
