"""MicroPython: light channel 1 of an LT3966 at a tenth, for two seconds. Save it as main.py."""

import time

from machine import I2C, Pin

from lt3966 import LT3966

with LT3966(I2C(0, scl=Pin(1), sda=Pin(0), freq=400_000)) as led:
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
