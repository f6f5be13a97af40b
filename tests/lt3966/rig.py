"""A simulated chip behind each kind of bus."""

import errno

import adafruit_tca9548a

from lt3966 import LT3966
from sim.i2c import BusioI2C, Device, I2CBus, MachineI2C, SMBus
from sim.lt3966 import LT3966Model

MULTIPLEXER = 0x70
SETTLE = 0.04  # seconds; longer than soft start and any dimming cycle


def tca_channel(bus):
    Device(bus, MULTIPLEXER)
    return adafruit_tca9548a.TCA9548A(BusioI2C(bus), MULTIPLEXER)[3]


SIMULATED = {
    "machine": MachineI2C,
    "machine-raising": lambda bus: MachineI2C(bus, short_counts=False),
    "machine-always-stops": lambda bus: MachineI2C(bus, ignore_stop=True),
    "busio": BusioI2C,
    "tca9548a": tca_channel,
    "smbus": SMBus,
}


class U2if(BusioI2C):
    """Blinka on a u2if bridge, which has no `probe`."""

    def __init__(self, bus):
        super().__init__(bus, empty_write="dropped")

    @property
    def probe(self):
        raise AttributeError("probe")


class MCP2221(SMBus):
    """Its kernel driver, like the CP2112's, takes one message, or a write and then a read."""

    def i2c_rdwr(self, *messages):
        if [message.flags for message in messages] not in ([0], [1], [0, 1]):
            raise OSError(errno.EOPNOTSUPP, "Operation not supported")
        super().i2c_rdwr(*messages)


QUIRKY = {
    "teensy": lambda bus: MachineI2C(bus, hides_last_nack=True),
    "esp-idf": lambda bus: MachineI2C(bus, ignore_stop=True, hides_every_nack=True),
    "alif": lambda bus: MachineI2C(bus, refuses_no_stop=ValueError),
    "zephyr": lambda bus: MachineI2C(bus, refuses_no_stop=OSError),
    "rp2": lambda bus: MachineI2C(bus, stops_on_nack=True),
    "beaglebone": lambda bus: SMBus(bus, empty_write="refused"),
    "pi5": lambda bus: SMBus(bus, empty_write="padded"),
    "u2if": U2if,
    "mcp2221": MCP2221,
}
EVERY_KIND = SIMULATED | QUIRKY
HIDES_NACKS = ("teensy", "esp-idf")
ONE_STOP = ("machine", "machine-raising", "smbus", "real-smbus2")
ONE_STOP += ("teensy", "rp2", "beaglebone", "pi5")


class Rig:
    def __init__(self, clock, kind, make_i2c=None, address=0x5F, **model):
        self.clock = clock
        self.kind = kind
        self.bus = I2CBus(clock)
        self.chip = LT3966Model(self.bus, address, **model)
        self.i2c = (make_i2c or EVERY_KIND[kind])(self.bus)

    def attach(self, **options):
        """A driver on the chip, with the trace emptied."""
        led = LT3966(self.i2c, self.chip.address, **options)
        self.bus.trace.clear()
        return led

    def settle(self):
        self.clock.sleep(SETTLE)

    def messages(self):
        return [message for message in self.bus.trace if message.address != MULTIPLEXER]

    def writes(self):
        """The (register, value) of each frame that a chip accepted."""
        return [
            tuple(message.data[:2])
            for message in self.messages()
            if not message.read and len(message.data) == 3 and all(message.acks)
        ]

    def reads(self):
        return sum(message.read for message in self.messages())

    def stops(self):
        return sum(message.stop for message in self.messages())

    def spoil(self, byte, **how):
        """Spoil a byte of the next transfer, counting from its address."""
        self.bus.inject(byte + (2 if self.kind == "tca9548a" else 0), **how)

    def is_free(self):
        trunk = self.i2c.tca.i2c if self.kind == "tca9548a" else self.i2c
        locked = getattr(trunk, "locked", False) or getattr(trunk, "_locked", False)
        return not self.bus.held and not locked

    def watch(self, index=0):
        """A list that gains (duty, current) as programmed, now and at each commit."""
        channel = self.chip.channels[index]
        states = []

        def note():
            states.append((channel.programmed_duty, channel.programmed_current))

        note()
        self.chip.watch_commits(note)
        return states
