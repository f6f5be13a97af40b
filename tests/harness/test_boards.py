"""A bench with a board raises what the board raises, and records what it lets pass."""

import os

import pytest

from sim.bench import Bench
from sim.boards import Pico

PICO, ESP32, CIRCUIT, PI = "pico", "esp32", "pico-circuitpython", "raspberry-pi"
MACHINE = "import time, machine\nfrom machine import ADC, I2C, PWM, Pin, SoftI2C\n"
BLINKA = "import time, board, busio, microcontroller, rotaryio\n"
BLINKA += "from digitalio import DigitalInOut\nfrom pwmio import PWMOut\n"
START = {
    PICO: MACHINE,
    ESP32: MACHINE,
    CIRCUIT: BLINKA + "from analogio import AnalogIn\nfrom watchdog import WatchDogMode\n",
    PI: BLINKA + "import smbus2, RPi.GPIO as GPIO\nGPIO.setmode(GPIO.BCM)\n",
}
DOG = "dog = microcontroller.watchdog; dog.timeout = "
THREAD = "import _thread; _thread.start_new_thread(time.sleep, (1,)); "

RAISED = [
    (PICO, "import dataclasses", ImportError, "MicroPython on the pico does not have"),
    (PICO, "from typing import Any", ImportError, "'typing'"),
    (PICO, "import os.path", ImportError, "'os.path'"),
    (PICO, "import board", ImportError, "'board'"),
    (PICO, "import socket", ImportError, "'socket'"),
    (PICO, "time.monotonic()", AttributeError, "no time.monotonic"),
    (PICO, "from utime import strftime", ImportError, "no time.strftime"),
    (PICO, "import random; random.shuffle([])", AttributeError, "no random.shuffle"),
    (PICO, "import asyncio; asyncio.Queue()", AttributeError, "no asyncio.Queue"),
    (PICO, "machine.DEEPSLEEP_RESET", AttributeError, "DEEPSLEEP_RESET"),
    (PICO, "PWM(Pin(2)).duty(512)", AttributeError, "no machine.PWM.duty"),
    (PICO, "PWM(Pin(2), duty=512)", TypeError, "duty_u16="),
    (PICO, "ADC(26).read()", AttributeError, "no machine.ADC.read"),
    (PICO, "Pin(30)", ValueError, "the pico has 0 to 29"),
    (PICO, "Pin('D5')", ValueError, "unknown pin 'D5'"),
    (PICO, "ADC(Pin(15))", ValueError, "GP15 has no ADC.*26 to 29"),
    (PICO, "I2C(0, scl=Pin(3), sda=Pin(2))", ValueError, "bad SCL pin"),
    (PICO, "I2C(0, scl=Pin(1), sda=Pin(2))", ValueError, "bad SDA pin"),
    (PICO, "I2C(2)", ValueError, "doesn't exist"),
    (PICO, "i2c = I2C(0); Pin(4, Pin.OUT); i2c.scan()", OSError, "GP4, which was made an output"),
    (PICO, "i2c = SoftI2C(7, 9); PWM(7); i2c.scan()", OSError, "GP7, which was made an output"),
    (PICO, "PWM(Pin(2), freq=7)", ValueError, "too small"),
    (PICO, "PWM(Pin(2)).freq(70_000_000)", ValueError, "too large"),
    (PICO, "machine.WDT(timeout=8389)", ValueError, "at most 8.388 s"),
    (PICO, "machine.Timer(0)", ValueError, "doesn't exist"),
    (PICO, THREAD + THREAD, OSError, "core1 in use"),
    (PICO, "import os; os.ilistdir()", AttributeError, "os.ilistdir is not simulated"),
    (ESP32, "PWM(Pin(2), 5000, 512)", TypeError, "duty= or duty_u16="),
    (ESP32, "Pin(24)", ValueError, "0 to 19, 21 to 23, 25 to 27, 32 to 39"),
    (ESP32, "Pin(34, Pin.OUT)", ValueError, "can only be input"),
    (ESP32, "PWM(Pin(35))", ValueError, "can only be input"),
    (ESP32, "I2C(0, scl=Pin(36), sda=Pin(21))", ValueError, "bad SCL pin"),
    (ESP32, "SoftI2C(Pin(22), Pin(39))", ValueError, "input-only"),
    (ESP32, "ADC(Pin(5))", ValueError, "no ADC"),
    (ESP32, "Pin(2).high()", AttributeError, "no machine.Pin.high"),
    (ESP32, "PWM(Pin(2)).duty_u16(65536)", ValueError, "65535"),
    (ESP32, "PWM(Pin(2)).duty(1024)", ValueError, "1023"),
    (ESP32, "PWM(Pin(2), freq=40_000_001)", ValueError, "too large"),
    (ESP32, "[PWM(n, freq=n) for n in (2, 4, 5, *range(12, 18))]", RuntimeError, "PWM timers"),
    (ESP32, "[PWM(n) for n in (*range(6), *range(12, 20), 21, 22, 23)]", RuntimeError, "channels"),
    (CIRCUIT, "import machine", ImportError, "CircuitPython on the pico-circuitpython does not"),
    (CIRCUIT, "import ustruct", ImportError, "'ustruct'"),
    (CIRCUIT, "import _thread", ImportError, "'_thread'"),
    (CIRCUIT, "time.sleep_ms(1)", AttributeError, "no time.sleep_ms"),
    (CIRCUIT, "import math; math.log10(2)", AttributeError, "no math.log10"),
    (CIRCUIT, "import gc; gc.threshold()", AttributeError, "no gc.threshold"),
    (CIRCUIT, "board.GP29", AttributeError, "another name"),
    (CIRCUIT, "board.D5", AttributeError, "unknown pin 'D5'.*GPn"),
    (CIRCUIT, "board.I2C()", AttributeError, "with busio"),
    (CIRCUIT, "AnalogIn(board.GP5)", ValueError, "no ADC"),
    (CIRCUIT, "DigitalInOut(board.GP25); PWMOut(board.LED)", ValueError, "GP25 .LED. in use"),
    (CIRCUIT, "board.STEMMA_I2C(); DigitalInOut(board.GP4)", ValueError, "GP4 in use"),
    (CIRCUIT, "board.STEMMA_I2C(); busio.I2C(board.GP1, board.GP0)", ValueError, "peripheral"),
    (CIRCUIT, "busio.I2C(board.GP0, board.GP1)", ValueError, "bad SCL pin"),
    (CIRCUIT, "PWMOut(board.GP2); PWMOut(board.GP3, frequency=9)", RuntimeError, "two frequen"),
    (CIRCUIT, "PWMOut(board.GP2); PWMOut(board.GP18)", RuntimeError, "one PWM channel"),
    (CIRCUIT, "PWMOut(board.GP2, variable_frequency=1); PWMOut(board.GP3)", RuntimeError, "vari"),
    (CIRCUIT, "rotaryio.IncrementalEncoder(board.GP2, board.GP4)", RuntimeError, "sequential"),
    (CIRCUIT, DOG + "9", ValueError, "at most 8 s"),
    (CIRCUIT, DOG + "1; dog.mode = WatchDogMode.RAISE", NotImplementedError, "RAISE"),
    (PI, "import machine", ImportError, "'machine'"),
    (PI, "import analogio", ImportError, "'analogio'"),
    (PI, "time.ticks_ms()", AttributeError, "no time.ticks_ms"),
    (PI, "GPIO.setup(28, GPIO.OUT)", ValueError, "0 to 27"),
    (PI, "smbus2.SMBus(0)", FileNotFoundError, "only I2C bus 1"),
    (PI, "busio.I2C(board.D5, board.D6)", ValueError, "bad SCL pin"),
    (PI, "GPIO.setup(2, GPIO.OUT); smbus2.SMBus(1).read_byte(0x5F)", OSError, "made an output"),
    (PI, "PWMOut(board.D18, frequency=20_000)", ValueError, "too large"),
]

MISUSED = [
    (PICO, "Pin(12, Pin.IN).value()", "GP12 was read while it floated"),
    (PICO, "Pin(12, Pin.IN).irq(print)", "GP12 was read while it floated"),
    (PICO, "ADC(0).read_u16()", "GP26 was measured while it floated"),
    (PICO, "PWM(2, freq=1000); PWM(3, freq=200)", "GP2 and GP3 share a PWM slice"),
    (PICO, "a = PWM(2, freq=99); PWM(19, freq=99); a.freq(200)", "GP19 and GP2 share a PWM slice"),
    (PICO, "PWM(0, freq=1000); PWM(16, freq=1000)", "GP0 and GP16 are one PWM channel"),
    (PICO, "PWM(2).duty_u16(100)", "GP2 has no frequency"),
    (ESP32, "Pin(6, Pin.OUT)", "GPIO6 is in use by the board's flash"),
    (ESP32, "Pin(34, Pin.IN, Pin.PULL_UP)", "GPIO34 has no pull resistors"),
    (CIRCUIT, "DigitalInOut(board.GP12).value", "GP12 was read while it floated"),
    (CIRCUIT, "PWMOut(board.GP2, frequency=2)", "too small"),
    (PI, "GPIO.setup(17, GPIO.IN); GPIO.input(17)", "D17 was read while it floated"),
    (PI, "GPIO.setup(18, GPIO.OUT); GPIO.PWM(18, 25_000).start(50)", "too large"),
    (PI, "GPIO.setup(18, GPIO.OUT); PWMOut(board.D18)", "D18 in use by two objects"),
]

ALLOWED = [
    (PICO, "a, b = PWM(2), PWM(3)\nfor hz in (99, 200): a.freq(hz); b.freq(hz); time.sleep(1)"),
    (PICO, "a = PWM(2); a.duty_u16(65536); a.freq(8); a.deinit(); PWM(3, freq=200)"),
    (PICO, "I2C(0); Pin(5, Pin.OUT); I2C(0).scan()"),
    (PICO, "I2C(1, scl=Pin(27), sda=Pin(26)); SoftI2C(scl=Pin(0), sda=Pin(7)).scan()"),
    (PICO, "assert not hasattr(PWM(2), 'duty') and ADC(29).read_u16() >> 8 == 129"),
    (PICO, "import sys; assert (sys.implementation.name, sys.platform) == ('micropython', 'rp2')"),
    (PICO, "from lt3966 import LT3966; LT3966(I2C(0)).adc.input_voltage"),
    (PICO, THREAD + "time.sleep(2); " + THREAD),
    (PICO, "import gc, math, os; gc.threshold(); math.log10(2); assert os.uname()[0] == 'rp2'"),
    (ESP32, THREAD + THREAD + "import os; assert os.uname().sysname == 'esp32'"),
    (CIRCUIT, "from board import *; AnalogIn(A3)"),
    (ESP32, "import socket; I2C(scl=Pin(22), sda=Pin(21)).scan(); Pin(0, Pin.IN).value()"),
    (
        CIRCUIT,
        "with PWMOut(board.GP2): pass\nPWMOut(board.GP3, frequency=9); DigitalInOut(board.GP2)",
    ),
    (CIRCUIT, "import adafruit_rgbled, asyncio, supervisor; time.monotonic_ns()"),
    (CIRCUIT, "assert microcontroller.pin.GPIO25 is board.LED"),
    (PI, "import dataclasses, threading; GPIO.setup(3, GPIO.IN); assert GPIO.input(3)"),
    (PI, "assert board.I2C().try_lock() and board.SDA is board.D2"),
]


@pytest.mark.parametrize(("board", "source", "error", "words"), RAISED)
def test_it_raises(play, board, source, error, words):
    with pytest.raises(error, match=words):
        play(Bench(board=board), START[board] + source)


@pytest.mark.parametrize(("board", "source", "words"), MISUSED)
def test_it_records_what_no_board_would_pass(play, board, source, words):
    bench, permissive = Bench(board=board), Bench()
    play(bench, START[board] + source)
    play(permissive, START[board] + source)
    (misuse,) = bench.misuse
    assert misuse.startswith(f"{board}: ")
    assert words in misuse
    assert permissive.misuse == []


@pytest.mark.parametrize(("board", "source"), ALLOWED)
def test_it_allows(play, board, source):
    bench = Bench.default(board=board)
    play(bench, START[board] + source)
    assert bench.misuse == []


def test_the_rules_reach_the_programs_modules_whose_annotations_are_not_evaluated(play, write):
    library = """
        try:
            from typing import Optional
        except ImportError:
            pass
        def dim(level: Optional[int]):
            import enum
        """
    write("lib/dimmer/__init__.py", "from .core import dim")
    write("lib/dimmer/core.py", library)
    with pytest.raises(ImportError, match="'enum'"):
        play(Bench("pico"), "import dimmer\ndef main(pin: Unknown): dimmer.dim(1)\nmain(0)")


def test_the_rules_reach_a_module_that_is_run(write, command, folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    write("lamp.py", "import dataclasses")
    assert "does not have it" in command("--board", "pico", "-m", "lamp").err


@pytest.mark.parametrize(
    ("board", "source", "duty", "hertz"),
    [
        (PICO, "PWM(2, freq=1_000_000, duty_u16=800)", 2 / 125, 1e6),
        (PICO, "PWM(2, freq=1_000_000, duty_u16=200)", 0, 0),
        (PICO, "PWM(2, freq=3_000_000, duty_u16=32768)", 21 / 42, 125e6 / 42),
        (PICO, "PWM(2, freq=1000, duty_u16=32768); PWM(3, freq=5000)", 0.5, 5000),
        (PICO, "PWM(2, duty_u16=32768)", 0, 0),
        (ESP32, "PWM(2)", 0.5, 5000),
        (ESP32, "PWM(2, freq=1_000_000, duty_u16=2047)", 1 / 64, 1e6),
        (CIRCUIT, "PWMOut(board.GP2, frequency=1_000_000, duty_cycle=1)", 1 / 125, 1e6),
        (PI, "GPIO.setup(2, GPIO.OUT); (p := GPIO.PWM(2, 10_000)).start(12.3)", 0.12, 10_000),
    ],
)
def test_a_timer_has_the_boards_resolution(play, board, source, duty, hertz):
    bench = Bench(board)
    play(bench, START[board] + source + "\nimport time; time.sleep(1)")
    assert bench.wire(2).at(0.5)[1:] == pytest.approx((duty, hertz))


def test_a_board_has_backlight_chips_only_if_asked(run):
    assert [chip.name for chip in Bench.default(board=PICO).chips] == ["LT3966@0x5F"]
    source = MACHINE + "PWM(13, freq=1000, duty_u16=65535); Pin(25, Pin.OUT)"
    assert "GP13        high" in run(source, "--board", PICO).err
    err = run(source, "--board", PICO, "--backlight", "HT7945").err
    assert err.splitlines()[1:] == [
        "  HT7945      160.0 mA (100 % of 160.0 mA)",
        "  GP25 (LED)  low, 1 change",
    ]


def test_too_high_a_voltage_is_misuse_and_a_missing_pin_is_refused():
    bench = Bench(PICO)
    bench.set_voltage(26, 5)
    assert bench.misuse == ["pico: GP26 is above 3.6 V"]
    with pytest.raises(ValueError, match="unknown pin 'BUTTON'"):
        bench.press("BUTTON")


def test_a_user_adds_a_board(play):
    class Tiny(Pico):
        name = "tiny"
        pins = (0, 1, 2, 3, 26)
        names = (("LAMP", 2),)

    bench = Bench(board=Tiny)
    play(bench, MACHINE + "Pin('LAMP', Pin.OUT, value=1)")
    assert bench.wire(2).level == 1
    with pytest.raises(ValueError, match="the tiny has 0 to 3, 26"):
        play(bench, MACHINE + "Pin(4)")
    Tiny.adc_pin = 26
    with pytest.raises(ValueError, match="a fact that no board has: adc_pin"):
        Bench(board=Tiny)


def test_an_unknown_board_lists_the_known_ones():
    with pytest.raises(ValueError, match="pico, esp32, pico-circuitpython, raspberry-pi"):
        Bench(board="uno")


@pytest.mark.parametrize("wait", ["poller.poll(500)", "select.select([pipe], [], [], 0.5)[0]"])
@pytest.mark.parametrize(("sent_at", "seconds"), [(9, 0.5), (0.195, 0.2)])
def test_a_timeout_of_select_takes_the_benchs_time(play, wait, sent_at, seconds):
    bench, (reader, writer) = Bench(PICO), os.pipe()
    bench.at(sent_at, lambda: os.write(writer, b"x"))
    source = f"""
        import uselect as select, time
        pipe, poller = {reader}, select.poll()
        poller.register(pipe, select.POLLIN)
        ready, after = {wait}, time.ticks_ms()
        """
    main = play(bench, source)
    os.close(reader), os.close(writer)
    assert (bool(main.ready), main.after) == (sent_at < 0.5, seconds * 1000)
