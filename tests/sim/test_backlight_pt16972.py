import pytest

from sim.backlight import PT16972Model
from sim.clock import Clock
from sim.pins import Pin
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

RELEASED = None


@pytest.fixture
def chip():
    return running(PT16972Model)


def pins(chip):
    return chip.led_fault.level, chip.chip_fault.level


@pytest.mark.parametrize("damage", ["open", "short"])
def test_a_string_fault_pulls_flt1_until_a_power_cycle(chip, damage):
    assert pins(chip) == (RELEASED, RELEASED)
    getattr(chip.strings[0], damage)()
    chip.strings[0].repair()
    pulse_enable(chip)
    assert pins(chip) == (0, RELEASED)
    cycle_power(chip)
    assert pins(chip) == (RELEASED, RELEASED)


def test_standby_releases_the_fault_pins(chip):
    chip.strings[0].open()
    chip.over_voltage = True
    assert pins(chip) == (0, 0)
    set_enabled(chip, False)
    assert pins(chip) == (RELEASED, RELEASED)


@pytest.mark.parametrize("reset", [pulse_enable, cycle_power])
def test_over_voltage_latches_flt2_until_either_reset(chip, reset):
    chip.over_voltage = True
    reset(chip)
    chip.over_voltage = False
    pulse_enable(chip, 0)
    assert (chip.light.duty, pins(chip)) == (0, (RELEASED, 0))
    reset(chip)
    assert (chip.light.duty, pins(chip)) == (0.5, (RELEASED, RELEASED))


def test_a_supply_above_the_ovp_threshold_is_an_over_voltage(chip):
    chip.supply = 35
    assert events(chip, "fault") == ["over-voltage"]


def test_heat_pulls_flt2_until_the_chip_cools(chip):
    chip.temperature = 150
    chip.temperature = 140
    pulse_enable(chip)
    assert pins(chip) == (RELEASED, 0)
    chip.temperature = 129
    assert pins(chip) == (RELEASED, RELEASED)


@pytest.mark.parametrize(("ovp_volts", "flt1"), [(31, RELEASED), (30.5, 0)])
def test_a_string_that_needs_over_92_percent_of_ovp_looks_open(ovp_volts, flt1):
    assert pins(running(PT16972Model, ovp_volts=ovp_volts)) == (flt1, RELEASED)


def test_strings_that_are_all_equally_short_are_not_a_fault():
    chip = running(PT16972Model, duty=0)
    for string in chip.strings:
        string.short(2)
    chip.pwm.drive(HOST, 1)
    assert milliamps(chip) == [20] * 4


def test_set_high_leaves_led4_unused_and_unwatched(chip):
    chip.three_strings.drive(HOST, 1)
    chip.strings[3].open()
    assert (milliamps(chip), chip.led_fault.level) == ([20, 20, 20, 0], RELEASED)
    chip.three_strings.drive(HOST, None)
    assert chip.led_fault.level == 0


def test_the_fault_pins_can_share_one_wire():
    line = Wire(Clock(), "faults")
    chip = PT16972Model(line.clock, led_fault=line, chip_fault=line)
    chip.pwm.drive(HOST, 1)
    chip.strings[0].open()
    chip.clock.sleep(0.04)
    assert line.level == 0


def test_an_interrupt_handler_can_reset_the_chip(chip):
    def recover(pin):
        chip.over_voltage = False
        pulse_enable(chip)

    Pin(chip.chip_fault, Pin.IN, Pin.PULL_UP).irq(recover, Pin.IRQ_FALLING)
    chip.over_voltage = True
    assert (chip.light.duty, chip.chip_fault.level) == (0.5, 1)
    assert [event.text for event in chip.events] == ["over-voltage", "enable pulse"]
