"""CircuitPython: light channel 1 of an LT3966 dimly, for two seconds. Save it as code.py."""

import time

import board
import busio

from lt3966 import LT3966

CLOCK = 2_000_000  # set by the resistor on RT: 47.5k is 2 MHz, 100k 1 MHz, 499k 300 kHz

i2c = busio.I2C(board.GP1, board.GP0)  # a Pico; most boards have board.I2C()
with LT3966(i2c, clock=CLOCK) as led:
    led.channels[0].analog = 25  # a tenth of the full current; a duty alone would pulse all of it
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
