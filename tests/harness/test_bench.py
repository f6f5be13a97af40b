import pytest

from sim.bench import Bench

DEFAULT_PINS = {
    "lt3966": {"alert": 4},
    "pt16972": {
        "pwm": 5,
        "enable": 6,
        "led_fault": 7,
        "chip_fault": 8,
        "three_strings": 9,
        "power": 18,
    },
    "pt4112": {"pwm": 10, "enable": 11, "fault": 12, "power": 19},
    "ht7945": {"pwm": 13, "enable": 14, "power": 20},
    "isl97672b": {"pwm": 15, "enable": 16, "flag": 17, "power": 21},
}


@pytest.mark.parametrize("chip", DEFAULT_PINS)
def test_the_default_bench_is_wired_as_documented(bench, chip):
    for role, pin in DEFAULT_PINS[chip].items():
        assert getattr(getattr(bench, chip), role) is bench.wire(pin)


def test_chips_that_are_left_alone_stay_dark_and_quiet(bench):
    bench.clock.sleep(100)
    assert bench.misuse == []
    for chip in bench.chips:
        assert not chip.events
        assert not any(light.duty for light in chip.lights)


def test_several_lt3966_share_alert():
    first, second = Bench.default([0x51, 0x5C]).chips[:2]
    assert (first.address, second.address) == (0x51, 0x5C)
    assert first.alert is second.alert


def test_a_pin_has_several_names(bench):
    assert bench.wire(5) is bench.wire("D5") is bench.wire("GP5")
    assert bench.wire("LAMP") is bench.wire("LAMP") is not bench.wire("LED")


def test_choosing_one_pin_leaves_the_others_unconnected():
    bench = Bench()
    chip = bench.add_pt16972(pwm=9, set_ohms=450)
    assert chip.pwm is bench.wire(9)
    assert chip.three_strings is not bench.wire(9)
    assert chip.enable is not bench.wire(6)


def test_lt3966_pins_and_model_options():
    bench = Bench()
    chip = bench.add_lt3966(0x51, alert="INT", enable=2, controls=[3, None, None, None], supply=24)
    assert (chip.alert, chip.enable) == (bench.wire("INT"), bench.wire(2))
    assert chip.channels[0].control is bench.wire(3)
    assert chip.supply == 24


def test_misuse_names_the_chip_even_among_twins(bench):
    bench.add_ht7945(pwm=30).supply = 40
    assert bench.misuse == ["HT7945-2: supply is above 26 V"]


def test_at_is_by_the_benchs_clock(bench):
    times = []
    bench.clock.sleep(1)
    bench.at(1.5, lambda: times.append(bench.clock.now))
    bench.clock.sleep(1)
    assert times == [1.5]
    with pytest.raises(ValueError, match="the clock is at 2"):
        bench.at(1.5, print)


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda bench: bench.add_lt3966(), ValueError, "already has a device at 0x5F"),
        (lambda bench: bench.wire(64), ValueError, "0 to 63"),
        (lambda bench: bench.wire(1.5), TypeError, "a number or a name"),
        (lambda bench: bench.at(1, None), TypeError, "a function"),
        (lambda bench: bench.at(float("nan"), print), ValueError, "nan"),
        (lambda bench: Bench().pt4112, AttributeError, "add_pt4112"),
    ],
)
def test_mistakes_are_named(bench, mistake, error, words):
    with pytest.raises(error, match=words):
        mistake(bench)
