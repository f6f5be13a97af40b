"""Each helper's figures against its datasheet, on bare wires so that no model can agree by chance.

Where a datasheet gives only a typical time, or none, the figure is that of docs/datasheets.md.
"""

from types import SimpleNamespace

import pytest

from ledctl.ht7945 import HT7945
from ledctl.isl97672b import FLAG, ISL97672B
from ledctl.pt4112 import FAULT, PT4112
from ledctl.pt16972 import CHIP_FAULT, LED_FAULT, PT16972
from sim.pins import DigitalInOut, PWMOut
from sim.wire import Wire


@pytest.fixture
def make(clock):
    def make(helper, hertz=200, **options):
        for name, value in options.items():
            if isinstance(value, Wire):
                options[name] = DigitalInOut(value)
        return helper(PWMOut(Wire(clock, "PWM"), frequency=hertz), **options)

    return make


def held_low(clock):
    wire = Wire(clock, "fault")
    wire.drive("chip", 0)
    return wire


@pytest.mark.parametrize(("helper", "on"), [(PT16972, 0), (PT4112, 1), (HT7945, 1), (ISL97672B, 1)])
def test_enable_has_the_chips_polarity(make, clock, helper, on):
    enable = Wire(clock, "EN")
    make(helper, enable=enable)
    assert enable.level == on


@pytest.mark.parametrize(
    ("helper", "low", "high"),
    [(PT16972, 1, 1 / 2e-6), (PT4112, 100, 1000), (HT7945, 100, 20_000), (ISL97672B, 200, 30_000)],
)
def test_the_frequency_may_leave_the_chips_range_only_by_rounding(make, helper, low, high):
    for hertz in (round(0.99 * low), round(1.01 * high)):
        assert make(helper, hertz).duty_cycle == 0
    for hertz in filter(None, (int(0.98 * low), int(1.02 * high))):
        with pytest.raises(ValueError, match="Hz"):
            make(helper, hertz)


def test_even_a_pt16972_refuses_a_pwm_that_stands_still():
    with pytest.raises(ValueError, match="Hz"):
        PT16972(SimpleNamespace(frequency=0, duty_cycle=0))


@pytest.mark.parametrize(
    ("helper", "hertz", "share"),
    [
        (PT16972, 200, 1 / 2500),
        (PT16972, 20_000, 2e-6 * 20_000),
        (PT4112, 100, 0.01),
        (PT4112, 1000, 0.01),
        (HT7945, 100, 0.01),
        (HT7945, 2000, 0.01),
        (HT7945, 20_000, 5e-6 * 20_000),
        (ISL97672B, 200, 0.00007),
        (ISL97672B, 20_000, 0.008),
    ],
)
def test_the_lowest_duty_is_the_chips_smallest_pulse(make, helper, hertz, share):
    lowest = make(helper, hertz, timer_steps=65536).minimum_duty_cycle
    assert lowest == pytest.approx(share * 65536, abs=1.5)


@pytest.mark.parametrize(("steps", "counts"), [(142, 1), (143, 2)])  # of 352 ns, and of 349.7 ns
def test_an_isl97672b_never_gets_less_than_350_ns(make, steps, counts):
    lowest = make(ISL97672B, 20_000, timer_steps=steps).minimum_duty_cycle
    assert lowest * steps // 65536 == counts


@pytest.mark.parametrize(
    ("helper", "volts", "low", "high"),
    [
        (PT16972, 1.2 * 15, 0.010, 0.100),
        (PT4112, 0.020 * 62e3, 0.015, 0.025),
        (HT7945, 480, 0.015, 0.030),
        (ISL97672B, 410.5, None, 0.050),
    ],
)
def test_the_current_follows_the_equation_within_the_chips_range(make, helper, volts, low, high):
    for amperes in (low or 1e-6, high):
        assert make(helper, set_ohms=volts / amperes).full_scale_current == pytest.approx(amperes)
    for amperes in (low * 0.999, high * 1.001) if low else (high * 1.001,):
        with pytest.raises(ValueError, match="set_ohms"):
            make(helper, set_ohms=volts / amperes)


@pytest.mark.parametrize(
    ("helper", "seconds"),
    [(PT16972, 0.010), (PT4112, 0.050), (HT7945, 0.010), (ISL97672B, 0.001)],
)
def test_a_reset_disables_the_chip_for_its_time_with_the_margin(make, clock, helper, seconds):
    enable = Wire(clock, "EN")
    make(helper, enable=enable).reset()
    disabled, enabled = enable.history[-2:]
    assert seconds <= enabled.time - disabled.time <= seconds + 0.003  # a board sleeps in ticks


@pytest.mark.parametrize(
    ("helper", "seconds"),
    [(PT16972, 0.250), (PT4112, 0.050), (HT7945, 0.020), (ISL97672B, 0.010)],
)
def test_a_reset_allows_for_the_longest_start_up(make, clock, helper, seconds):
    def duration(**options):
        began = clock.now
        make(helper, enable=Wire(clock, "EN"), **options).reset()
        return clock.now - began

    assert duration() == pytest.approx(duration(start_up_time=seconds))


@pytest.mark.parametrize(
    ("helper", "pin", "fault", "milliseconds"),
    [
        (PT16972, "led_fault", LED_FAULT, 20),
        (PT16972, "chip_fault", CHIP_FAULT, 20),
        (PT4112, "fault", FAULT, 50),
        (ISL97672B, "flag", FLAG, 10),
    ],
)
def test_a_low_fault_pin_counts_once_the_chip_has_started(
    make, clock, helper, pin, fault, milliseconds
):
    released = {"led_fault": Wire(clock, "/FLT1"), "chip_fault": Wire(clock, "/FLT2")}
    pins = {**(released if helper is PT16972 else {}), pin: held_low(clock)}
    light = make(helper, enable=Wire(clock, "EN"), **pins)
    clock.sleep((milliseconds - 0.5) / 1000)
    assert not light.faults
    clock.sleep(0.001)
    assert list(light.faults) == [fault]


@pytest.mark.parametrize(
    ("helper", "pins", "needs_power_cycle"),
    [
        (PT16972, ["led_fault", "chip_fault"], True),
        (PT4112, ["fault"], False),
        (HT7945, [], True),
        (ISL97672B, ["flag"], False),
    ],
)
def test_only_some_chips_need_a_power_cycle(make, clock, helper, pins, needs_power_cycle):
    light = make(helper, enable=Wire(clock, "EN"), **{pin: held_low(clock) for pin in pins})
    light.duty_cycle = 0x8000
    assert light.reset().needs_power_cycle == needs_power_cycle


@pytest.mark.parametrize(("options", "level"), [({}, 0), ({"strings": 4}, 0), ({"strings": 3}, 1)])
def test_set_is_high_for_three_strings_of_a_pt16972(make, clock, options, level):
    strap = Wire(clock, "SET")
    light = make(PT16972, three_strings=strap, **options)
    assert (strap.level, light.strings) == (level, 4 - level)
