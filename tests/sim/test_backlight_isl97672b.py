"""Case numbers are the rows of the datasheet's Table 1."""

import pytest

from sim.backlight import ISL97672BModel
from sim.clock import Clock
from tests.sim.test_backlight_host import (
    HOST,
    cycle_power,
    milliamps,
    pulse_enable,
    running,
    set_enabled,
)

RELEASED = None


@pytest.fixture
def chip():
    return running(ISL97672BModel)


def overheat(chip):
    chip.temperature = 150
    assert chip.light.duty == 0
    chip.temperature = 99


def assert_flags_after(chip, seconds):
    chip.clock.sleep(seconds * 0.999)
    assert chip.flag.level is RELEASED
    chip.clock.sleep(seconds * 0.002)
    assert chip.flag.level == 0


def test_case_1_a_small_short_stays_on(chip):
    chip.strings[0].short(2)
    chip.clock.sleep(1)
    assert (milliamps(chip), chip.flag.level) == ([20] * 6, RELEASED)


@pytest.mark.parametrize(("damage", "amount"), [("short", 2), ("bypass", 1), ("mismatch", 5)])
def test_cases_2_6_and_9_each_overheating_lowers_the_current_a_step(chip, damage, amount):
    getattr(chip.strings[0], damage)(amount)
    for expected in (15, 10, 5, 5):
        overheat(chip)
        chip.clock.sleep(1)
        assert (milliamps(chip), chip.flag.level) == ([expected] * 6, 0)


@pytest.mark.parametrize(("duty", "frequency"), [(0.5, 200), (0.5, 20_000), (1, 200)])
def test_case_3_a_large_short_times_out_after_six_cycles(duty, frequency):
    chip = running(ISL97672BModel, duty, frequency)
    chip.strings[0].short(3)
    assert milliamps(chip) == [20] * 6
    assert_flags_after(chip, 6 / frequency)
    assert milliamps(chip) == [0] + [20] * 5


@pytest.mark.parametrize("damage", [lambda s: s.open(), lambda s: s.mismatch(12)], ids=["4", "10"])
def test_cases_4_and_10_the_output_sits_at_ovp_for_six_cycles(chip, damage):
    normal = chip.light.voltage
    damage(chip.strings[0])
    assert chip.light.voltage == 40
    assert_flags_after(chip, 0.030)
    assert (chip.light.voltage, milliamps(chip)) == (normal, [0] + [20] * 5)


def test_case_5_a_zener_keeps_its_string_on_at_a_higher_output(chip):
    normal = chip.light.voltage
    chip.strings[0].bypass()
    chip.clock.sleep(1)
    assert chip.light.voltage > normal + 3
    assert (milliamps(chip), chip.flag.level) == ([20] * 6, RELEASED)


def test_case_7_several_zeners_make_the_good_strings_look_shorted(chip):
    chip.strings[0].bypass(3)
    assert_flags_after(chip, 0.030)
    assert milliamps(chip) == [20] + [0] * 5


def test_case_7_is_prevented_by_a_lower_ovp():
    chip = running(ISL97672BModel, ovp_volts=34)
    chip.strings[0].bypass(3)
    chip.clock.sleep(1)
    assert milliamps(chip) == [0] + [20] * 5


def test_case_8_above_130_degrees_a_starved_string_goes_in_800_us(chip):
    chip.temperature = 130
    chip.strings[0].mismatch(12)
    assert_flags_after(chip, 800e-6)
    assert milliamps(chip) == [0] + [20] * 5


def test_case_11_a_short_at_start_up_shuts_down_after_31_ms(chip):
    chip.output_shorted = True
    chip.power_cycle()
    assert_flags_after(chip, 0.031)
    chip.output_shorted = False
    chip.clock.sleep(1)
    assert chip.light.duty == 0


def test_case_11_a_short_in_operation_shuts_down_at_once(chip):
    chip.output_shorted = True
    assert (chip.light.duty, chip.flag.level, chip.misuse) == (0, 0, [])


def test_a_string_fault_of_under_six_cycles_is_forgotten(chip):
    for _ in range(3):
        chip.strings[0].open()
        chip.clock.sleep(0.025)
        chip.strings[0].repair()
    assert (list(chip.events), chip.clock.next_timer_ns) == ([], None)


def test_a_fade_does_not_restart_the_time_out(chip):
    chip.strings[0].open()
    chip.clock.sleep(0.02)
    chip.pwm.drive(HOST, 0.2, 200)
    assert_flags_after(chip, 0.01)


def test_the_output_cannot_regulate_below_60_percent_of_ovp():
    assert running(ISL97672BModel, leds=6).light.voltage == 24


@pytest.mark.parametrize("reset", [lambda chip: pulse_enable(chip, 31e-6), cycle_power])
@pytest.mark.parametrize(
    ("control", "bad", "good"),
    [("temperature", 150, 25), ("over_voltage", True, False), ("output_shorted", True, False)],
)
def test_the_flag_latches_until_30_us_disabled_or_a_power_cycle(chip, control, bad, good, reset):
    setattr(chip, control, bad)
    setattr(chip, control, good)
    pulse_enable(chip, 29e-6)
    assert chip.flag.level == 0
    reset(chip)
    assert (milliamps(chip), chip.flag.level) == ([20] * 6, RELEASED)


def test_the_switch_current_limit_does_not_flag(chip):
    chip.over_current = True
    chip.clock.sleep(1)
    assert chip.flag.level is RELEASED


def test_a_floating_enable_is_misuse_once_time_passes_with_the_pwm_active():
    chip = ISL97672BModel(Clock())
    chip.pwm.drive(HOST, 0)
    chip.clock.sleep(1)
    chip.pwm.drive(HOST, 0.5, 200)
    assert chip.misuse == []
    chip.clock.sleep(1e-6)
    assert chip.misuse == ["enable is floating"]


@pytest.mark.parametrize(("pull", "misuse"), [(None, ["enable is floating"]), (0, [])])
def test_letting_go_of_the_enable_is_misuse_without_a_pull_down(pull, misuse):
    chip = running(ISL97672BModel, duty=0)
    chip.enable.pull(HOST, pull)
    chip.enable.drive(HOST, None)
    chip.clock.sleep(1)
    assert chip.misuse == misuse


def test_setting_up_the_pwm_just_before_the_enable_is_not_misuse():
    chip = ISL97672BModel(Clock())
    chip.pwm.drive(HOST, 0.5, 200)
    set_enabled(chip, True)
    chip.clock.sleep(1)
    assert chip.misuse == []
