"""MicroPython: light channel 1 of an LT3966 dimly, for two seconds. Save it as main.py."""

import time

from machine import I2C, Pin

from lt3966 import LT3966

CLOCK = 2_000_000  # set by the resistor on RT: 47.5k is 2 MHz, 100k 1 MHz, 499k 300 kHz

with LT3966(I2C(0, scl=Pin(1), sda=Pin(0), freq=400_000), clock=CLOCK) as led:
    led.channels[0].analog = 25  # a tenth of the full current; a duty alone would pulse all of it
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
