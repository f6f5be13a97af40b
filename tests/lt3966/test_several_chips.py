"""Chips that do not hear each other's traffic, so that one's recovery starves the others."""

import adafruit_tca9548a
import pytest

from lt3966 import LT3966
from sim.i2c import BusioI2C, I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.lt3966.test_ports import Multiplexer


def behind_a_multiplexer(clock, count, timeout):
    bus = I2CBus(clock, 100_000)
    models = [LT3966Model(bus, watchdog_timeout=timeout) for _ in range(count)]
    Multiplexer(bus, models)
    tca = adafruit_tca9548a.TCA9548A(BusioI2C(bus))
    return models, [tca[index] for index in range(count)]


def on_their_own_buses(clock, count, timeout):
    buses = [I2CBus(clock, 100_000) for _ in range(count)]
    return [LT3966Model(bus, watchdog_timeout=timeout) for bus in buses], map(MachineI2C, buses)


@pytest.mark.parametrize("count", range(2, 9))
@pytest.mark.parametrize("wiring", [behind_a_multiplexer, on_their_own_buses])
@pytest.mark.parametrize("timeout", [0.075, 0.1])
def test_they_settle_within_two_seconds_of_a_stall(clock, platform, mocker, wiring, count, timeout):
    mocker.patch("lt3966._turns.Turns._run", ())
    models, buses = wiring(clock, count, timeout)
    leds = [LT3966(i2c, clock=2e6) for i2c in buses]
    for led in leds:
        with led.batch():
            for channel in led.channels:
                channel.analog, channel.duty_cycle = 117, 0x8000

    def loop(until):
        while clock.now < until:
            for led in leds:
                led.service()
            clock.sleep(0.05)

    for led in leds:
        led.watchdog = True
    loop(clock.now + 0.3)
    assert not any(model.events for model in models)
    clock.sleep(0.2)
    loop(clock.now + 2 - 0.07)
    resets = [len(model.events) for model in models]
    assert all(resets)
    assert [model.peek(0x00) & 0x4F for model in models] == [0x40] * count  # WDTEN, and no OFF
    loop(clock.now + 1)
    assert [len(model.events) for model in models] == resets
    for model in models:
        assert [light.duty for light in model.lights] == [0.5] * 4
        assert max(sample.current for sample in model.lights[0].history) < 0.35
