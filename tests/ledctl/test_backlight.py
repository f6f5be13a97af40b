"""What all four helpers do alike."""

import inspect

import pytest

from ledctl.ht7945 import HT7945
from ledctl.isl97672b import ISL97672B
from ledctl.pt4112 import PT4112
from ledctl.pt16972 import LED_FAULT, PT16972
from sim.pins import DigitalInOut
from tests.ledctl.board import CHIPS

every_chip = pytest.mark.parametrize("helper", CHIPS)
HALF = pytest.approx(0.5, abs=1e-4)


def ever_lit(chip):
    return any(sample.average_current for sample in chip.light.history)


@every_chip
def test_a_new_helper_is_dark_and_enabled_and_never_flashed(board, helper):
    light, chip = board.wire(helper)
    board.settle()
    assert (light.enabled, light.duty_cycle, ever_lit(chip)) == (True, 0, False)
    light.duty_cycle = 0x8000
    assert chip.light.duty == HALF
    assert not chip.misuse


@every_chip
def test_the_enable_pin_never_shows_the_wrong_level_on_its_way(board, helper):
    _, chip = board.wire(helper)
    assert [signal.duty for signal in chip.enable.history] == [None, int(helper is not PT16972)]


@every_chip
def test_the_pwm_alone_is_enough(board, helper):
    light, chip = board.lit(helper, pins=())
    assert chip.light.duty == HALF
    light.enabled = False
    assert chip.light.duty == 0


@every_chip
def test_standby_is_dark_at_once_and_keeps_the_duty(board, helper):
    light, chip = board.lit(helper)
    light.enabled = False
    assert (chip.light.duty, chip.enable.level) == (0, int(helper is PT16972))
    light.duty_cycle = 0x4000
    board.settle()
    assert chip.light.duty == 0
    chip.light.history.clear()
    light.enabled = True
    board.settle()
    assert max(sample.duty for sample in chip.light.history) == pytest.approx(0.25, abs=1e-4)


@every_chip
def test_with_leaves_it_dark_and_the_enable_pin_driven_off(board, helper):
    light, chip = board.lit(helper)
    with pytest.raises(KeyError), light:
        raise KeyError
    board.settle()
    assert (chip.light.duty, chip.enable.level) == (0, int(helper is PT16972))
    assert not chip.misuse


@pytest.mark.parametrize(
    ("helper", "hertz", "headline", "slack"),
    [
        (PT16972, 200, 1 / 2500, 0.03),  # 2 us is 26.2 counts, so it takes 27
        (PT4112, 200, 0.01, 0.002),
        (HT7945, 2000, 0.01, 0.002),
        (HT7945, 20_000, 0.1, 0.002),
        (ISL97672B, 200, 0.00007, 0.1),
        (ISL97672B, 20_000, 0.008, 0.002),
    ],
)
def test_the_smallest_request_gives_the_headline_pulse(board, helper, hertz, headline, slack):
    # Unless it is told otherwise, the helper allows for an nRF, which cannot make that pulse.
    stated = {"timer_steps": 65536} if (helper, hertz) == (ISL97672B, 200) else {}
    light, chip = board.lit(helper, hertz=hertz, **stated)
    light.duty_cycle = 1
    assert light.duty_cycle == 1
    assert chip.light.duty == light.minimum_duty_cycle / 0xFFFF
    assert light.dimming_ratio == pytest.approx(1 / chip.light.duty)
    assert chip.light.duty == pytest.approx(headline, rel=slack)
    assert not chip.misuse


@pytest.mark.parametrize("timer_hz", [None, 32768 * 8, 1e6, 80e6])
@pytest.mark.parametrize(
    ("helper", "hertz"),
    [(PT16972, 200), (PT16972, 3001), (PT4112, 1000), (HT7945, 3001), (ISL97672B, 219)],
)
def test_the_bottom_never_vanishes_even_on_a_coarse_timer(board, helper, hertz, timer_hz):
    light, chip = board.lit(helper, hertz=hertz, timer_hz=timer_hz)
    duties = []
    for duty in range(1, 2000, 3):
        light.duty_cycle = duty
        duties.append(chip.light.duty)
    assert duties[0] > 0
    assert duties == sorted(duties)


def test_a_pwm_that_reads_back_nonsense_is_not_driven_brighter():
    class Forgetful:
        frequency = 200
        duty_cycle = property(lambda self: 0, lambda self, value: written.append(value))

    written = []
    light = PT16972(Forgetful())
    light.duty_cycle = 1
    assert written[-1] == light.minimum_duty_cycle == 36  # 27, and a count of an ESP32
    assert max(written) < 0xFFFF / 60


def test_the_minimum_follows_a_change_of_frequency(board):
    light, chip = board.lit(PT16972)
    pwm = board.last_pwm
    pwm.freq(2000) if hasattr(pwm, "freq") else setattr(pwm, "frequency", 2000)
    light.duty_cycle = 1
    assert chip.light.duty == pytest.approx(2e-6 * 2000, rel=0.01)


@pytest.mark.parametrize(
    ("helper", "hertz", "allowed"),
    [(PT4112, 5000, "100 to 1000"), (HT7945, 50, "100 to 20000"), (ISL97672B, 150, "200 to 30000")],
)
def test_a_frequency_out_of_range_is_refused_with_the_range(board, helper, hertz, allowed):
    with pytest.raises(ValueError, match=f"{allowed} Hz, not {hertz} Hz"):
        board.wire(helper, hertz)


def test_200_hz_that_reads_back_as_199_is_accepted(board):
    _, chip = board.lit(ISL97672B, timer_hz=32768)
    assert chip.pwm.frequency < 200


@pytest.mark.parametrize(("lightness", "luminance"), [(0.08, 0.008856), (0.5, 0.184187), (1, 1)])
def test_brightness_is_cie_1931_lightness(board, lightness, luminance):
    light, chip = board.lit(ISL97672B)
    light.brightness = lightness
    assert chip.light.duty == pytest.approx(luminance, abs=1e-5)
    assert light.brightness == lightness
    light.duty_cycle = 0
    assert light.brightness == 0


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("duty_cycle", 0.5, TypeError),
        ("duty_cycle", 65536, ValueError),
        ("brightness", 50, ValueError),
        ("brightness", float("nan"), ValueError),
        ("brightness", "1", TypeError),
        ("enabled", "off", TypeError),
    ],
)
def test_a_bad_value_changes_nothing(board, name, value, error):
    light, chip = board.lit(PT4112)
    with pytest.raises(error, match=name):
        setattr(light, name, value)
    assert (light.duty_cycle, chip.light.duty) == (0x8000, HALF)


def test_a_pin_number_is_no_pin(board):
    _, chip = board.wire(PT4112)
    with pytest.raises(TypeError, match="DigitalInOut"):
        PT4112(board.last_pwm, enable=4)
    with pytest.raises(TypeError, match="PWMOut"):
        PT4112(board.pin(chip.pwm))


@pytest.mark.parametrize(
    ("helper", "ohms", "amperes"),
    [(PT16972, 180, 0.1), (PT4112, 62e3, 0.02), (HT7945, 24e3, 0.02), (ISL97672B, 20.52e3, 0.02)],
)
def test_currents_follow_from_the_datasheets_resistors(board, helper, ohms, amperes):
    light, chip = board.lit(helper, model={"set_ohms": ohms}, set_ohms=ohms)
    assert light.full_scale_current == pytest.approx(amperes, rel=1e-3)
    for duty in (1, 0x8000):
        light.duty_cycle = duty
        assert light.average_current == pytest.approx(chip.string_currents[0] * chip.light.duty)
    light.enabled = False
    assert light.average_current == 0


@pytest.mark.parametrize(
    ("helper", "ohms", "allowed"),
    [
        (PT16972, 2000, "180 to 1800 ohms"),
        (PT4112, 62, "15 to 25 mA"),
        (HT7945, 15e3, "16000 to 32000 ohms"),
        (ISL97672B, 0, "at least 8210 ohms"),
    ],
)
def test_a_resistor_out_of_range_is_refused(board, helper, ohms, allowed):
    with pytest.raises(ValueError, match=allowed):
        board.wire(helper, set_ohms=ohms)


def test_currents_need_the_resistor(board):
    with pytest.raises(ValueError, match="set_ohms="):
        _ = board.wire(HT7945)[0].average_current


def test_three_strings_leave_led4_unused_and_unblamed(board):
    light, chip = board.wire(PT16972, more=("three_strings",), strings=3)
    chip.strings[3].open()
    light.duty_cycle = 0xFFFF
    board.settle()
    assert [bool(current) for current in chip.string_currents] == [True, True, True, False]
    assert not light.faults


@pytest.mark.parametrize("helper", [PT16972, PT4112, ISL97672B])
def test_start_up_and_standby_are_not_faults(board, helper):
    light, _ = board.wire(helper)
    for enabled in (True, False, True):
        light.enabled = enabled
        for _ in range(100):
            assert light.faults == ()
            board.clock.sleep(0.001)


@pytest.mark.parametrize(
    ("helper", "pins", "message"),
    [
        (HT7945, None, "no fault output"),
        (PT4112, ("enable",), "pass the pin"),
        (ISL97672B, (), "pass the pin"),
        (PT16972, ("led_fault",), "over-voltage"),
    ],
)
def test_a_helper_that_cannot_know_does_not_report_health(board, helper, pins, message):
    light, _ = board.lit(helper, pins=pins)
    with pytest.raises(RuntimeError, match=message):
        _ = light.faults


def test_one_of_the_pt16972s_two_pins_still_tells_its_own_fault(board):
    light, chip = board.lit(PT16972, pins=("led_fault",))
    assert not light.has_fault(LED_FAULT)
    chip.strings[0].open()
    assert light.has_fault(LED_FAULT)
    assert light.faults == (LED_FAULT,)


def test_an_expander_pin_without_pulls_still_works(board):
    class NoPulls(DigitalInOut):
        def switch_to_input(self, pull=None):
            if pull is not None:
                raise NotImplementedError
            super().switch_to_input()

    _, chip = board.wire(ISL97672B, pins=())
    chip.flag.pull("resistor", 1)
    light = ISL97672B(board.last_pwm, flag=NoPulls(chip.flag))
    board.settle()
    assert not light.faults


@every_chip
def test_a_reset_in_standby_stays_dark_and_in_standby(board, helper):
    light, chip = board.lit(helper, more=("power",))
    light.enabled = False
    chip.light.history.clear()
    light.reset()
    assert (light.enabled, light.duty_cycle, ever_lit(chip)) == (False, 0x8000, False)


def test_a_reset_needs_a_pin_to_work_with(board):
    with pytest.raises(RuntimeError, match="enable or a power pin"):
        board.wire(PT4112, pins=("fault",))[0].reset()


def test_a_supply_switch_may_be_active_low(board):
    light, chip = board.wire(HT7945, more=("power",), power_inverted=True)
    light.reset(power_off_time=2)
    first, off, on = chip.power.history[1:]
    assert (first.duty, off.duty, on.duty) == (0, 1, 0)
    assert on.time - off.time >= 2


@pytest.mark.parametrize("helper", [PT16972, ISL97672B])
@pytest.mark.parametrize(("name", "value"), [("duty_cycle", 0), ("enabled", False)])
def test_a_reset_in_the_dark_does_not_call_a_broken_string_mended(board, helper, name, value):
    light, chip = board.lit(helper, more=("power",))
    chip.strings[0].open()
    board.settle()
    setattr(light, name, value)
    assert light.reset().cleared is None


@every_chip
def test_help_shows_every_keyword_by_name(helper):
    names = "set_ohms power power_inverted enable_inverted start_up_time timer_steps"
    for name in [*names.split(), "minimum_duty_cycle"]:
        assert inspect.signature(helper).parameters[name].kind is inspect.Parameter.KEYWORD_ONLY
        assert f":param {name}:" in inspect.getdoc(helper.__init__)
