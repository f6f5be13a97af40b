"""The package around `RPi.GPIO`."""

from sim.host._platforms.linux.RPi import GPIO

__all__ = ["GPIO"]
