"""The package around `RPi.GPIO`."""

from sim.host._modules import RPi_GPIO as GPIO

__all__ = ["GPIO"]
