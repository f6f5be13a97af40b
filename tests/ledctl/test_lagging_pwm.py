"""An ESP32's timer has few bits, and reads back the duty of the period that is under way."""

import pytest

from ledctl.fade import Fader
from ledctl.isl97672b import ISL97672B
from ledctl.pt16972 import PT16972


class LaggingPWM:
    frequency = 200

    def __init__(self, clock):
        self._clock = clock
        self.output = self._next = self.highest = 0
        clock.call_later(0.005, self._roll_over)

    def _roll_over(self):
        self.output = self._next
        self.highest = max(self.highest, self.output)
        self._clock.call_later(0.005, self._roll_over)

    @property
    def duty_cycle(self):
        self._clock.sleep(0.0001)
        return self.output

    @duty_cycle.setter
    def duty_cycle(self, value):
        self._next = value & ~7  # 13 bits


@pytest.mark.parametrize("delay", [0, 0.0045, 0.0049])
@pytest.mark.parametrize("before", [0, 0x8000])
@pytest.mark.parametrize(
    ("helper", "duty", "pulse"), [(ISL97672B, 1, 8), (ISL97672B, 7, 8), (PT16972, 1, 32)]
)
def test_the_smallest_pulse_neither_vanishes_nor_flashes(clock, helper, duty, pulse, before, delay):
    pwm = LaggingPWM(clock)
    light = helper(pwm)
    light.duty_cycle = before
    clock.sleep(0.01 + delay)
    light.duty_cycle = duty
    clock.sleep(0.01)
    assert pwm.output == pulse
    # An unknown timer is first tried with twice the pulse, which none can cut too short.
    assert pwm.highest == before if before else pulse <= pwm.highest < 2 * pulse


def test_only_the_first_visit_to_the_bottom_waits(clock):
    light = PT16972(LaggingPWM(clock))
    light.duty_cycle = 1
    start = clock.now
    for duty in range(2000):
        light.duty_cycle = duty
    assert clock.now == start


def test_a_fade_starts_from_a_brightness_that_was_only_just_set(clock):
    pwm = LaggingPWM(clock)
    fader = Fader(pwm)
    fader.brightness = 1
    assert fader.brightness == 1
    fader.start(0, 1)
    clock.sleep(0.5)
    fader.update()
    clock.sleep(0.01)
    assert pwm.output / 0xFFFF == pytest.approx(0.184, abs=0.002)
