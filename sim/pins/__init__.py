"""The host's pins and PWM outputs, with CircuitPython's and MicroPython's interfaces."""

from sim.pins._circuitpython import DigitalInOut, Direction, DriveMode, Pull, PWMOut
from sim.pins._machine import PWM, Pin

__all__ = ["PWM", "DigitalInOut", "Direction", "DriveMode", "PWMOut", "Pin", "Pull"]
