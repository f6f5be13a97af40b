"""Tests of a whole lamp. `firmware` comes with the package, and uses the `bench` below."""

import time

import pytest

from sim.bench import Bench

KNOB, BUTTON = 26, 12
HALF_BRIGHT = pytest.approx(0.184, abs=0.002)  # the duty of L* = 50, by CIE 1931


@pytest.fixture
def bench():
    bench = Bench(board="pico")
    bench.add_lt3966()
    bench.set_voltage(KNOB, 3.3)
    bench.set_date("2025-06-21 12:00")
    yield bench
    assert not bench.misuse


@pytest.fixture
def light(bench):
    return bench.lt3966.channels[0]


def test_each_press_of_a_bouncing_button_switches_once(bench, firmware, light):
    for second in (1, 2, 3):
        bench.press(BUTTON, at=second, bounce=0.01)
    firmware.run("main.py", seconds=4)
    assert [light.at(second).duty for second in (0.5, 1.5, 2.5, 3.5)] == [0, 1, 0, 1]


def test_the_knob_dims_but_not_to_nothing(bench, firmware, light):
    bench.press(BUTTON, at=0.5)
    bench.set_voltage(KNOB, 1.65, at=1)
    bench.set_voltage(KNOB, 0, at=2, seconds=1)
    firmware.run("main.py", seconds=4)
    assert light.at(1.5).duty == HALF_BRIGHT
    assert 0 < light.duty < 0.01


def test_the_sun_rises_at_six(bench, firmware, light):
    bench.set_date("2025-06-21 05:59")
    firmware.run("main.py", seconds=12 * 60)
    assert [light.at(minute * 60).duty for minute in (1, 6.005, 11.5)] == [0, HALF_BRIGHT, 1]


def test_the_lamp_goes_out_at_bedtime(bench, firmware, light):
    bench.set_date("2025-06-21 22:59:55")
    bench.press(BUTTON, at=1)
    firmware.run("main.py", seconds=6)
    assert (light.at(4.5).duty, light.duty) == (1, 0)


def test_a_hang_puts_the_light_out_and_the_program_starts_again(bench, firmware, light):
    bench.press(BUTTON, at=0.5)
    bench.at(1, lambda: time.sleep(60))  # the program is stuck in whatever it was doing
    bench.press(BUTTON, at=4)
    firmware.run("main.py", seconds=5)
    assert [light.at(second).duty for second in (0.9, 1.3, 3.9, 4.5)] == [1, 0, 0, 1]
    assert [event.text for event in bench.events] == ["watchdog"]


def test_a_restart_outlasts_the_chips_watchdog(bench, firmware, simulated, light):
    bench.press(BUTTON, at=0.5)
    bench.at(1, simulated.machine.reset)
    bench.press(BUTTON, at=2)
    firmware.run("main.py", seconds=3)
    assert [light.at(second).duty for second in (0.9, 1.11, 1.9, 2.5)] == [1, 0, 0, 1]
    assert [event.text for event in bench.lt3966.events] == ["watchdog"]


def test_the_light_comes_back_after_a_brown_out_of_the_chip(bench, firmware, light):
    bench.press(BUTTON, at=0.5)
    bench.at(1, bench.lt3966.power_cycle)
    firmware.run("main.py", seconds=2)
    assert (light.at(1).duty, light.duty) == (0, 1)
    assert not bench.events
