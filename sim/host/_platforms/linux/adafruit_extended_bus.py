"""Blinka's I2C by bus number, which would otherwise open a real device."""

from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython import busio as _busio
from sim.host._platforms.circuitpython._pin import pin_on as _pin_on
from sim.host._platforms.linux._smbus2 import wires_of_bus as _wires_of_bus


class ExtendedI2C(_busio.I2C):
    def __init__(self, bus_id: int, frequency: int = 400_000) -> None:
        wires = _wires_of_bus(bus_id) or map(_running().pins.find, ("SCL", "SDA"))
        super().__init__(*map(_pin_on, wires), frequency=frequency)
