"""The smallest pulse, on the timers of real ports."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945
from ledctl.isl97672b import ISL97672B
from ledctl.pt4112 import PT4112
from ledctl.pt16972 import PT16972
from tests.ledctl.timers import (
    ESP32,
    ESP8266,
    NRF,
    Flooring,
    Ideal,
    PCA9685Chip,
    Pico,
    Unset,
    blinka_9,
)

# From the datasheets: the smallest pulse in seconds and as a share, and the frequencies.
LIMITS = {
    PT16972: (2e-6, 0, 100, 20_000),
    PT4112: (0, 0.01, 100, 1000),
    HT7945: (5e-6, 0.01, 100, 20_000),
    ISL97672B: (350e-9, 0, 200, 30_000),
}
every_chip = pytest.mark.parametrize("helper", LIMITS)


def limit(helper, hertz):
    seconds, share, _, _ = LIMITS[helper]
    return max(seconds * hertz, share) * (1 - 1e-9)


def frequencies(helper):
    _, _, lowest, highest = LIMITS[helper]
    return [*range(lowest, 1001, 7), *range(1000, highest + 1, 250), 200, 250, 400, 500]


def assert_lit_and_never_short(helper, pwm):
    assert pwm.shares[-1] > 0
    assert min(share for share in pwm.shares if share) >= limit(helper, pwm.frequency)


@every_chip
@pytest.mark.parametrize("timer", [Ideal, Flooring, Pico, NRF, ESP32])
def test_no_pulse_is_ever_too_short_and_no_setter_sleeps(clock, helper, timer):
    for hertz in frequencies(helper):
        pwm = timer(clock, hertz) if timer is ESP32 else timer(hertz)
        helper(pwm).duty_cycle = 1
        assert_lit_and_never_short(helper, pwm)
    assert clock.now == 0


@given(
    helper=st.sampled_from(list(LIMITS)),
    hertz=st.integers(200, 1000),
    steps=st.integers(64, 2000) | st.integers(64, 32768),
    duties=st.lists(st.integers(1, 3000), min_size=1, max_size=4),
)
def test_any_truthful_timer_gets_within_two_counts_of_the_limit(helper, hertz, steps, duties):
    pwm = Flooring(hertz, steps)
    light = helper(pwm)
    for light.duty_cycle in [*duties, 1]:
        assert_lit_and_never_short(helper, pwm)
    margin = 8 / 0xFFFF  # for the timers that hide their counts
    assert pwm.shares[-1] < limit(helper, hertz + 1) * 1.15 + 2 / steps + margin


@pytest.mark.parametrize("helper", [PT16972, PT4112, HT7945, ISL97672B])
def test_a_16_bit_timer_that_rounds_down_is_safe_at_odd_frequencies(board, helper):
    for hertz in (202, 273, 550, 700, 999):
        light, chip = board.lit(helper, hertz=hertz, timer_hz=125e6)
        light.duty_cycle = 1
        assert chip.light.duty > 0
        assert not chip.misuse


@every_chip
def test_a_fade_out_on_ten_bits_goes_dark_only_at_its_end(clock, helper):
    pwm = Flooring()
    fader = Fader(helper(pwm))
    fader.brightness = 0.5
    pwm.counts.clear()
    fader.fade(0, 5)
    assert pwm.counts == sorted(pwm.counts, reverse=True)
    lowest = 11 if helper in (PT4112, HT7945) else 1  # 1 % is 10.24 counts
    assert pwm.counts[-2:] == [lowest, 0]


@pytest.mark.parametrize(("helper", "lowest"), [(PT16972, 2), (ISL97672B, 1)])
def test_a_fade_out_on_a_real_pca9685_channel_never_turns_back(clock, helper, lowest):
    chip = PCA9685Chip(220)  # a count is 1.12 us
    fader = Fader(helper(chip.pwm))
    fader.brightness = 0.5
    assert min(count for count in chip.counts if count) >= lowest
    chip.counts.clear()
    fader.fade(0, 5)
    assert chip.counts == sorted(chip.counts, reverse=True)
    assert chip.counts.index(0) == len(chip.counts) - 1
    fader.brightness = 1e-6
    assert chip.counts[-1] == min(count for count in chip.counts if count) == lowest


@every_chip
@pytest.mark.parametrize("timer", [Ideal, Flooring, Pico, NRF])
def test_measuring_the_timer_is_no_flash_and_happens_once(helper, timer):
    pwm = timer()
    light = helper(pwm)
    light.duty_cycle = 1
    assert max(pwm.shares) <= 2 * pwm.shares[-1] + 4 / pwm.steps
    light.duty_cycle = 0
    pwm.counts.clear()
    light.duty_cycle = 1
    assert len(pwm.counts) == 1


@every_chip
@pytest.mark.parametrize("stated", [None, 1024])
def test_an_esp8266_gets_enough_whole_microseconds(helper, stated):
    for hertz in range(200, 1001):
        pwm = ESP8266(hertz)
        helper(pwm, timer_steps=stated).duty_cycle = 1
        assert_lit_and_never_short(helper, pwm)


def test_an_nrf_gives_the_isl97672b_two_counts_of_250_ns():
    pwm = NRF(200)
    ISL97672B(pwm).duty_cycle = 1
    assert pwm.counts[-1] == 2


@pytest.mark.parametrize("module", ["lgpio_pwmout", "rpi_gpio_pwmout"])
@pytest.mark.parametrize(("helper", "hertz", "percent"), [(PT16972, 200, 1), (HT7945, 3000, 2)])
def test_blinka_9_on_a_raspberry_pi_gets_whole_percents(module, helper, hertz, percent):
    pwm = blinka_9(module, hertz)
    helper(pwm).duty_cycle = 1
    assert pwm.counts == [0, percent]


@pytest.mark.parametrize("start", range(0, 50, 3))
def test_a_period_that_ends_amid_the_measurement_does_not_raise_the_minimum(clock, start):
    pwm = ESP32(clock, read_time=0.0001)
    light = PT16972(pwm)
    clock.sleep(start / 10_000)
    light.duty_cycle = 1
    assert pwm.counts[-1] == 4  # of 610 ns


@pytest.mark.parametrize(
    ("helper", "steps", "duty"), [(ISL97672B, 65536, 5), (ISL97672B, 256, 256), (PT4112, 1024, 704)]
)
def test_a_stated_resolution_is_used_without_measuring(helper, steps, duty):
    pwm = Ideal()
    light = helper(pwm, timer_steps=steps)
    assert light.minimum_duty_cycle == duty
    light.duty_cycle = 1
    assert pwm.counts == [0, duty]


@pytest.mark.parametrize(("stated", "used"), [(500, 500), (3, 27)])
def test_a_stated_minimum_can_only_raise_the_chips_own(stated, used):
    pwm = Ideal()
    light = PT16972(pwm, minimum_duty_cycle=stated)
    light.duty_cycle = 1
    assert min(pwm.counts[1:]) == pwm.counts[-1] == light.minimum_duty_cycle == used


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("timer_steps", 10, ValueError),  # bits, mistaken for steps
        ("timer_steps", 1024.0, TypeError),
        ("minimum_duty_cycle", 0.01, TypeError),
        ("minimum_duty_cycle", 65536, ValueError),
        ("start_up_time", 150, ValueError),  # milliseconds, mistaken for seconds
        ("start_up_time", float("nan"), ValueError),
        ("start_up_time", "1", TypeError),
        ("enable_inverted", "no", TypeError),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(name, value, error):
    pwm = Ideal()
    with pytest.raises(error, match=name):
        PT16972(pwm, **{name: value})
    assert pwm.counts == []


def test_a_new_frequency_is_measured_without_going_dark():
    pwm = Flooring(200, 8192)
    light = PT16972(pwm)
    light.duty_cycle = 5000
    pwm.frequency, pwm.steps = 2000, 256
    pwm.counts.clear()
    light.duty_cycle = 1
    assert min(pwm.counts) == pwm.counts[-1] == 2  # of 1.95 us


@pytest.mark.parametrize("timer", [Ideal, Flooring, ESP32])
@pytest.mark.parametrize("duties", [(0, 0), (5000, 5000), (1, 2, 3)])
def test_an_unchanged_value_is_not_written_again(clock, timer, duties):
    pwm = timer(clock) if timer is ESP32 else timer()
    light = PT4112(pwm)
    light.duty_cycle = duties[0]
    pwm.counts.clear()
    for light.duty_cycle in duties:
        light.enabled = True
    assert pwm.counts == []


@pytest.mark.parametrize(("ours", "theirs"), [(0, 5000), (5000, 0)])
def test_an_unchanged_value_is_written_if_someone_else_switched_the_line(ours, theirs):
    pwm = Ideal()
    light = PT4112(pwm)
    light.duty_cycle = ours
    pwm.duty_cycle = theirs
    light.duty_cycle = ours
    assert pwm.duty_cycle == ours


def test_a_pwm_that_reads_minus_one_takes_a_helper():
    pwm = Unset()
    PT4112(pwm)
    assert pwm.duty == 0


@pytest.mark.parametrize(
    ("helper", "asked", "made", "suggested"),
    [(ISL97672B, 200, "196.9", 220), (PT4112, 1000, "1017.3", 900), (HT7945, 90, "89.8", 110)],
)
def test_a_refused_frequency_suggests_one_that_works(helper, asked, made, suggested):
    with pytest.raises(ValueError, match=f"not {made} Hz.* ask for {suggested} Hz"):
        helper(PCA9685Chip(asked).pwm)
    assert helper(PCA9685Chip(suggested).pwm).enabled


def test_going_dark_works_at_a_refused_frequency():
    pwm = Ideal()
    light = PT4112(pwm)
    light.duty_cycle = 5000
    pwm.frequency = 5000
    with pytest.raises(ValueError, match="not 5000 Hz"):
        light.duty_cycle = 6000
    light.deinit()
    assert pwm.counts[-2:] == [5000, 0]
