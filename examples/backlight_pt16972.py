"""CircuitPython: fade a PT16972 up, and power-cycle it once if it reports a fault."""

import time

import board
from digitalio import DigitalInOut
from pwmio import PWMOut

from ledctl.fade import Fader
from ledctl.pt16972 import PT16972

light = PT16972(
    PWMOut(board.GP5, frequency=200),
    enable=DigitalInOut(board.GP6),
    led_fault=DigitalInOut(board.GP7),
    chip_fault=DigitalInOut(board.GP8),
    power=DigitalInOut(board.GP18),
    set_ohms=900,
)
with light:
    print(f"{light.full_scale_current * 1000:.0f} mA a string, {light.dimming_ratio:.0f}:1")
    Fader(light).fade(0.8, seconds=1)
    while True:
        faults = light.faults
        if faults:
            outcome = light.reset()
            print(", ".join(faults), "- reset:", outcome)
            if not outcome:
                break
        time.sleep(0.1)
