"""Blinka's I2C by bus number, which would otherwise open a real device."""

from sim.host._modules import board as _board
from sim.host._modules import busio as _busio


class ExtendedI2C(_busio.I2C):
    def __init__(self, bus_id: int, frequency: int = 400_000) -> None:
        super().__init__(_board.SCL, _board.SDA, frequency=frequency)
