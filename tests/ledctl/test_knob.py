"""Fades in real programs: knobs, the low end, other writers and untruthful PWMs."""

import random

import pytest

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945
from ledctl.pt16972 import PT16972
from lt3966 import LT3966
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.ledctl.timers import ESP32, NRF, Flooring, Ideal, Unset


def turn(clock, fader, knob, seconds, duration, period=0.01):
    """The loop that people write. Gives the brightness after each pass."""
    seen = []
    for _ in range(round(duration / period) + 1):
        fader.start(knob(), seconds)
        fader.update()
        seen.append(fader.brightness)
        clock.sleep(period)
    return seen


@pytest.fixture(params=["ideal", "ten bits", "six bits", "lagging"])
def pwm(request, clock):
    kinds = {
        "ideal": Ideal(),
        "ten bits": Flooring(),
        "six bits": Flooring(steps=64),
        "lagging": ESP32(clock),
    }
    return kinds[request.param]


@pytest.mark.parametrize("period", [0.0005, 0.01, 0.15])
def test_start_on_every_pass_arrives_on_time(clock, pwm, period):
    seen = turn(clock, Fader(pwm), lambda: 1, 0.3, 0.3, period)
    assert seen[len(seen) // 2] == pytest.approx(0.5, abs=0.01)
    assert seen[-1] == 1
    assert pwm.counts == sorted(pwm.counts)


def test_a_loop_that_is_slower_than_the_fade_arrives_too(clock):
    assert turn(clock, Fader(Ideal()), lambda: 1, 0.3, 1, period=1) == [0, 1]


def test_a_knob_at_rest_writes_nothing(clock, pwm):
    fader = Fader(pwm)
    turn(clock, fader, lambda: 0.4, 0.3, 0.3)
    pwm.counts.clear()
    turn(clock, fader, lambda: 0.4, 0.3, 2)
    assert pwm.counts == []


def test_a_knob_that_jitters_arrives_on_time(clock, pwm):
    noise = random.Random(1)
    seen = turn(clock, Fader(pwm), lambda: noise.uniform(0.795, 0.805), 0.3, 0.3)
    assert seen[-1] == pytest.approx(0.8, abs=0.006)


@pytest.mark.parametrize(("seconds", "period"), [(0.3, 0.01), (2, 0.001)])
def test_a_target_that_is_new_on_every_pass_is_still_approached(clock, pwm, seconds, period):
    targets = [0.17, 0.23] * 10_000
    seen = turn(clock, Fader(pwm), targets.pop, seconds, 3 * seconds, period)
    assert seen[-1] == pytest.approx(0.2 * 0.95, abs=0.005)  # three time constants


def test_a_new_target_or_a_new_time_takes_all_of_its_time(clock):
    fader = Fader(Ideal())
    for brightness, seconds, halfway in ((1, 1, 0.5), (0.7, 1, 0.6), (0.7, 2, 0.65)):
        fader.start(brightness, seconds)
        clock.sleep(seconds / 2)
        fader.update()
        assert fader.brightness == pytest.approx(halfway, abs=0.001)


def test_an_abandoned_fade_does_not_flash_when_the_next_one_starts(clock):
    pwm = Ideal()
    fader = Fader(pwm)
    fader.start(1, 1)
    clock.sleep(0.2)
    fader.update()
    clock.sleep(60)
    fader.start(0, 1)
    fader.update()
    assert max(pwm.counts) == pwm.counts[0]


def test_a_blocking_fade_takes_its_time_after_an_abandoned_one(clock):
    fader = Fader(Ideal())
    fader.start(1, 1)
    fader.update()
    clock.sleep(60)
    fader.fade(1, 1)
    assert clock.now == pytest.approx(61, abs=0.011)


@pytest.mark.parametrize(("start", "target"), [(1, 0), (0, 1)])
def test_a_fade_spends_its_time_in_the_range_that_the_light_has(clock, start, target):
    pwm = Ideal(20_000)
    fader = Fader(HT7945(pwm))
    fader.brightness = start
    fader.start(target, 10)
    shares = []
    for _ in range(99):
        clock.sleep(0.1)
        fader.update()
        shares.append(pwm.shares[-1])
    assert len(set(shares)) == 99
    assert 0.1 <= min(shares) < 0.105  # 5 us
    assert shares[49] == pytest.approx(0.392, abs=0.001)  # halfway from L* = 37.8 to 100


def test_a_fade_to_below_the_smallest_pulse_is_lit_at_once_and_ends_exactly(clock):
    light = HT7945(Ideal(20_000))
    fader = Fader(light)
    fader.start(0.08, 1)
    clock.sleep(0.01)
    fader.update()
    assert light.duty_cycle > 0
    fader.fade(0.08, 1)
    assert light.duty_cycle == 580


def test_a_knob_spans_the_usable_range():
    pwm = Ideal(20_000)
    fader = Fader(HT7945(pwm))
    shares = []
    for knob in (0, 0.001, 0.01, 0.5, 1):
        fader.brightness = fader.brightness_for(knob)
        shares.append(pwm.shares[-1])
    assert shares == pytest.approx([0, 0.1003, 0.1035, 0.392, 1], abs=0.0005)
    with pytest.raises(ValueError, match="knob must be a number from 0 to 1"):
        fader.brightness_for(512)


@pytest.mark.parametrize("target", [0, 1])
@pytest.mark.parametrize("helper", [None, PT16972])
def test_an_emergency_off_ends_a_fade(clock, pwm, helper, target):
    light = helper(pwm) if helper else pwm
    fader = Fader(light)
    fader.brightness = 0.5
    fader.start(target, 1)
    clock.sleep(0.2)
    assert fader.update()
    light.duty_cycle = 0
    clock.sleep(0.01)
    assert (fader.update(), fader.fading, pwm.counts[-1]) == (False, False, 0)
    fader.fade(0.5, 0.1)
    assert fader.brightness == pytest.approx(0.5, abs=1e-4)


def test_an_off_before_the_first_step_ends_a_fade(clock):
    pwm = Ideal()
    pwm.duty_cycle = 300
    fader = Fader(pwm)
    fader.start(1, 1)
    pwm.duty_cycle = 0
    clock.sleep(2)
    assert (fader.update(), pwm.duty_cycle) == (False, 0)


@pytest.mark.parametrize(("start", "target"), [(0, 0.3), (0.3, 0)])
def test_a_duty_that_rounds_to_nothing_is_not_taken_for_an_off(clock, pwm, start, target):
    fader = Fader(pwm)
    fader.brightness = 1
    clock.sleep(0.01)
    fader.brightness = start
    fader.fade(target, 10)
    assert clock.now > 10
    assert fader.brightness == pytest.approx(target, abs=1e-4)


@pytest.mark.parametrize("reset_at", [0.001, 1.003])
def test_a_fade_does_not_undo_stay_dark(clock, reset_at):
    chip = LT3966Model(I2CBus(clock))
    led = LT3966(MachineI2C(chip.bus), stay_dark=True)
    led.channels[0].analog = 100
    led.channels[0].duty_cycle = 1000
    clock.call_later(reset_at, chip.power_cycle)
    Fader(led.channels[0]).fade(1, 5, idle=led.service)
    assert clock.now < reset_at + 0.1
    assert chip.channels[0].programmed_duty == 0


def test_a_duty_that_is_dropped_as_it_is_set_ends_a_fade(clock):
    class StaysDark:
        minimum_duty_cycle = 8
        duty_cycle = property(lambda self: 0, lambda self, duty: tried.append(duty))

    tried = []
    Fader(StaysDark()).fade(1, 1)
    assert len(tried) == 1


def test_start_just_after_update_does_not_jump_back_on_a_lagging_pwm(clock):
    pwm = ESP32(clock)
    fader = Fader(pwm)
    fader.start(1, 1)
    for wait in (0.54, 0.18):
        clock.sleep(wait)
        fader.update()
    fader.start(0.9, 1)
    clock.sleep(0.1)
    fader.update()
    assert len(pwm.counts) == 3
    assert pwm.counts == sorted(pwm.counts)


@pytest.mark.parametrize("timer", [Ideal, NRF, Flooring])
def test_a_fade_starts_from_what_someone_else_has_set(clock, timer):
    pwm = timer()
    fader = Fader(pwm)
    fader.brightness = 0.1
    pwm.duty_cycle = 0xFFFF
    assert fader.brightness == 1
    fader.brightness = 0.1
    assert pwm.duty_cycle < 1000


def test_a_pwm_that_reads_minus_one_is_dark(clock):
    pwm = Unset()
    fader = Fader(pwm)
    assert fader.brightness == 0
    fader.fade(1, 0.1)
    assert pwm.duty == 0xFFFF
