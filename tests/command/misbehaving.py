"""Chips that each break one thing that the bring-up check tests."""

from sim.lt3966 import LT3966Model

GLBCFG, WDTFLAG, WDTEN = 0x00, 0x80, 0x40
STATS = (0x10, 0x20, 0x30, 0x40)


class WrongID(LT3966Model):
    def on_register_read(self, register):
        return 0x97 if register == 0xFE else super().on_register_read(register)


class SometimesWrongPEC(LT3966Model):
    sent = 0

    def on_read(self):
        self.sent += 1
        return super().on_read() ^ (self.sent % 200 == 0)


def stuck_low(address, bit):
    class StuckBit(LT3966Model):
        def on_register_read(self, register):
            return super().on_register_read(register) & ~(bit if register == address else 0)

    return StuckBit


def measuring(wrong_target, change):
    class WrongADC(LT3966Model):
        def on_sample(self, target):
            code = super().on_sample(target)
            return change(code) if target == wrong_target else code

    return WrongADC


class WanderingSupply(LT3966Model):
    conversions = 0

    def on_sample(self, target):
        self.conversions += 1
        return super().on_sample(target) + (20 * (self.conversions % 2) if target == 0 else 0)


def miswriting(registers, change):
    class Miswrites(LT3966Model):
        def on_commit(self, writes):
            super().on_commit(
                {at: change(value) if at in registers else value for at, value in writes.items()}
            )

    return Miswrites


OneClears = miswriting(STATS, lambda value: value ^ 0x0F)
AnyWriteClears = miswriting(STATS, lambda value: value & 0xF0)
ZeroKeeps = miswriting(STATS, lambda value: value | 0x0F)
IgnoresOffBits = miswriting([GLBCFG], lambda value: value & 0xF0)


class OneSets(LT3966Model):
    def __init__(self, *at, **options):
        super().__init__(*at, **options)
        self.ones = {}

    def on_commit(self, writes):
        super().on_commit(writes)
        self.ones.update({at: value & 0x0F for at, value in writes.items() if at in STATS})

    def on_register_read(self, register):
        return super().on_register_read(register) | self.ones.get(register, 0)


class HighBitsInDIMH(LT3966Model):
    def __init__(self, *at, **options):
        super().__init__(*at, dim_layout="dimh-left", **options)


class IgnoresSync(LT3966Model):
    def on_sync(self):
        pass


class DeafToBroadcasts(LT3966Model):
    def on_address(self, address, read):
        return address != 0x0C and super().on_address(address, read)


class NeverResets(LT3966Model):
    def on_watchdog(self):
        pass


ResetsWithoutFlag = stuck_low(GLBCFG, WDTFLAG)


class OtherPowerOnValues(LT3966Model):
    def on_watchdog(self):
        super().on_watchdog()
        self.on_commit({0x32: 0xE0})


class FlagStays(LT3966Model):
    flag = 0

    def on_watchdog(self):
        super().on_watchdog()
        self.flag = WDTFLAG

    def on_register_read(self, register):
        return super().on_register_read(register) | (self.flag if register == GLBCFG else 0)


class FlagsWithoutReset(FlagStays):
    def on_watchdog(self):
        self.flag = WDTFLAG

    def on_commit(self, writes):
        super().on_commit(writes)
        if GLBCFG in writes and not writes[GLBCFG] & WDTEN:
            self.flag = 0
