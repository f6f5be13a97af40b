"""MicroPython: a wave of light along every LT3966 on the bus, up to eight, dimming in step."""

import math
import time

from machine import I2C, Pin

from ledctl.curve import duty_for
from lt3966 import LT3966, multi

i2c = I2C(0, scl=Pin(1), sda=Pin(0), freq=400_000)
chips = [LT3966(i2c, address, clock=2_000_000) for address in multi.find(i2c)]
print("found", *[hex(chip.address) for chip in chips])

for chip in chips:
    for channel in chip.channels:
        channel.resolution = 12
multi.sync(i2c)  # they stay in step only if their SYNC pins share one clock

step = 0
while True:
    for place, chip in enumerate(chips):
        with chip.batch():
            for channel in chip.channels:
                angle = (step - 4 * place - channel.number) * math.pi / 16
                # Short of fully on, which would cost the channel its phase.
                channel.duty_cycle = duty_for(0.5 + 0.4 * math.sin(angle))
    step = (step + 1) % 32
    time.sleep_ms(40)
