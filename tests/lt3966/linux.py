"""The real Blinka and smbus2, with the kernel's i2c-dev calls going to a simulated bus."""

import adafruit_extended_bus
import smbus2

from sim.i2c import SMBus

I2C_SLAVE, I2C_FUNCS, I2C_RDWR = 0x0703, 0x0705, 0x0707


class DeviceFile:
    def __init__(self, bus):
        self._adapter = SMBus(bus)
        self._address = None

    def ioctl(self, descriptor, request, argument):
        if request == I2C_SLAVE:
            self._address = argument
        elif request == I2C_RDWR:
            self._adapter.i2c_rdwr(*[argument.msgs[index] for index in range(argument.nmsgs)])
        else:
            assert request == I2C_FUNCS

    def write(self, data):
        self._adapter.i2c_rdwr(smbus2.i2c_msg.write(self._address, bytes(data)))

    def read(self, length):
        message = smbus2.i2c_msg.read(self._address, length)
        self._adapter.i2c_rdwr(message)
        return bytes(message)

    def fileno(self):
        return 99

    def close(self):
        pass


def blinka(mocker, bus):
    device = DeviceFile(bus)
    mocker.patch("adafruit_extended_bus.path").exists.return_value = True
    mocker.patch("Adafruit_PureIO.smbus.open", create=True, return_value=device)
    mocker.patch("Adafruit_PureIO.smbus.ioctl", device.ioctl)
    return adafruit_extended_bus.ExtendedI2C(1, frequency=None)


def real_smbus2(mocker, bus):
    mocker.patch("smbus2.smbus2.os")
    mocker.patch("smbus2.smbus2.ioctl", DeviceFile(bus).ioctl)
    return smbus2.SMBus(1)


REAL = {"real-blinka": blinka, "real-smbus2": real_smbus2}
