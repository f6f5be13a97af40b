"""A simulated LT3966 driven by raw bus calls, with numbers taken straight from its datasheet."""

from sim.clock import Clock
from sim.i2c import I2CBus
from sim.lt3966 import LT3966Model

GLBCFG, STAT1, CFG1, DIM1H, DIM1L, ADIM1 = 0x00, 0x10, 0x11, 0x12, 0x13, 0x14
ADCCFG, VIN, EXT1, EXT2, VFB1, ILED1 = 0x50, 0x51, 0x53, 0x54, 0x55, 0x56
OC, SHORT, OPEN, OVFB = 8, 4, 2, 1


def pec(*message):
    crc = 0
    for byte in message:
        for shift in range(7, -1, -1):
            feedback = (crc >> 7 ^ byte >> shift) & 1
            crc = crc << 1 & 0xFF ^ 0x07 * feedback
    return crc


class Rig:
    def __init__(self, address=0x5F, bus=None, model=LT3966Model, **options):
        self.bus = bus or I2CBus(Clock())
        self.clock = self.bus.clock
        self.sleep = self.clock.sleep
        self.chip = model(self.bus, address, **options)
        self.channel = self.chip.channels[0]

    def send(self, *message):
        self.bus.start()
        return [self.bus.write(byte) for byte in message]

    def frame(self, register, value):
        message = (self.chip.address << 1, register, value)
        return self.send(*message, pec(*message))

    def write(self, *pairs):
        """Write register, value, register, value... under one STOP."""
        for register, value in zip(pairs[::2], pairs[1::2]):
            assert all(self.frame(register, value))
        self.bus.stop()

    def read(self, register):
        address = self.chip.address << 1
        assert all(self.send(address, register) + self.send(address | 1))
        value, check = self.bus.read(True), self.bus.read(False)
        self.bus.stop()
        assert check == pec(address | 1, value)
        return value

    def answers(self):
        (ack,) = self.send(self.chip.address << 1)
        self.bus.stop()
        return ack

    def sync(self):
        assert self.send(0x18) == [True]
        self.bus.stop()

    def alert_response(self):
        address = self.bus.read(False) >> 1 if self.send(0x19) == [True] else None
        self.bus.stop()
        return address

    def events(self, kind):
        return [event.text for event in self.chip.events if event.kind == kind]
