"""MicroPython on a Pico: a warm string on CH1 and a cold one on CH2, as one lamp."""

import time

from machine import I2C, Pin

from ledctl.fade import Fader
from ledctl.group import Group
from lt3966 import LT3966


def white(coldness: float) -> "tuple[float, float]":
    """The shares add up to 1, so that the lamp is as bright at every colour."""
    return (1 - coldness, coldness)


with LT3966(I2C(0, scl=Pin(1), sda=Pin(0), freq=400_000), clock=2_000_000) as led:
    lamp = Group(led.channels[:2])
    lamp.mix = white(0)
    fader = Fader(lamp)

    fader.fade(0.8, seconds=1)  # dawn
    fader.fade(0.8, seconds=2, mix=white(1))  # towards noon
    fader.fade(0.5, seconds=1, mix=white(0.25))  # evening
    time.sleep(1)
    fader.fade(0, seconds=1)  # out, in the same colour
