"""CircuitPython: light channel 1 of an LT3966 at a tenth, for two seconds. Save it as code.py."""

import time

import board
import busio

from lt3966 import LT3966

with LT3966(busio.I2C(board.GP1, board.GP0)) as led:  # a Pico; most boards have board.I2C()
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
