"""The default backlight chips keep out of the way of a program that never meant them."""

import re

import pytest

from sim._report.summary import failure_sections

IMPORTS = "import time\nfrom machine import PWM, Pin\n"
FAULT = "print(Pin(12, Pin.IN, Pin.PULL_UP).value())\n"


@pytest.mark.parametrize(
    "other_uses",
    [
        "",
        "Pin(10, Pin.OUT, value=1); Pin(11, Pin.OUT, value=0)\n",
        "PWM(Pin(10))\n",
        "PWM(Pin(10), freq=200); Pin(11, Pin.OUT, value=0)\n",
    ],
)
def test_a_button_on_pin_12_reads_high(run, other_uses):
    assert run(IMPORTS + other_uses + FAULT).out == "1\n"


@pytest.mark.parametrize(
    ("sign", "options"),
    [
        ("", ["--fault", "overheat pt4112 at 5"]),
        ("from ledctl.pt4112 import PT4112\n", []),
        ("", ["--backlight", "pt4112"]),
    ],
)
def test_a_pt4112_that_is_meant_holds_its_fault_pin(run, sign, options):
    assert run(IMPORTS + sign + FAULT, *options).out == "0\n"


def test_a_test_means_a_chip_by_asking_for_it(bench, simulated):
    pin = simulated.machine.Pin(12, simulated.machine.Pin.IN, simulated.machine.Pin.PULL_UP)
    assert pin.value() == 1
    assert bench.pt4112.fault.level == pin.value() == 0


RGB = IMPORTS + "for pin in ('LED', 13, 14, 15): PWM(Pin(pin), freq=50, duty_u16=16384)\n"


def test_the_summary_and_the_plot_show_the_pins_and_no_chip(run, folder):
    result = run(RGB + "time.sleep(1)", "--plot", "out.svg")
    assert result.err.splitlines()[1:5] == [
        f"  {pin}  25 % at 50 Hz, 1 change" for pin in ("LED", "D13", "D14", "D15")
    ]
    assert "--backlight" in result.err
    texts = re.findall(r"<!-- (.*) -->", (folder / "out.svg").read_text())
    assert {"LED", "D13", "D14", "D15"} < set(texts)
    assert not re.search("HT7945|ISL|LT3966|misuse|mA|nothing", result.err + " ".join(texts))


@pytest.mark.parametrize(
    ("pin", "words"),
    [(5, "PT16972: PWM pulse"), (13, "HT7945: PWM frequency"), (14, "HT7945: enable carries")],
)
def test_a_test_hears_of_a_default_chip_that_a_raw_pwm_misuses(bench, firmware, write, pin, words):
    firmware.run(write("main.py", IMPORTS + f"PWM(Pin({pin}), freq=90_000, duty_u16=100)"))
    assert bench.misuse[0].startswith(words)
    assert "default " + words.split(":")[0] in failure_sections(bench, 1)[0][1]


@pytest.mark.parametrize(
    ("source", "pins"),
    [
        ("PWM(Pin(15), freq=50, duty_u16=100); Pin(16, Pin.OUT).off()", ["D15", "D16"]),
        ("import gpiozero; gpiozero.RGBLED(9, 10, 11).on()", ["D9", "D10", "D11"]),
        ("PWM(Pin(13), freq=1000, duty_u16=65535); Pin(14, Pin.OUT, value=1)", ["D13", "D14"]),
        ("PWM(Pin(5), freq=1000, duty_u16=999); PWM(Pin(18), freq=9, duty_u16=999)", ["D5", "D18"]),
    ],
)
@pytest.mark.parametrize("lt3966", ["", "import machine; machine.I2C(0).writeto(0x5F, b'1')\n"])
def test_no_use_of_its_pins_brings_a_default_chip_up(run, source, pins, lt3966):
    err = run(IMPORTS + lt3966 + source + "\ntime.sleep(1)").err
    assert re.findall(r"^  (D\d+)", err, re.MULTILINE) == pins
    assert not re.search("PT4112|PT16972|HT7945|ISL|misuse", err)


@pytest.mark.parametrize(
    ("sign", "options"), [("import ledctl.ht7945\n", []), ("", ["--backlight", "ht7945"])]
)
def test_a_default_chip_that_is_meant_shows_beside_its_pins(run, sign, options):
    source = "PWM(Pin(13), freq=1000, duty_u16=65535); Pin(14, Pin.OUT, value=1)"
    assert run(IMPORTS + sign + source, *options).err.splitlines()[1:] == [
        "  HT7945  160.0 mA (100 % of 160.0 mA)",
        "  D13     high, 1 change",
        "  D14     high, 1 change",
    ]
