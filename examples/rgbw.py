"""CircuitPython: red, green, blue and white strings, on a supply that is too weak for all four."""

import time

import board
import busio

from ledctl.group import Group
from lt3966 import LT3966


def rgbw(color: "tuple[int, int, int]") -> "list[float]":
    """The white string supplies what the three colours have in common."""
    white = min(color)
    return [(part - white) / 255 for part in color] + [white / 255]


led = LT3966(busio.I2C(board.GP1, board.GP0), clock=2_000_000)
with Group(led.channels, limit=1.5) as lamp:  # never more than one and a half strings fully on
    for color in ((255, 0, 0), (255, 153, 51), (0, 102, 255), (255, 255, 255)):
        lamp.mix = rgbw(color)
        lamp.duty_cycle = 0xFFFF
        time.sleep(1)
