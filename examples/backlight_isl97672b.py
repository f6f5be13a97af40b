"""CircuitPython: step an ISL97672B down from fully on to its smallest pulse."""

import time

import board
from digitalio import DigitalInOut
from pwmio import PWMOut

from ledctl.isl97672b import ISL97672B

pwm = PWMOut(board.GP15, frequency=200)
enable, flag = DigitalInOut(board.GP16), DigitalInOut(board.GP17)
with ISL97672B(pwm, enable, flag, set_ohms=20_500) as light:
    for duty in (0xFFFF, 0x1000, 0x100, 1):  # 1 is raised to the smallest pulse
        light.duty_cycle = duty
        time.sleep(0.5)
        print(f"{light.average_current * 1000:.4f} mA a string, faults: {light.faults}")
