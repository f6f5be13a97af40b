"""The two LT3966 drivers, and a simulated chip for either."""

import lt3966
from lt3966 import basic
from tests.lt3966.rig import Rig

DRIVERS = {"full": lt3966, "basic": basic}
PORTS = ("machine", "machine-raising", "busio", "teensy", "esp-idf", "alif", "zephyr", "rp2")
BANKS = (0x10, 0x20, 0x30, 0x40)
BIT = 1 / 400_000


class Setup(Rig):
    def __init__(self, driver, clock, kind, **model):
        super().__init__(clock, kind, **model)
        self.driver = driver
        self.light = self.chip.channels[0]

    def attach(self, **options):
        options = {"clock": 2_000_000, "sense_ohms": 0.33, **options}
        led = self.driver.LT3966(self.i2c, self.chip.address, **options)
        self.bus.trace.clear()
        return led

    def settings(self):
        """What the chip holds, without WDTFLAG and the faults."""
        held = {0x00: self.chip.peek(0x00) & 0x7F}
        for bank in BANKS:
            held[bank] = self.chip.peek(bank) & 0xF0
            held.update({at: self.chip.peek(at) for at in range(bank + 1, bank + 5)})
        return held

    def duties(self):
        return [light.programmed_duty for light in self.chip.channels]


def serve(led):
    """The full driver checks one setting in each call, so this is enough for all of them."""
    return any([led.service() for _ in range(25)])  # noqa: C419
