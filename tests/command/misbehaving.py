"""Chips that each break one thing that the bring-up check tests."""

from sim.lt3966 import LT3966Model
from tests.sim.lt3966_rig import pec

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


def built_with(**options):
    return lambda *at, **more: LT3966Model(*at, **options, **more)


class ADCNeverWaits(LT3966Model):
    """In automatic mode, it samples a dark channel too."""

    def on_register_read(self, register):
        if 0x55 <= register <= 0x5C and super().on_register_read(0x50) & 0x40:
            return self.on_sample(register - 0x51)
        return super().on_register_read(register)


def dim_as(change, **options):
    """A chip whose generators see `change(DIMH, DIML)`, while its registers read as written."""

    class OtherDIM(LT3966Model):
        def __init__(self, *at):
            self.written = {}
            super().__init__(*at, **options)

        def on_commit(self, writes):
            seen = dict(writes)
            for dimh in {at & ~1 for at in writes if at & 0x0F in (2, 3)}:
                self.written.update({at: writes[at] for at in (dimh, dimh + 1) if at in writes})
                pair = (self.written.get(at, 0) for at in (dimh, dimh + 1))
                seen[dimh], seen[dimh + 1] = change(*pair)
            super().on_commit(seen)

        def on_register_read(self, register):
            return self.written.get(register, super().on_register_read(register))

    return OtherDIM


class Eavesdropper(LT3966Model):
    """Keeps the bytes of each write to it since the last STOP."""

    messages = ()
    addressed = False

    def on_address(self, address, read):
        self.addressed = address == self.address and not read
        if self.addressed:
            self.messages = [*self.messages, []]
        return super().on_address(address, read)

    def on_write(self, byte):
        if self.addressed:
            self.messages[-1].append(byte)
        return super().on_write(byte)

    def on_stop(self):
        super().on_stop()
        self.messages = ()

    def frames(self):
        return [message for message in self.messages if len(message) == 3]

    def right_pec(self, message):
        return pec(self.address << 1, *message[:2])


class IgnoresPEC(Eavesdropper):
    def on_write(self, byte):
        if self.addressed and len(self.messages[-1]) == 2:
            byte = self.right_pec(self.messages[-1])
        return super().on_write(byte)


class BadPECDropsAll(Eavesdropper):
    def on_commit(self, writes):
        if all(frame[2] == self.right_pec(frame) for frame in self.frames()):
            super().on_commit(writes)


class FirstWriteWins(Eavesdropper):
    def on_commit(self, writes):
        first = {register: value for register, value, _ in reversed(self.frames())}
        super().on_commit({at: first.get(at, value) for at, value in writes.items()})


class ActsBeforeTheStop(Eavesdropper):
    def on_start(self):
        if self.frames():
            self.on_stop()
        super().on_start()


class StoresTheBroadcastByte(LT3966Model):
    broadcast = False

    def on_address(self, address, read):
        self.broadcast = address == 0x0C
        return super().on_address(address, read)

    def on_write(self, byte):
        if self.broadcast:
            self.on_commit({0x44: byte})
        return super().on_write(byte)


def upset_by_rewriting(registers, upset):
    class Upset(LT3966Model):
        def on_commit(self, writes):
            if any(writes.get(at) == self.peek(at) for at in registers):
                upset(self)
            super().on_commit(writes)

    return Upset


def toggle_off_bits(chip):
    """Which starts a soft start, and ends a latch-off."""
    held = chip.peek(GLBCFG)
    for value in (held | 0x0F, held):
        LT3966Model.on_commit(chip, {GLBCFG: value})


class Forgetful(LT3966Model):
    forgets = 0

    def on_commit(self, writes):
        if self.forgets and writes:
            self.forgets -= 1
        else:
            super().on_commit(writes)
