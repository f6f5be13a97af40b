"""A plain PWM's smallest duty."""

import gpiozero
import pytest
from gpiozero.pins.mock import MockFactory, MockPWMPin

from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.pwm import PWMLight
from tests.ledctl.timers import Flooring, Ideal, blinka_9


@pytest.fixture(params=["gpiozero", "blinka 9", "stated"])
def percents(request):
    """A light of whole percents, and a way to read them."""
    if request.param == "gpiozero":
        with MockFactory(pin_class=MockPWMPin) as factory:
            led = gpiozero.PWMLED(5, pin_factory=factory)
            yield led, lambda: int(led.value * 100)  # as lgpio rounds
    elif request.param == "blinka 9":
        pwm = blinka_9("lgpio_pwmout")
        yield pwm, lambda: pwm.counts[-1]
    else:
        pwm = Flooring(steps=100)
        yield PWMLight(pwm, minimum_duty_cycle=656), lambda: pwm.counts[-1]


@pytest.mark.parametrize("grouped", [False, True])
def test_a_sunrise_shows_at_once_and_a_low_knob_gives_light(clock, percents, grouped):
    light, read = percents
    fader = Fader(Group([light]) if grouped else light)
    fader.start(1, 1800)
    clock.sleep(1)
    assert (fader.update(), read()) == (True, 1)
    for brightness in (fader.brightness_for(0.02), 0.001):
        fader.brightness = brightness
        assert read() == 1
    fader.brightness = 0
    assert read() == 0


def test_a_raised_duty_reads_as_it_was_set_until_someone_sets_the_pwm():
    pwm = Ideal()
    light = PWMLight(pwm, minimum_duty_cycle=500)
    light.duty_cycle = 7
    assert (light.duty_cycle, pwm.duty_cycle, light.minimum_duty_cycle) == (7, 500, 500)
    pwm.duty_cycle = 9000
    assert light.duty_cycle == 9000


def test_a_finer_gpiozero_can_be_stated():
    with MockFactory(pin_class=MockPWMPin) as factory:
        led = gpiozero.PWMLED(5, pin_factory=factory)
        PWMLight(led, minimum_duty_cycle=7).duty_cycle = 1
        assert led.value == 7 / 0xFFFF


@pytest.mark.parametrize(("minimum", "error"), [(0.01, TypeError), (65536, ValueError)])
def test_a_bad_minimum_or_duty_is_refused(minimum, error):
    pwm = Ideal()
    with pytest.raises(error, match="minimum_duty_cycle must be an int from 0 to 65535"):
        PWMLight(pwm, minimum_duty_cycle=minimum)
    with pytest.raises(error, match=r"^duty_cycle must be an int"):
        PWMLight(pwm).duty_cycle = minimum
    assert pwm.counts == []
