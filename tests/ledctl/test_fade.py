import asyncio
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledctl.curve import brightness_of, duty_for
from ledctl.fade import Fader
from lt3966 import LT3966
from sim.clock import Clock
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from sim.wire import Wire
from tests.virtual_time import virtual_time


def lamp(duty=0):
    return SimpleNamespace(duty_cycle=duty)


def test_every_duty_survives_the_trip_through_brightness():
    assert all(duty_for(brightness_of(duty)) == duty for duty in range(0x10000))
    assert (brightness_of(0), brightness_of(0xFFFF), duty_for(1e-9)) == (0, 1, 1)


@given(
    start=st.integers(0, 0xFFFF),
    target=st.floats(0, 1),
    seconds=st.sampled_from([0, 0.003, 1, 100, 200_000]),
    gaps=st.lists(st.floats(0, 0.2), max_size=40),
)
def test_a_fade_is_monotonic_and_ends_exactly_however_late_the_calls(start, target, seconds, gaps):
    clock, light = Clock(), lamp(start)
    with virtual_time(clock):
        fader = Fader(light)
        fader.start(target, seconds)
        duties = [start]
        for gap in [*gaps, 1.5]:
            clock.sleep(gap * seconds)
            running = fader.update()
            duties.append(light.duty_cycle)
    assert duties == sorted(duties, reverse=duties[-1] < start)
    assert (duties[-1], running, fader.fading) == (duty_for(target), False, False)


def test_a_fade_moves_evenly_in_perceived_lightness(clock):
    fader = Fader(lamp())
    fader.start(1, 10)
    for step in range(1, 1000):
        clock.sleep(0.01)
        fader.update()
        assert fader.brightness == pytest.approx(step / 1000, abs=0.0005)


def test_retargeting_starts_from_where_the_light_is(clock):
    light = lamp()
    fader = Fader(light)
    fader.start(1, 1)
    clock.sleep(0.6)
    fader.update()
    there = light.duty_cycle
    fader.start(0.2, 1)
    fader.update()
    assert light.duty_cycle == there
    clock.sleep(0.5)
    fader.update()
    assert fader.brightness == pytest.approx(0.4, abs=0.001)


def test_stopping_or_setting_the_brightness_ends_a_fade(clock):
    fader = Fader(lamp())
    for end in (fader.stop, lambda: setattr(fader, "brightness", 0)):
        fader.start(1, 1)
        end()
        clock.sleep(2)
        assert (fader.update(), fader.brightness) == (False, 0)


def test_a_blocking_fade_drives_a_plain_pwm(board, clock):
    wire = Wire(clock, "pwm")
    Fader(board.pwm(wire, 1000)).fade(0.5, 2)
    assert wire.duty == pytest.approx(0.184187, abs=1e-5)
    assert clock.now == pytest.approx(2, abs=0.011)
    assert len(wire.history) > 100


def test_a_slow_fade_of_an_lt3966_channel_can_feed_the_watchdog(clock):
    chip = LT3966Model(I2CBus(clock))
    led = LT3966(MachineI2C(chip.bus))
    led.watchdog = True
    Fader(led.channels[0]).fade(0.01, 20, idle=led.service)
    assert led.channels[0].duty_cycle == duty_for(0.01)
    assert not chip.events


def test_fades_run_side_by_side_under_asyncio(clock, mocker):
    yield_to_others = asyncio.sleep

    async def sleep(seconds):
        clock.sleep(seconds / 2)
        await yield_to_others(0)

    async def both():
        await asyncio.gather(*[fader.wait() for fader in faders])

    mocker.patch("asyncio.sleep", sleep)
    faders = [Fader(lamp()), Fader(lamp(0xFFFF))]
    faders[0].start(1, 1)
    faders[1].start(0, 1)
    asyncio.run(both())
    assert [fader.brightness for fader in faders] == [1, 0]
    assert clock.now < 1.1


@pytest.mark.parametrize(
    ("brightness", "seconds", "error"),
    [(2, 1, ValueError), (1, -1, ValueError), (1, 1e9, ValueError), (1, "1s", TypeError)],
)
def test_a_bad_fade_is_refused_and_the_running_one_goes_on(clock, brightness, seconds, error):
    fader = Fader(lamp())
    fader.start(1, 1)
    with pytest.raises(error, match="must be a number from 0 to"):
        fader.start(brightness, seconds)
    clock.sleep(1)
    fader.update()
    assert fader.brightness == 1
