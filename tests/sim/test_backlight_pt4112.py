import pytest

from sim.backlight import PT4112Model
from sim.clock import Clock
from tests.sim.test_backlight_host import (
    HOST,
    cycle_power,
    events,
    milliamps,
    pulse_enable,
    running,
    set_enabled,
)


@pytest.fixture
def chip():
    return running(PT4112Model)


@pytest.mark.parametrize(("shifter", "stopped"), [("inverting", 0), ("non-inverting", 1)])
def test_fault_is_asserted_in_standby_and_during_start_up(shifter, stopped):
    chip = PT4112Model(Clock(), shifter=shifter)
    chip.clock.call_at(1, lambda: set_enabled(chip, True))
    chip.clock.call_at(2, lambda: set_enabled(chip, False))
    chip.clock.sleep(3)
    assert chip.fault.history[1:] == [(0, stopped, 0), (1.032, 1 - stopped, 0), (2.032, stopped, 0)]
    assert list(chip.events) == []


def test_the_raw_pin_swings_from_8_v_below_the_supply_up_to_it():
    chip = running(PT4112Model, supply=25)
    assert chip.fault_voltage == 17
    chip.temperature = 160
    assert chip.fault_voltage == pytest.approx(24.9)
    chip.power.drive(HOST, 0)
    assert chip.fault_voltage == 0


def test_wiring_fault_straight_to_a_gpio_is_misuse():
    assert "level shifter" in PT4112Model(Clock(), shifter=None).misuse[0]


def test_open_strings_raise_the_rest_by_20_percent_and_do_not_show_on_fault(chip):
    chip.strings[0].open()
    assert milliamps(chip) == [0] + [24] * 5
    chip.strings[1].open()
    assert (milliamps(chip), chip.fault.level) == ([0, 0] + [24] * 4, 1)


def test_losing_every_string_turns_the_chip_off(chip):
    for string in chip.strings:
        string.open()
    assert (chip.light.duty, chip.fault.level) == (0, 0)
    for string in chip.strings:
        string.repair()
    pulse_enable(chip)
    assert (milliamps(chip), chip.fault.level) == ([20] * 6, 1)


def test_over_current_must_last_16_ms_without_a_break(chip):
    for _ in range(2):
        chip.over_current = False
        chip.over_current = True
        chip.clock.sleep(0.0159)
        assert chip.fault.level == 1
    chip.clock.sleep(0.0001)
    assert (chip.light.duty, chip.fault.level) == (0, 0)


@pytest.mark.parametrize("reset", [pulse_enable, cycle_power])
@pytest.mark.parametrize("cause", ["over_current", "output_shorted"])
def test_a_latched_fault_needs_32_ms_disabled_or_a_power_cycle(chip, cause, reset):
    setattr(chip, cause, True)
    chip.clock.sleep(0.02)
    setattr(chip, cause, False)
    pulse_enable(chip, 0.031)
    assert (chip.light.duty, chip.fault.level, events(chip, "reset")) == (0, 0, [])
    reset(chip)
    assert (chip.light.duty, chip.fault.level, chip.misuse) == (0.5, 1, [])


@pytest.mark.parametrize(("shorted_for", "starts"), [(0.031, True), (0.033, False)])
def test_start_up_waits_32_ms_for_a_shorted_output(chip, shorted_for, starts):
    chip.output_shorted = True
    chip.power_cycle()
    chip.clock.sleep(shorted_for)
    chip.output_shorted = False
    chip.clock.sleep(1)
    assert chip.fault.level == starts


def test_over_voltage_holds_the_output_at_39_v_without_a_signal(chip):
    chip.over_voltage = True
    assert (chip.light.voltage, milliamps(chip), chip.fault.level) == (39, [20] * 6, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shifter": True}, "inverting"),
        ({"ovp_volts": 30}, "39 V"),
        ({"start_up_time": 1}, "0.032"),
    ],
)
def test_options_that_the_chip_cannot_have_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        PT4112Model(Clock(), **options)
