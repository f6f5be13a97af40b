"""Lamps that obey an off, and keep their colour and their power budget."""

import asyncio
import contextlib
import inspect
import random
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledctl.curve import duty_for
from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.ht7945 import HT7945
from lt3966 import LT3966, basic
from sim.clock import Clock
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.ledctl.test_group import duties, steps
from tests.ledctl.timers import Ideal
from tests.virtual_time import virtual_time

FULL = 0xFFFF
MIXES = st.tuples(*[st.sampled_from([0, 1]) | st.floats(0, 1)] * 4)


@pytest.fixture
def chip(clock):
    return LT3966Model(I2CBus(clock))


@pytest.fixture
def led(chip):
    return LT3966(MachineI2C(chip.bus), stay_dark=True)


def programmed(chip):
    return [channel.programmed_duty for channel in chip.channels]


def lamp_of(count, **options):
    lights = [Ideal() for _ in range(count)]
    lamp = Group(lights, **options)
    return lights, lamp, Fader(lamp)


@pytest.mark.parametrize("grouped", [False, True])
def test_an_off_before_the_first_step_from_dark_ends_the_fade(clock, chip, led, grouped):
    fader = Fader(Group(led.channels) if grouped else led.channels[0])
    fader.start(1, 1)
    led.deinit()
    assert len(steps(clock, fader, [])) == 1
    assert not any(sample.duty for channel in chip.channels for sample in channel.history)


@pytest.mark.parametrize("restarts", [False, True])
def test_a_fade_out_finishes_without_the_light_that_was_switched_off(clock, led, restarts):
    lamp = Group([Group(led.channels[:2]), led.channels[2]])
    fader = Fader(lamp)
    fader.brightness = 1
    fader.start(0, 1)
    clock.sleep(0.1)
    fader.update()
    led.channels[1].duty_cycle = 0
    seen = []
    while fader.fading:
        clock.sleep(0.01)
        if restarts:
            fader.start(0, 1)
        fader.update()
        seen.append(duties(led.channels[:3]))
    assert 80 < len(seen) <= 90
    assert all(first == last and not off for first, off, last in seen)
    assert seen[-1] == [0, 0, 0]


def test_a_light_that_a_crossfade_or_a_mix_darkens_is_no_off(clock, led):
    lamp = Group(led.channels[:3])
    fader = Fader(lamp)
    fader.brightness = 0.1
    fader.start(1, 1, mix=(1, 1, 0))
    clock.call_later(0.5, lambda: setattr(lamp, "mix", (0, 1, 0)))
    assert steps(clock, fader, led.channels[:3])[-1] == [0, FULL, 0]


def test_the_basic_drivers_channels_crossfade(chip):
    lamp = Group(basic.LT3966(MachineI2C(chip.bus)).channels)
    lamp.mix, lamp.duty_cycle = (1, 0, 0, 0.5), 0x8000
    Fader(lamp).fade(1, 0.5, mix=(0, 1, 0, 0.25))
    assert programmed(chip) == [0, 1, 0, 0.25]


def test_each_order_to_go_dark_is_counted_before_its_write():
    class Watched(Ideal):
        def count(self, request):
            seen.append([light.off_count for light in lights])
            return request

    seen, lights = [], []
    backlight = HT7945(Watched(2000))
    inner = Group([backlight])
    lamp = Group([inner])
    lights += [backlight, inner, lamp]
    for off in (lambda: setattr(lamp, "duty_cycle", 0), lamp.deinit):
        lamp.duty_cycle = 5000
        before = seen[-1]
        off()
        assert all(new != old for new, old in zip(seen[-1], before))
    before = backlight.off_count
    backlight.enabled = False
    assert backlight.off_count == before
    backlight.deinit()
    assert backlight.off_count != before


class HidesANack(MachineI2C):
    """Spoils the PEC of one frame, and reports success, as a Teensy 4 does."""

    countdown = -1

    def writeto(self, address, data, stop=True):
        if len(data) == 3:
            self.countdown -= 1
            if self.countdown == -1:
                return 3
        return super().writeto(address, data, stop)


@pytest.mark.parametrize("spoiled", range(4))
@pytest.mark.parametrize("driver", [LT3966, basic.LT3966])
def test_leaving_a_group_reads_its_channels_back_as_dark(chip, driver, spoiled):
    i2c = HidesANack(chip.bus)
    with Group([Group(driver(i2c).channels)]) as lamp:
        lamp.duty_cycle = 0x8000
        i2c.countdown = spoiled
    assert i2c.countdown < 0
    assert programmed(chip) == [0] * 4


def test_leaving_a_group_neither_disables_a_backlight_nor_releases_a_pwm():
    backlight, pwm = HT7945(Ideal(2000)), SimpleNamespace(duty_cycle=9, deinit=pytest.fail)
    Group([backlight, pwm]).deinit()
    assert (backlight.enabled, pwm.duty_cycle) == (True, 0)


def test_a_chip_that_is_gone_keeps_no_other_from_being_read_back(chip):
    other, i2c = LT3966Model(chip.bus, 0x5C), HidesANack(chip.bus)
    lamp = Group([LT3966(MachineI2C(chip.bus)).channels[0], LT3966(i2c, 0x5C).channels[0]])
    lamp.duty_cycle = 0x8000
    chip.connected, i2c.countdown = False, 0
    with pytest.raises(OSError, match="no answer from 0x5F"):
        lamp.deinit()
    assert programmed(other) == [0] * 4


@pytest.mark.parametrize("how", ["wait", "fade"])
def test_the_same_fade_after_a_cancelled_one_goes_on_from_where_it_was(clock, mocker, how):
    def pause(seconds=0):
        clock.sleep(seconds)
        if clock.now > 1.005:
            raise asyncio.CancelledError

    mocker.patch("asyncio.sleep", mocker.AsyncMock(side_effect=pause))
    fader = Fader(Ideal())
    fader.start(1, 5)
    with pytest.raises(asyncio.CancelledError):
        asyncio.run(fader.wait()) if how == "wait" else fader.fade(1, 5, idle=pause)
    clock.sleep(60)
    fader.start(1, 5)
    fader.update()
    assert fader.brightness == pytest.approx(0.2, abs=0.003)
    clock.sleep(2.5)
    fader.update()
    assert fader.brightness == pytest.approx(0.6, abs=0.003)


def test_an_idle_that_is_no_function_is_refused_before_the_fade_begins():
    fader = Fader(Ideal())
    with pytest.raises(TypeError, match="idle must be a function"):
        fader.fade(1, 1, idle=True)
    assert not fader.fading


@given(
    first=st.tuples(st.sampled_from([0, FULL]) | st.integers(0, FULL), MIXES),
    last=st.tuples(st.sampled_from([0, 1]) | st.floats(0, 1), MIXES),
    limit=st.none() | st.floats(0.1, 4),
)
def test_each_light_moves_steadily_and_the_sum_stays_between_its_ends(first, last, limit):
    clock = Clock()
    with virtual_time(clock):
        lights, lamp, fader = lamp_of(4, limit=limit)
        lamp.duty_cycle, lamp.mix = first
        seen = [duties(lights)]
        fader.start(last[0], 0.5, mix=last[1])
        seen += steps(clock, fader, lights)
    for course in zip(*seen):
        assert list(course) == sorted(course, reverse=course[-1] < course[0])
    totals = [sum(step) for step in seen]
    assert max(totals) <= min(max(totals[0], totals[-1]), (limit or 4) * FULL)
    assert (lamp.mix, lamp.duty_cycle) == (last[1], duty_for(last[0]))


def test_red_to_a_dim_white_is_never_brighter_than_either(clock):
    lights, lamp, fader = lamp_of(4)
    lamp.mix, lamp.duty_cycle = (1, 0, 0, 0), FULL
    fader.start(0.57076, 2, mix=(1, 1, 1, 1))  # a quarter of the duty
    seen = steps(clock, fader, lights)
    assert seen[-1] == [16384] * 4
    assert [sum(step) for step in seen] == pytest.approx([0x10000] * len(seen), abs=4)
    assert len({step[1] for step in seen}) > 190


def test_from_dark_the_colour_is_new_at_once_and_to_dark_it_is_old_to_the_end(clock):
    lights, lamp, fader = lamp_of(3)
    fader.start(0.8, 2, mix=(1, 0, 0))
    seen = steps(clock, fader, lights)
    fader.start(0, 2, mix=(0, 1, 0))
    seen += steps(clock, fader, lights)
    assert all(red and not (green or blue) for red, green, blue in seen[:-1])
    assert lamp.mix == (0, 1, 0)


@pytest.mark.parametrize("brightness", [1, 0.5])
def test_a_slow_crossfade_that_is_aimed_again_on_every_pass_keeps_its_pace(clock, brightness):
    def halfway(aims_again):
        lights, lamp, fader = lamp_of(2)
        lamp.mix, lamp.duty_cycle = (1, 0), FULL
        for count in range(1001):
            if aims_again or not count:
                fader.start(brightness, 20_000 - count / 10, mix=(0, 1))
            fader.update()
            clock.sleep(0.1)
        return duties(lights)

    assert halfway(True) == pytest.approx(halfway(False), abs=8)
    assert halfway(True)[1] > 80


@pytest.mark.parametrize("order", [1, -1])
def test_a_crossfade_between_unlike_lights_ends_within_the_range_of_the_last(clock, led, order):
    pwm = Ideal(20_000)
    lamp = Group([HT7945(pwm), led.channels[0]])
    fader = Fader(lamp)
    lamp.mix = (1, 0)[::order]
    fader.brightness = 0.05
    fader.start(0.05, 2, mix=(0, 1)[::order])
    seen = [(pwm.duty_cycle, led.channels[0].duty_cycle)]
    while fader.fading:
        clock.sleep(0.01)
        fader.update()
        seen.append((pwm.duty_cycle, led.channels[0].duty_cycle))
    backlight, channel = zip(*seen[::order])
    assert (backlight[0], channel[0], backlight[-1], channel[-1]) == (
        pytest.approx(6554, abs=10),
        0,
        0,
        363,
    )
    assert list(backlight) == sorted(backlight, reverse=True)
    assert all(0 <= new - old <= 8 for old, new in zip(channel, channel[1:]))


def test_a_group_can_adopt_a_lit_lamp(clock, chip, led):
    for channel, duty in zip(led.channels, (32768, 6552, 656)):
        channel.duty_cycle = duty
    before = programmed(chip)
    lights = LT3966(MachineI2C(chip.bus)).channels[:3]  # the program has restarted
    lamp = Group(lights, adopt=True)
    assert (lamp.duty_cycle, lamp.mix) == (32768, pytest.approx((1, 0.2, 0.02), abs=1e-4))
    lamp.duty_cycle = 32768
    assert programmed(chip) == before
    Fader(lamp).fade(1, 0.1)
    assert duties(lights) == [FULL, 13104, 1312]


def test_a_dark_lamp_is_adopted_as_white():
    lamp = lamp_of(2, adopt=True)[1]
    assert (lamp.duty_cycle, lamp.mix) == (0, (1, 1))


def test_a_limit_scales_all_lights_alike_and_only_when_it_must():
    lights, lamp, _ = lamp_of(4, limit=2.5)
    lamp.duty_cycle = 40_000
    assert duties(lights) == [40_000] * 4
    lamp.duty_cycle = FULL
    assert (duties(lights), lamp.duty_cycle) == ([40_959] * 4, FULL)  # 2.5 / 4
    lamp.mix = (1, 1, 0.5, 0.5)
    assert duties(lights) == [54_612, 54_612, 27_306, 27_306]  # 2.5 / 3
    lamp.mix = (1, 1, 0.5, 0)
    assert duties(lights) == [FULL, FULL, 32_767, 0]


def test_a_fade_spends_no_time_above_the_limit(clock):
    lights, _, fader = lamp_of(4, limit=1)
    fader.start(1, 1)
    seen = [step[0] for step in steps(clock, fader, lights)]
    assert (len(set(seen)), seen[-1]) == (len(seen), 16_383)


def test_a_limit_holds_whatever_is_asked_during_fades(clock):
    chance = random.Random(1)
    lights, lamp, fader = lamp_of(4, limit=1.5)
    for _ in range(2000):
        mix = [chance.choice([0, 1, chance.random()]) for _ in lights]
        chance.choice(
            [
                *[fader.update] * 4,
                fader.stop,
                lambda mix=mix: fader.start(chance.random() ** 0.2, 0.2, mix=mix),
                lambda: fader.start(1, 0.2),
                lambda mix=mix: setattr(lamp, "mix", mix),
                lambda: setattr(lamp, "duty_cycle", FULL),
            ]
        )()
        assert sum(duties(lights)) <= 1.5 * FULL
        clock.sleep(0.01)


def test_a_limit_counts_inner_lights_and_raised_pulses():
    pwms = [Ideal(20_000) for _ in range(3)]
    lamp = Group([Group(pwms[:2]), HT7945(pwms[2])], limit=1)
    lamp.mix, lamp.duty_cycle = (1, 0.15), FULL  # 7 %, where the HT7945 cannot give less than 10
    assert duties(pwms) == [30_481, 30_481, 0]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"limit": 0}, ValueError, "pass None"),
        ({"limit": -1}, ValueError, "in lights fully on"),
        ({"limit": 65535}, ValueError, "in lights fully on"),
        ({"limit": float("nan")}, ValueError, "in lights fully on"),
        ({"limit": "2"}, TypeError, "in lights fully on"),
        ({"limit": True}, TypeError, "in lights fully on"),
        ({"adopt": "no"}, TypeError, "adopt must be True or False"),
    ],
)
def test_a_bad_option_of_a_group_is_named(options, error, message):
    with pytest.raises(error, match=message):
        Group([Ideal()], **options)


def test_a_crossfades_step_is_four_calls_above_its_batch(clock):
    """CircuitPython has only 1,536 bytes of stack for these, the driver's and the user's."""

    class Batch(contextlib.nullcontext):
        def __exit__(self, *exception):
            depths.append(sum(frame.filename.startswith(folder) for frame in inspect.stack(0)))

    depths, batch, folder = [], Batch(), str(Path(inspect.getfile(Fader)).parent)
    lights = [SimpleNamespace(duty_cycle=900, batch=lambda: batch) for _ in range(4)]
    fader = Fader(Group([Group(lights[:2]), *lights[2:]]))
    fader.start(1, 1, mix=(1, 0, 0.5))
    clock.sleep(0.5)
    fader.update()
    assert depths == [4]
