"""The timer arithmetic of real ports. Each stand-in keeps every duty that reached its pin."""

import struct

from adafruit_pca9685 import PCA9685


class Ideal:
    """A `pwmio.PWMOut` of 16 bits, which reads back the request."""

    steps = 0xFFFF

    def __init__(self, frequency=200):
        self.frequency = frequency
        self.counts = []  # one for each write
        self._request = 0

    def count(self, request):
        return request

    def read_back(self):
        return self._request

    @property
    def duty_cycle(self):
        return self.read_back()

    @duty_cycle.setter
    def duty_cycle(self, request):
        assert type(request) is int
        assert 0 <= request <= 0xFFFF
        self._request = request
        self.counts.append(self.count(request))

    @property
    def shares(self):
        return [count / self.steps for count in self.counts]


class Flooring(Ideal):
    """Rounds down to whole counts and says so, as the ESP8266's 10 bits do."""

    def __init__(self, frequency=200, steps=1024):
        super().__init__(frequency)
        self.steps = steps

    def count(self, request):
        return self.steps if request == 0xFFFF else request * self.steps // 0x10000

    def read_back(self):
        return min(self.count(self._request) * 0x10000 // self.steps, 0xFFFF)


class ESP8266(Flooring):
    """It cuts its 10 bits down to whole microseconds, and reads back only the bits."""

    @property
    def shares(self):
        period = 1_000_000 // self.frequency
        return [period * min(count, 1023) // 1023 / period for count in self.counts]


class Pico(Ideal):
    """MicroPython's rp2: 125 MHz, a divider in sixteenths, and rounding to the nearest."""

    def __init__(self, frequency=200):
        super().__init__(frequency)
        sixteenths = max(16, -(-16 * 125_000_000 // (65534 * frequency)))
        self.steps = round(16 * 125_000_000 / sixteenths / frequency)

    def count(self, request):
        return round(request * self.steps / 0xFFFF)

    def read_back(self):
        return round(self.count(self._request) * 0xFFFF / self.steps)


class NRF(Ideal):
    """Rounds down to at most 32,767 counts of 16 MHz / 2^n, and reads back the request."""

    def __init__(self, frequency=200):
        super().__init__(frequency)
        periods = (16_000_000 // 2**n // frequency for n in range(8))
        self.steps = next(period for period in periods if period <= 32767)

    def count(self, request):
        return request * self.steps // 0x10000


class WholePercents(Ideal):
    """Rounds to a whole percent, and reads back the request."""

    steps = 100

    def count(self, request):
        return round(request / 655.35)


def blinka_9(module, frequency=200):
    """On a Raspberry Pi, where `module` is "lgpio_pwmout" or "rpi_gpio_pwmout"."""
    name = "adafruit_blinka.microcontroller.generic_linux." + module
    return type("PWMOut", (WholePercents,), {"__module__": name})(frequency)


class ESP32(Flooring):
    """Up to 13 bits of 80 MHz. It reads back the duty of the period that is under way."""

    def __init__(self, clock, frequency=200, read_time=0):
        super().__init__(frequency, min(8192, 1 << (80_000_000 // frequency).bit_length() - 1))
        self._clock = clock
        self._read_time = read_time
        self._period = self._loaded = 0

    def _load(self):
        period = int(self._clock.now * self.frequency)
        if period != self._period:
            self._period, self._loaded = period, super().read_back()

    @property
    def duty_cycle(self):
        self._clock.sleep(self._read_time)
        self._load()
        return self._loaded

    @duty_cycle.setter
    def duty_cycle(self, request):
        self._load()
        Ideal.duty_cycle.fset(self, request)


class Unset:
    """A `machine.PWM` of the nrf, samd or mimxrt port, which reads -1 until it is set."""

    def __init__(self):
        self.duty = -1

    def freq(self):
        return 200

    def duty_u16(self, duty=None):
        if duty is None:
            return self.duty
        self.duty = duty
        return None


class Registers:
    """A `busio.I2C` with one chip on it, which is a plain register file."""

    def __init__(self):
        self.registers = bytearray(256)

    def try_lock(self):
        return True

    def unlock(self):
        pass

    def writeto(self, address, data, *, start=0, end=None):
        data = bytes(data[start:end])
        if data:
            self.write(data[0], data[1:])

    def write(self, register, values):
        self.registers[register : register + len(values)] = values

    def writeto_then_readfrom(self, address, data, reply, *, in_start=0, in_end=None, **out):
        register, size = data[out.get("out_start", 0)], len(reply[in_start:in_end])
        reply[in_start:in_end] = self.registers[register : register + size]


class PCA9685Chip(Registers):
    """Under Adafruit's real driver, whose first channel is `pwm`."""

    def __init__(self, frequency):
        super().__init__()
        self.counts = []
        driver = PCA9685(self)
        driver.frequency = frequency
        self.pwm = driver.channels[0]

    def write(self, register, values):
        super().write(register, values)
        if register == 0x06:  # LED0_ON and LED0_OFF, where bit 12 is fully on or off
            on, off = struct.unpack("<HH", values)
            self.counts.append(4096 if on & 0x1000 else off & 0xFFF)
