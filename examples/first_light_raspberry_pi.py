"""Raspberry Pi: light channel 1 of an LT3966 dimly, for two seconds."""

import time

from smbus2 import SMBus

from lt3966 import LT3966

CLOCK = 2_000_000  # set by the resistor on RT: 47.5k is 2 MHz, 100k 1 MHz, 499k 300 kHz

with SMBus(1) as i2c, LT3966(i2c, clock=CLOCK) as led:  # Blinka's board.I2C() works too
    led.channels[0].analog = 25  # a tenth of the full current; a duty alone would pulse all of it
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
