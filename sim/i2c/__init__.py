"""A simulated I2C bus, the faces that it shows to each platform, and trouble to put on it."""

from sim.i2c._bus import I2CBus
from sim.i2c._busio import BusioI2C
from sim.i2c._device import Device
from sim.i2c._foreign import EEPROM, AlertingDevice
from sim.i2c._machine import MachineI2C
from sim.i2c._message import Message
from sim.i2c._registers import Registers
from sim.i2c._smbus import SMBus
from sim.i2c._trouble import Trouble

__all__ = [
    "EEPROM",
    "AlertingDevice",
    "BusioI2C",
    "Device",
    "I2CBus",
    "MachineI2C",
    "Message",
    "Registers",
    "SMBus",
    "Trouble",
]
