"""CircuitPython: light channel 1 of an LT3966 at a tenth, for two seconds. Save it as code.py."""

import time

import board

from lt3966 import LT3966

with LT3966(board.I2C()) as led:  # on a board with no default bus: busio.I2C(scl, sda)
    led.channels[0].duty_cycle = 0xFFFF // 10
    time.sleep(2)
