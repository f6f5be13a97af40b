"""MicroPython on a Pico: a light that breathes from a timer, until a button puts it out.

An HT7945 is on GP13 and GP14, and the button goes from GP12 to ground.
"""

import time

from machine import PWM, Pin, Timer

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945

with HT7945(PWM(Pin(13), freq=2000, duty_u16=0), enable=Pin(14)) as light:
    fader = Fader(light)
    button = Pin(12, Pin.IN, Pin.PULL_UP)
    button.irq(lambda pin: light.deinit(), Pin.IRQ_FALLING)
    timer = Timer(period=10, callback=lambda timer: fader.update())
    try:
        brightness = 1.0
        while light.enabled:
            fader.start(brightness, seconds=1)
            time.sleep(1.1)  # or any other work
            brightness = 0.2 if brightness == 1 else 1.0
    finally:
        timer.deinit()
