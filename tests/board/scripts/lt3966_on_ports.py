"""The driver's promises on each port of MicroPython: lt3966_on_ports.py NAME [ARGUMENT]"""

import builtins
import sys

from sim.bench import Bench
from sim.firmware import install
from sim.i2c import BusioI2C, MachineI2C

bench = Bench.default()
install(bench, ticks_ms=(1 << 30) - 25)
chip, sleep = bench.lt3966, bench.clock.sleep

from lt3966 import LT3966, OPEN, SHORT, errors  # noqa: E402

PORTS = (
    MachineI2C(bench.bus),
    MachineI2C(bench.bus, hides_last_nack=True),
    MachineI2C(bench.bus, ignore_stop=True, hides_every_nack=True),
    MachineI2C(bench.bus, refuses_no_stop=ValueError),
    MachineI2C(bench.bus, refuses_no_stop=OSError),
    MachineI2C(bench.bus, stops_on_nack=True, empty_write="refused"),
    BusioI2C(bench.bus),
)


def resets_and_lost_writes():
    light = chip.channels[0]
    for i2c in PORTS:
        with LT3966(i2c, clock=2_000_000, sense_ohms=0.33) as led:
            channel = led.channels[0]
            bench.bus.inject(2, flip=0x01)
            channel.current = 0.1
            led.watchdog, led.channels[2].in_phase = True, True
            for reset in (chip.power_cycle, lambda: sleep(0.2)):
                channel.duty_cycle = 0x8000
                reset()
                channel.duty_cycle = 0xF000
                sleep(0.01)
                assert (light.duty, chip.peek(0x00)) == (15 / 16, 0x40)
            bench.bus.inject(7, flip=0x01)
            channel.duty_cycle = 0
            for _ in range(25):
                led.service()
            assert not light.programmed_duty
        chip.power_cycle()
    assert 0.1 <= max(sample.current for sample in light.history) < 0.101


def loading(seconds):
    """Each of the driver's modules takes this long to load."""
    real = builtins.__import__

    def slow(name, *rest):
        if name.startswith("lt3966") and name not in sys.modules:
            sleep(float(seconds))
        return real(name, *rest)

    builtins.__import__ = slow
    led = LT3966(PORTS[0])
    led.watchdog = True
    sleep(0.07)
    assert led.adc.input_voltage and led.health.frames and not led.service()
    try:
        led.channels[0].duty_cycle = 0.5
    except TypeError:
        led.channels[0].in_phase = True
    assert sys.modules["lt3966"].multi.find(PORTS[0]) == [0x5F]
    assert not chip.events


def a_small_build():
    """For a driver whose `errno` and operator methods have been taken away."""
    led = LT3966(PORTS[-1])
    channel = led.channels[0]
    channel.alert_mask, channel.duty_cycle = OPEN | SHORT, 0x8000
    chip.channels[0].string.open()
    sleep(0.04)
    assert type(OPEN) is int and channel.faults & OPEN and not channel.faults & SHORT
    PORTS[-1].try_lock()
    try:
        led.service()
    except errors.BusError as error:
        assert "i2c.unlock" in str(error) and type(error) is errors.BusError
    else:
        raise AssertionError("no error")


globals()[sys.argv[1]](*sys.argv[2:])
print("passed")
