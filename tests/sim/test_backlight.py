"""What the four backlight models share. Each chip's own protections have a file of their own."""

import re
import subprocess
from pathlib import Path

import pytest

from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model
from sim.clock import Clock
from sim.wire import Wire
from tests.sim.test_backlight_host import (
    HOST,
    cycle_power,
    events,
    milliamps,
    pulse_enable,
    running,
    set_enabled,
)

MODELS = [PT16972Model, PT4112Model, HT7945Model, ISL97672BModel]
every_model = pytest.mark.parametrize("model", MODELS)


@pytest.mark.parametrize(("model", "strings"), list(zip(MODELS, [4, 6, 8, 6])))
def test_a_healthy_chip_drives_20_ma_through_each_string(model, strings):
    chip = running(model, duty=0.25)
    assert milliamps(chip) == [20] * strings
    assert chip.lights == [chip.light]
    assert chip.light.average_current == pytest.approx(0.25 * 0.020 * strings)
    assert list(chip.events) == []


@pytest.mark.parametrize(("model", "headroom"), list(zip(MODELS, [1.0, 0.5, 0.8, 0.5])))
def test_the_output_follows_the_highest_string(model, headroom):
    chip = running(model)
    chip.strings[1].mismatch(1.0)
    assert chip.light.voltage == pytest.approx(chip.strings[0].voltage(0.02) + 1.0 + headroom)


@pytest.mark.parametrize(
    ("model", "ohms", "expected"),
    [
        (PT16972Model, 180, 100),
        (PT4112Model, 49_600, 25),
        (HT7945Model, 16_000, 30),
        (ISL97672BModel, 8210, 50),
    ],
)
def test_the_set_resistor_sets_the_current_up_to_the_chips_limit(model, ohms, expected):
    chip = running(model, set_ohms=ohms)
    assert (milliamps(chip)[0], chip.misuse) == (expected, [])
    assert "string current" in model(Clock(), ohms * 0.95).misuse[0]


@pytest.mark.parametrize(("model", "lit"), list(zip(MODELS, [True, False, True, False])))
def test_a_floating_enable_takes_the_chips_own_level(model, lit):
    chip = model(Clock())
    chip.pwm.drive(HOST, 1)
    chip.clock.sleep(0.1)
    assert chip.light.duty == lit


@every_model
def test_an_untouched_chip_is_dark_and_records_nothing(model):
    chip = model(Clock())
    chip.clock.sleep(10)
    assert (chip.light.duty, list(chip.events)) == (0, [])


@every_model
def test_the_light_waits_for_start_up(model):
    chip = running(model, start_up_time=0.02)
    assert (chip.light.at(0.0199).duty, chip.light.at(0.02).duty) == (0, 0.5)


@pytest.mark.parametrize(("model", "delay"), list(zip(MODELS, [0, 0.032, 0, 30e-6])))
def test_the_light_outlasts_the_enable_by_the_shutdown_time(model, delay):
    chip = running(model)
    set_enabled(chip, False)
    chip.clock.sleep(1)
    assert chip.light.history[-1][:3] == pytest.approx((0.04 + delay, 0, 0))


@pytest.mark.parametrize(
    ("model", "frequency", "smallest"),
    [
        (PT16972Model, 200, 1 / 2500),
        (PT4112Model, 1000, 0.01),
        (HT7945Model, 200, 0.01),
        (HT7945Model, 20_000, 0.1),
        (ISL97672BModel, 200, 0.00007),
        (ISL97672BModel, 20_000, 0.007),
    ],
)
def test_a_pulse_below_the_smallest_is_dark_and_misuse(model, frequency, smallest):
    chip = running(model, smallest, frequency)
    assert (chip.light.duty, chip.misuse) == (smallest, [])
    for share in (0.9999, 0.5):
        chip.pwm.drive(HOST, smallest * share, frequency)
        assert (chip.light.duty, sum(chip.string_currents)) == (0, 0)
    assert len(chip.misuse) == 1
    assert "smallest" in chip.misuse[0]


@pytest.mark.parametrize(
    ("model", "low", "high"),
    [(PT4112Model, 100, 1000), (HT7945Model, 100, 20_000), (ISL97672BModel, 200, 30_000)],
)
def test_a_frequency_out_of_range_is_misuse_beyond_rounding(model, low, high):
    chip = running(model, frequency=low - 1)
    chip.pwm.drive(HOST, 0.5, high * 1.01)
    assert chip.misuse == []
    chip.pwm.drive(HOST, 0.5, low * 0.97)
    chip.pwm.drive(HOST, 0.5, high * 1.03)
    assert [f"{low} to {high} Hz" in text for text in chip.misuse] == [True, True]


@every_model
def test_pwm_is_not_judged_while_steady_or_while_the_chip_is_off(model):
    chip = running(model, duty=1, frequency=5)
    set_enabled(chip, False)
    chip.clock.sleep(0.04)
    chip.pwm.drive(HOST, 1e-9, 5)
    assert chip.misuse == []


@every_model
def test_pwm_on_the_enable_pin_is_misuse(model):
    chip = running(model)
    chip.enable.drive(HOST, 0.5, 200)
    assert events(chip, "misuse") == ["enable carries a PWM signal"]


@pytest.mark.parametrize(("model", "limit"), list(zip(MODELS, [36, 25, 26, 26.5])))
def test_a_supply_above_the_range_is_misuse(model, limit):
    chip = model(Clock(), supply=limit)
    assert chip.misuse == []
    chip.supply = limit + 0.1
    assert chip.misuse == [f"supply is above {limit} V"]


@pytest.mark.parametrize(
    ("model", "falling", "rising"),
    list(zip(MODELS, [4.2, 4.3, 3.715, 2.6], [4.2, 4.8, 3.8, 2.8])),
)
def test_under_voltage_locks_out_until_the_rising_threshold(model, falling, rising):
    chip = running(model)
    lit = []
    for value in (falling + 0.01, falling - 0.01, rising - 0.01, rising + 0.01):
        chip.supply = value
        chip.clock.sleep(0.04)
        lit.append(chip.light.duty > 0)
    assert lit == [True, False, False, True]
    assert events(chip, "fault") == ["under-voltage"]


@pytest.mark.parametrize(
    ("model", "hot", "cool"), list(zip(MODELS, [150, 160, 140, 150], [130, 145, 90, 100]))
)
def test_thermal_shutdown_has_hysteresis(model, hot, cool):
    chip = running(model)
    lit = []
    for value in (hot - 1, hot, cool + 1, cool - 1):
        chip.temperature = value
        lit.append(chip.light.duty > 0)
    assert lit == [True, False, False, True]
    assert events(chip, "fault") == ["over-temperature"]


@pytest.mark.parametrize(("model", "leds"), list(zip(MODELS, [1, 6, 2, 3])))
def test_a_string_is_dropped_once_enough_of_its_leds_are_shorted(model, leds):
    chip = running(model)
    if leds > 1:
        chip.strings[2].short(leds - 1)
        chip.clock.sleep(0.04)
        assert events(chip, "fault") == []
    chip.strings[2].short(leds)
    chip.clock.sleep(0.04)
    assert milliamps(chip)[:4] == [20, 20, 0, 20]
    assert events(chip, "fault") == ["strings[2] short"]


@every_model
def test_an_open_string_is_found_only_once_the_pwm_turns_it_on(model):
    chip = running(model, duty=0)
    chip.strings[0].open()
    chip.clock.sleep(1)
    assert events(chip, "fault") == []
    chip.pwm.drive(HOST, 0.5, 200)
    chip.clock.sleep(0.04)
    assert events(chip, "fault") == ["strings[0] open"]


@every_model
def test_a_chip_in_standby_detects_nothing(model):
    chip = running(model)
    set_enabled(chip, False)
    chip.clock.sleep(0.04)
    chip.strings[0].open()
    chip.temperature = 170
    chip.over_voltage = chip.over_current = True
    chip.clock.sleep(1)
    assert events(chip, "fault") == []


@pytest.mark.parametrize("damage", ["open", "short"])
@pytest.mark.parametrize(("model", "by_enable"), list(zip(MODELS, [False, True, False, True])))
def test_a_repaired_string_stays_off_until_the_right_reset(model, by_enable, damage):
    chip = running(model)
    getattr(chip.strings[0], damage)()
    chip.clock.sleep(0.04)
    chip.strings[0].repair()
    assert milliamps(chip)[0] == 0
    pulse_enable(chip)
    assert milliamps(chip)[0] == (20 if by_enable else 0)
    cycle_power(chip)
    assert set(milliamps(chip)) == {20}
    assert events(chip, "reset") == ["enable pulse", "power cycle"]


@every_model
def test_the_power_wire_switches_the_supply_and_a_lasting_fault_returns(model):
    chip = running(model)
    chip.strings[0].open()
    chip.clock.sleep(0.04)
    chip.power.drive(HOST, 0)
    assert (chip.light.duty, chip.light.voltage) == (0, 0)
    chip.power.drive(HOST, 1)
    chip.clock.sleep(0.1)
    assert [event.text for event in chip.events] == [
        "strings[0] open",
        "power cycle",
        "strings[0] open",
    ]


@pytest.mark.parametrize("model", [PT16972Model, HT7945Model])
def test_an_output_short_is_misuse_where_nothing_protects_against_it(model):
    chip = running(model)
    chip.output_shorted = True
    assert (chip.light.duty, chip.light.voltage, len(chip.misuse)) == (0, 0, 1)


@pytest.mark.parametrize("model", [PT16972Model, HT7945Model, ISL97672BModel])
def test_a_cycle_by_cycle_current_limit_keeps_the_chip_running(model):
    chip = running(model)
    chip.over_current = True
    chip.clock.sleep(1)
    assert (chip.light.duty, events(chip, "fault")) == (0.5, ["over-current"])


@every_model
def test_a_settled_chip_keeps_no_timer_through_a_fade(model):
    chip = running(model)
    for duty in (0.4, 0.1, 0, 1):
        chip.pwm.drive(HOST, duty, 200)
        assert (chip.light.duty, chip.clock.next_timer_ns) == (duty, None)


def test_two_chips_can_share_wires_that_are_already_driven():
    clock = Clock()
    line = Wire(clock, "D5")
    line.drive(HOST, 1)
    chips = [model(clock, pwm=line, enable=line) for model in (PT4112Model, ISL97672BModel)]
    clock.sleep(0.04)
    assert [chip.light.duty for chip in chips] == [1, 1]


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("set_ohms", 0, ValueError),
        ("set_ohms", "24k", TypeError),
        ("leds", 0, ValueError),
        ("supply", -1, ValueError),
        ("start_up_time", float("nan"), ValueError),
        ("pwm", 5, TypeError),
    ],
)
def test_a_bad_argument_is_refused_by_name(name, value, error):
    with pytest.raises(error, match=name):
        HT7945Model(Clock(), **{name: value})


def test_a_bad_control_value_is_refused():
    chip = HT7945Model(Clock())
    with pytest.raises(TypeError, match="temperature"):
        chip.temperature = "hot"
    with pytest.raises(TypeError, match="over_voltage"):
        chip.over_voltage = 45
    with pytest.raises(ValueError, match="1 to 10"):
        chip.strings[0].bypass(11)


def test_the_documented_examples_run_on_micropython(tool):
    micropython = tool("micropython")
    root = Path(__file__).parents[2]
    page = (root / "docs" / "models.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert examples
    for example in examples:
        subprocess.run([micropython, "-c", example], cwd=root, check=True, timeout=30)
