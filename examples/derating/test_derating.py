"""A template for testing your own firmware. `bench` and `firmware` come with the package."""

import math

import pytest

ADC_STEP = 0.01  # amperes; about what one code of EXT1 is worth on the slope


def thermistor(celsius):
    """The voltage on EXT1."""
    ohms = 10_000 * math.exp(3435 * (1 / (celsius + 273.15) - 1 / 298.15))
    return 3.0 * 1000 / (1000 + ohms)


@pytest.fixture
def lamp(bench):
    bench.lt3966.ext1 = thermistor(25)
    yield bench.lt3966.channels[0]
    assert not bench.misuse


def heat(bench, celsius, at):
    bench.at(at, lambda: setattr(bench.lt3966, "ext1", thermistor(celsius)))


def test_a_function_of_the_firmware(firmware):
    assert firmware.load("main.py").celsius(3.0 / 11) == pytest.approx(25)


@pytest.mark.parametrize(("celsius", "amperes"), [(25, 0.7), (65, 0.42), (78, 0.14), (85, 0)])
def test_the_current_follows_the_temperature(bench, firmware, lamp, celsius, amperes):
    heat(bench, celsius, at=1)
    firmware.run("main.py", seconds=2)
    assert lamp.at(0.9).average_current == pytest.approx(0.7, abs=ADC_STEP)
    assert lamp.average_current == pytest.approx(amperes, abs=ADC_STEP)


def test_an_overheated_lamp_stays_off_until_it_has_cooled(bench, firmware, lamp):
    for second, celsius in enumerate((85, 78, 50), start=1):
        heat(bench, celsius, at=second)
    firmware.run("main.py", seconds=4)
    assert [lamp.at(second).duty for second in (0.5, 1.5, 2.5, 3.5)] == [1, 0, 0, 1]


def test_without_its_thermistor_the_lamp_never_lights(bench, firmware, lamp):
    bench.lt3966.ext1 = 0
    firmware.run("main.py", seconds=1)
    assert max(sample.duty for sample in lamp.history) == 0


def test_a_brown_out_does_not_undo_the_derating(bench, firmware, lamp):
    bench.lt3966.ext1 = thermistor(78)
    heat(bench, 70, at=0.5)
    bench.at(1, bench.lt3966.power_cycle)
    firmware.run("main.py", seconds=2)
    assert max(sample.current for sample in lamp.history) < 0.3
    assert lamp.duty == 1


def test_a_cut_bus_puts_the_lamp_out(bench, firmware, lamp, capsys):
    bench.at(1, lambda: setattr(bench.lt3966, "connected", False))
    firmware.run("main.py", seconds=1.2)
    assert (lamp.at(0.9).duty, lamp.duty) == (1, 0)
    assert "no answer from 0x5F" in capsys.readouterr().out


def test_a_steady_temperature_leaves_the_current_register_alone(bench, firmware, lamp):
    bench.at(0.5, bench.bus.trace.clear)
    firmware.run("main.py", seconds=1)
    written = {message.data[0] for message in bench.bus.trace if len(message.data) == 3}
    assert written == {0x50}  # ADCCFG
