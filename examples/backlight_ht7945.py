"""MicroPython: an HT7945 that breathes under asyncio."""

import asyncio

from machine import PWM, Pin

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945


async def breathe(fader: Fader) -> None:
    while True:
        for brightness in (1.0, 0.2):
            fader.start(brightness, seconds=1)
            await fader.wait()


with HT7945(PWM(Pin(13), freq=2000, duty_u16=0), enable=Pin(14)) as light:
    asyncio.run(breathe(Fader(light)))
