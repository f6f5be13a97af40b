"""MicroPython: light a PT4112, and restart it after a fault.

ITS FAULT PIN SWINGS UP TO 25 V. Pin 12 must be on a level shifter's output, never on Fault itself.
"""

import time

from machine import PWM, Pin

from ledctl.pt4112 import PT4112

pwm = PWM(Pin(10), freq=200, duty_u16=0)
with PT4112(pwm, enable=Pin(11), fault=Pin(12), fault_inverted=True) as light:
    light.brightness = 0.5
    while True:
        faults = light.faults
        if faults:
            print(", ".join(faults), "- reset:", light.reset())
        time.sleep(1)
