"""Pins and PWM outputs, with CircuitPython's and MicroPython's interfaces.

This is also the home of what a pin does on every platform: its hardware, its names, the board's
rules for it, its PWM timer, and the buttons and voltages that are applied to it.
"""

from sim.pins._circuitpython import DigitalInOut, Direction, DriveMode, Pull, PWMOut
from sim.pins._machine import PWM, Pin

__all__ = ["PWM", "DigitalInOut", "Direction", "DriveMode", "PWMOut", "Pin", "Pull"]
