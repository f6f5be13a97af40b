"""Chips that each break one thing that the bring-up check tests."""

from sim.lt3966 import LT3966Model


class WrongID(LT3966Model):
    def _read(self, register):
        return 0x97 if register == 0xFE else super()._read(register)


class SometimesWrongPEC(LT3966Model):
    sent = 0

    def on_read(self):
        self.sent += 1
        return super().on_read() ^ (self.sent % 200 == 0)


def stuck_low(address, bit):
    class StuckBit(LT3966Model):
        def _read(self, register):
            return super()._read(register) & ~(bit if register == address else 0)

    return StuckBit


def measuring(wrong_target, change):
    class WrongADC(LT3966Model):
        def _measure(self, target):
            code = super()._measure(target)
            return change(code) if target == wrong_target else code

    return WrongADC


class WanderingSupply(LT3966Model):
    conversions = 0

    def _measure(self, target):
        self.conversions += 1
        return super()._measure(target) + (20 * (self.conversions % 2) if target == 0 else 0)


class OneSets(LT3966Model):
    def _decode_status(self, value):
        return value & 15, value & 15


class OneClears(LT3966Model):
    def _decode_status(self, value):
        return ~value & 15, 0


class AnyWriteClears(LT3966Model):
    def _decode_status(self, value):
        return 0, 0


class ZeroKeeps(LT3966Model):
    def _decode_status(self, value):
        return 15, 0


class HighBitsInDIMH(LT3966Model):
    def _decode_dim(self, dimh, diml):
        return dimh >> 5, (dimh & 0x1F) << 8 | diml


class IgnoresSync(LT3966Model):
    def _synchronize(self):
        pass


class DeafToBroadcasts(LT3966Model):
    def on_address(self, address, read):
        return address != 0x0C and super().on_address(address, read)


class NeverResets(LT3966Model):
    def _watchdog_expired(self):
        pass


class ResetsWithoutFlag(LT3966Model):
    def _watchdog_expired(self):
        self._reset()


class FlagsWithoutReset(LT3966Model):
    def _watchdog_expired(self):
        self._registers[0x00] |= 0x80


class OtherPowerOnValues(LT3966Model):
    def _watchdog_expired(self):
        super()._watchdog_expired()
        self._registers[0x32] = 0xE0


class FlagStays(LT3966Model):
    def _write_global(self, value):
        flag = self._registers[0x00] & 0x80
        super()._write_global(value)
        self._registers[0x00] |= flag


class IgnoresOffBits(LT3966Model):
    def _write_global(self, value):
        super()._write_global(value & 0xF0)
