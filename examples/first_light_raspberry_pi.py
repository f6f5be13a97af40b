"""Raspberry Pi: light channel 1 of an LT3966 at a tenth, for two seconds."""

import time

from smbus2 import SMBus

from lt3966 import LT3966

with SMBus(1) as i2c, LT3966(i2c) as led:  # Blinka's board.I2C() works too
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
