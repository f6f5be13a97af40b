"""Each figure of the backlight datasheets from both sides, and each that the manual assumes."""

import pytest

from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model
from sim.clock import Clock
from tests.sim.test_backlight_host import HOST, events, pulse_enable, running, set_enabled

UNDER, OVER = 0.9999, 1.0001
MODELS = [PT16972Model, PT4112Model, HT7945Model, ISL97672BModel]


def for_each(names, *rows):
    """A row for each of `MODELS`, or None where the chip has no such figure."""
    cases = [(model, *row) for model, row in zip(MODELS, rows) if row]
    return pytest.mark.parametrize(f"model, {names}", cases)


def both_sides(name, under, over):
    return pytest.mark.parametrize(("side", name), [(UNDER, under), (OVER, over)])


@for_each("volts", [1.2 * 15], [0.020 * 62e3], [480], [410.5])
def test_the_current_follows_the_equation(model, volts):
    assert running(model, set_ohms=volts / 0.018).string_currents[0] == pytest.approx(0.018)
    assert running(model).string_currents[0] == pytest.approx(0.020)


@for_each(
    "volts, low, high",
    [18, 0.010, 0.100],
    [1240, 0.015, 0.025],
    [480, 0.015, 0.030],
    [410.5, None, 0.050],
)
def test_a_current_outside_the_range_is_misuse(model, volts, low, high):
    def is_misuse(amperes):
        return bool(model(Clock(), volts / amperes).misuse)

    assert (is_misuse(high), is_misuse(high * OVER)) == (False, True)
    if low:
        assert (is_misuse(low), is_misuse(low * UNDER)) == (False, True)
    else:
        assert not is_misuse(1e-6)


@for_each("low, high", None, [100, 1000], [100, 20_000], [200, 30_000])
def test_a_frequency_more_than_2_percent_out_of_range_is_misuse(model, low, high):
    edges = (0.98 * low * UNDER, 0.98 * low * OVER, 1.02 * high * UNDER, 1.02 * high * OVER)
    assert [len(running(model, frequency=hertz).misuse) for hertz in edges] == [1, 0, 0, 1]


# The output rises to the over-voltage level, which is assumed except on the PT4112.
@for_each("ceiling, threshold", [0.92 * 34, 0.2], [39, 0.2], [32, 0.4], [40, 0.5])
@both_sides("is_open", True, False)
def test_a_string_is_open_below_the_threshold_on_its_pin(model, ceiling, threshold, side, is_open):
    chip = running(model)
    string = chip.strings[0]
    string.mismatch(ceiling - threshold * side - string.voltage(0.02))
    chip.clock.sleep(0.1)
    assert ("strings[0] open" in events(chip, "fault")) == is_open


@for_each("headroom, threshold", [1, 3], [0.5, 17], [0.8, 5.6], [0.5, 7.5])
@both_sides("faults", [], ["strings[0] short"])
def test_a_string_is_short_above_the_threshold_on_its_pin(model, headroom, threshold, side, faults):
    chip = running(model)
    chip.strings[0].mismatch(headroom - threshold * side)
    chip.clock.sleep(0.1)
    assert events(chip, "fault") == faults


@for_each("hot, cool", [150, 150 - 20], [160, 160 - 15], [140, 140 - 50], [150, 100])
def test_heat_stops_and_restarts_the_chip_at_its_thresholds(model, hot, cool):
    chip = running(model)
    lit = []
    for celsius in (hot * UNDER, hot * OVER, cool * OVER, cool * UNDER):
        chip.temperature = celsius
        lit.append(chip.light.duty > 0)
    assert lit == [True, False, False, True]


@for_each("falling, rising", [4.2, 4.2], [4.3, 4.3 + 0.5], [3.8 - 0.085, 3.8], [2.6, 2.6 + 0.2])
def test_the_lockout_is_at_its_thresholds(model, falling, rising):
    chip = running(model)
    lit = []
    for volts in (falling * OVER, falling * UNDER, rising * UNDER, rising * OVER):
        chip.supply = volts
        chip.clock.sleep(0.04)
        lit.append(chip.light.duty > 0)
    assert lit == [True, False, False, True]


@for_each("volts", [4.2], [4.3], [2], [2.6])
@both_sides("resets", ["power cycle"], [])
def test_a_dip_resets_the_chip_below_its_threshold(model, volts, side, resets):
    chip = running(model)
    chip.supply = volts * side
    chip.supply = 12
    assert events(chip, "reset") == resets


@for_each("seconds", [0.0024], [0.032], [0.005], [0.008])
def test_start_up_takes_its_time(model, seconds):
    history = running(model).light.history
    assert next(sample.time for sample in history if sample.duty) == pytest.approx(seconds)


@for_each("seconds", [10e-6], [0.032], None, [30e-6])
@both_sides("resets", [], ["enable pulse"])
def test_an_enable_pulse_must_last_the_shutdown_time(model, seconds, side, resets):
    chip = running(model)
    pulse_enable(chip, seconds * side)
    assert events(chip, "reset") == resets


def test_any_enable_pulse_is_assumed_to_restart_an_ht7945():
    chip = running(HT7945Model)
    pulse_enable(chip, 0)
    assert events(chip, "reset") == ["enable pulse"]


@for_each("seconds", None, [0.032], None, [0.031])
@both_sides("faults", [], ["output short"])
def test_start_up_gives_up_on_a_shorted_output_in_time(model, seconds, side, faults):
    chip = model(Clock())
    chip.output_shorted = True
    set_enabled(chip, True)
    chip.clock.sleep(seconds * side)
    assert events(chip, "fault") == faults


@both_sides("faults", [], ["over-current"])
def test_a_pt4112_stops_after_16_ms_of_over_current(side, faults):
    chip = running(PT4112Model)
    chip.over_current = True
    chip.clock.sleep(0.016 * side)
    assert events(chip, "fault") == faults


@both_sides("level", 0, 1)
def test_a_gpio_straight_on_fault_reads_high_above_an_assumed_2_v(side, level):
    assert running(PT4112Model, shifter=None, supply=8 + 2 * side).fault.level == level


@both_sides("seconds", 6 / 200, 800e-6)
def test_an_isl97672b_times_an_open_string_out_faster_from_130_degrees(side, seconds):
    chip = running(ISL97672BModel)
    chip.temperature = 130 * side
    opened = chip.clock.now
    chip.strings[0].open()
    chip.clock.sleep(1)
    assert chip.events[0].time - opened == pytest.approx(seconds)


def test_a_zener_drops_an_assumed_6_v_in_place_of_its_led():
    chip = HT7945Model(Clock())
    chip.strings[0].bypass()
    assert chip.strings[0].voltage(0.02) == pytest.approx(9 * (2.8 + 0.5 * 0.02) + 6)
    assert (chip.supply, chip.temperature) == (12, 25)


def test_a_pt16972_takes_any_frequency():
    chip = running(PT16972Model, frequency=1)
    chip.pwm.drive(HOST, 0.5, 200_000)
    assert chip.misuse == []


@pytest.mark.parametrize(("control", "value"), [("over_voltage", True), ("temperature", 150)])
def test_an_isl97672b_flags_a_lasting_fault_again_after_an_enable_pulse(control, value):
    chip = running(ISL97672BModel)
    setattr(chip, control, value)
    pulse_enable(chip)
    assert chip.flag.level == 0


@pytest.mark.parametrize("model", [PT16972Model, HT7945Model, ISL97672BModel])
def test_a_cycle_by_cycle_current_limit_acts_at_once(model):
    chip = running(model)
    chip.over_current = True
    assert events(chip, "fault") == ["over-current"]


def test_a_misuse_quotes_the_limit():
    chip = running(HT7945Model, duty=0.005, set_ohms=480 / 0.04)
    chip.pwm.drive(HOST, 0.05, 20_000)
    assert chip.misuse == [
        "string current of 40.0 mA is outside 15 to 30 mA",
        "PWM pulse is below the smallest duty, 1 %",
        "PWM pulse is below the smallest width, 5 us",
    ]
