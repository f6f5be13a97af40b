"""What the summary and the recordings say is true of the whole run."""

import re
from pathlib import Path

import pytest

from sim._report.summary import failure_sections
from sim.host._reports import plot

FIRST_LIGHT = str(Path(__file__).parents[2] / "examples" / "first_light_micropython.py")
START = "import time\nfrom machine import I2C, PWM, Pin\ni2c = I2C(0)\n"
CHANNEL = START + "from lt3966 import LT3966\nch = LT3966(i2c, sense_ohms=0.33).channels[0]\n"
SOFT_PWM = "pin.on(); time.sleep_ms(1); pin.off(); time.sleep_ms(9)\n"


def rows(result):
    return [line.strip() for line in result.err.splitlines()[1:]]


def test_the_first_light_shows_its_pulses(command):
    assert rows(command("--board", "pico", FIRST_LIGHT)) == [  # 26 / 256 of 250 mV over 0.33 ohms
        "LT3966@0x5F CH1  dark, peak 76.9 mA while lit (highest average 7.7 mA)"
    ]


def test_a_higher_pulse_shows_although_its_average_was_lower(run):
    source = "ch.duty_cycle = 0x1000; time.sleep(1); ch.analog = 127; ch.duty_cycle = 0xFFFF\n"
    assert rows(run(CHANNEL + source)) == [
        "LT3966@0x5F CH1  378.8 mA (100 % of 378.8 mA), "
        "peak 757.6 mA while lit (highest average 378.8 mA)"
    ]


def test_the_recordings_have_the_pulses_too(command, folder, monkeypatch):
    peaks, draw = [], plot._draw_lights
    monkeypatch.setattr(plot, "_draw_lights", lambda *args: peaks.append(draw(*args)) or peaks[-1])
    command("--plot", "out.svg", "--vcd", "out.vcd", FIRST_LIGHT)
    assert peaks == pytest.approx([76.9, 7.7], abs=0.05)
    assert "While lit (mA)" in (folder / "out.svg").read_text()
    dump = (folder / "out.vcd").read_text()
    code = re.search(r"(\S+) LT3966_0x5F_CH1_mA_while_lit ", dump)[1]
    assert f"r76.9413 {code}" in dump


@pytest.mark.parametrize("seconds", ["1", "1.0005", "1.009", "300"])
def test_a_pin_that_the_program_switches_shows_its_share(run, seconds):
    result = run(START + "pin = Pin(2, Pin.OUT)\nwhile True: " + SOFT_PWM, "--for", seconds)
    assert re.fullmatch(r"D2  high about 10 % of the time at 100 Hz, \d+ changes", rows(result)[0])


def test_switching_that_has_stopped_is_in_the_past(run):
    result = run(START + "pin = Pin(2, Pin.OUT)\nfor _ in range(100): " + SOFT_PWM)
    assert rows(result) == [
        "D2  low, was high about 10 % of the time at 100 Hz until 0.992 s, 201 changes"
    ]


def test_a_greeting_of_blinks_does_not_stand_for_the_steady_light_after_it(run):
    source = "pin = Pin(2, Pin.OUT)\nfor _ in range(5): " + SOFT_PWM
    assert rows(run(START + source + "pin.on(); time.sleep(9); pin.off()")) == [
        "D2  low, 13 changes"
    ]


def test_a_backlight_that_the_program_switches_shows_its_share(run):
    source = "pin = Pin(13, Pin.OUT)\nwhile True: " + SOFT_PWM
    result = run(START + source, "--for", "2", "--board", "pico", "--backlight", "ht7945")
    assert "lit about 10 % of the time at 100 Hz, peak 160.0 mA while lit" in rows(result)[0]


def test_a_pwm_that_blinks_keeps_its_own_frequency(run):
    source = """
pwm = PWM(Pin(2), freq=1000)
while True: pwm.duty_u16(16384); time.sleep(0.5); pwm.duty_u16(0); time.sleep(1.5)"""
    assert (
        "25 % at 1000 Hz about 25 % of the time at 0.5 Hz" in run(START + source, "--for", "9").err
    )


def test_a_fade_is_no_switching(run):
    source = "pwm = PWM(Pin(2), freq=1000)\nfor duty in [0, 13107, 26214] * 9: pwm.duty_u16(duty)"
    assert rows(run(START + source)) == ["D2  40 % at 1000 Hz, 27 changes"]


def test_a_light_that_blinks_is_not_merely_dark(run):
    source = (
        "while True: ch.duty_cycle = 65535; time.sleep(0.25); ch.duty_cycle = 0; time.sleep(0.75)"
    )
    assert re.search(
        r"dark, lit about 2\d % of the time at 1 Hz", run(CHANNEL + source, "--for", "9.5").err
    )


def test_a_pwm_that_the_exit_stopped_says_what_it_was(run):
    source = "import gpiozero, time\nled = gpiozero.PWMLED(23)\nled.value = 0.5\ntime.sleep(1)"
    assert rows(run(source)) == ["D23  floating, was 50 % at 100 Hz until 1.000 s, 3 changes"]


def test_another_chips_traffic_is_counted_beyond_what_the_trace_keeps(run):
    source = """
for _ in range(21_000): i2c.writeto_mem(0x40, 6, b"\\x00\\x08")
i2c.readfrom_mem(0x40, 0xFE, 1)"""
    result = run(START + source, "--registers", "0x40", "--registers", "0x41")
    assert rows(result) == ["I2C 0x40  21000 writes, 1 read, last written 06 00 08"]


def test_an_early_word_to_the_lt3966_is_not_forgotten(run):
    source = 'for _ in range(21_000): i2c.writeto(0x40, b"")'
    assert "LT3966@0x5F  never lit" in run(CHANNEL + source, "--registers", "0x40").err


def caught(call):
    return f"try: i2c.{call}\nexcept OSError: pass\n"


@pytest.mark.parametrize(
    ("rest", "options"),
    [
        ("", []),
        ("i2c.scan()", []),
        ("raise SystemExit(1)", []),
        ("1 / 0", []),
        ("i2c.readfrom(0x23, 1)", []),
        ("ch.duty_cycle = 1; 1 / 0", []),
        ("while True: ch.faults", ["--for", "1"]),
    ],
)
def test_a_caught_nack_is_reported_once_whatever_follows(run, rest, options):
    err = run(CHANNEL + "i2c.scan()\n" + caught("readfrom(0x23, 2)") + rest, *options).err
    assert err.count("nothing on the bench answers at 0x23. Add a chip with --registers 0x23") == 1


def test_every_silent_address_is_named(run):
    source = caught("readfrom(0x68, 2)") + caught("writeto(0x3C, b'a')")
    assert "answers at 0x3C, 0x68." in run(START + source).err


def test_a_scan_or_an_alert_response_expects_silence(run, command):
    assert "answers" not in run(START + "i2c.scan()\n" + caught("readfrom(0x0C, 1)")).err
    assert "answers" not in command("-m", "lt3966", "scan").err


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("time.sleep(1)\n" + caught("readfrom(0x5F, 1)"), ["--fault", "disconnect at 0.5"]),
        ('i2c.writeto(0x5F, b"\\x13\\x80\\x00")', []),  # a wrong PEC, which raises nothing
    ],
)
def test_a_nack_from_a_chip_that_is_there_is_counted(run, source, options):
    assert "1 message to 0x5F met a NACK" in rows(run(START + source, *options))


def test_a_failed_test_hears_the_same(bench, firmware, write):
    firmware.run(write("main.py", CHANNEL + caught("readfrom(0x23, 2)") + "ch.duty_cycle = 0x8000"))
    assert "answers at 0x23" in failure_sections(bench, 1)[0][1]
    assert "dropped" not in failure_sections(bench, 1)[0][1]
    firmware.run(write("main.py", START + 'for _ in range(21_000): i2c.writeto(0x5F, b"")'))
    assert "leave out the start" in failure_sections(bench, 1)[0][1]
