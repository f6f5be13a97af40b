"""CircuitPython: red, green, blue and white strings, mixed through the adafruit_rgbled library."""

import time

import board
import busio
from adafruit_rgbled import RGBLED

from lt3966 import LT3966

led = LT3966(busio.I2C(board.GP1, board.GP0), clock=2_000_000)
red, green, blue, white = led.channels
rgb = RGBLED(red, green, blue)  # a channel stands in for a PWMOut


def show(color: "tuple[int, int, int]") -> None:
    """The white string supplies what the three colours have in common."""
    common = min(color)
    with led.batch():
        rgb.color = tuple(part - common for part in color)
        white.duty_cycle = common * 257


with led:
    for color in ((255, 0, 0), (255, 153, 51), (0, 102, 255), (255, 255, 255)):
        show(color)
        time.sleep(1)
