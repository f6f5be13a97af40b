"""A new board, module and chip, each added as the manual says."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sim
from sim._bench.default_chips import default_pins
from sim.bench import Bench
from sim.boards import ESP32, Pico, PicoCircuitPython

I2C_ON_2_AND_3 = {"name": "lamp-board", "names": (("SDA", 2), ("SCL", 3))}


@pytest.mark.parametrize("call", ["I2C", "STEMMA_I2C"])
def test_the_boards_own_bus_takes_the_pins_that_it_names(play, call):
    bench = Bench.default(board=type("Lamp", (PicoCircuitPython,), I2C_ON_2_AND_3))
    source = f"""
        import board, digitalio
        assert "{call}" in dir(board)
        i2c = board.{call}()
        digitalio.DigitalInOut(board.GP4), digitalio.DigitalInOut(board.GP5)
        digitalio.DigitalInOut(board.SDA)
    """
    with pytest.raises(ValueError, match=r"GP2 \(SDA\) in use"):
        play(bench, source)


@pytest.mark.parametrize(("unit", "sda"), [(1, 2), (0, 4)])
def test_machine_defaults_to_the_named_pins_where_the_peripheral_has_them(play, unit, sda):
    bench = Bench.default(board=type("Lamp", (Pico,), I2C_ON_2_AND_3))
    source = f"from machine import *; i2c = I2C({unit}); Pin({sda}, Pin.OUT); i2c.scan()"
    with pytest.raises(OSError, match=f"I2C has lost GP{sda}"):
        play(bench, source)


def test_named_pins_that_cannot_do_i2c_are_refused(play):
    swapped = type("Lamp", (PicoCircuitPython,), {"names": (("SDA", 3), ("SCL", 2))})
    with pytest.raises(ValueError, match="bad SCL pin"):
        play(Bench(swapped), "import board; board.I2C()")


def test_named_pins_that_no_peripheral_has_are_refused_on_micropython(play):
    names = {"pins": range(49), "names": (("SDA", 41), ("SCL", 40))}
    with pytest.raises(ValueError, match=r"bad SCL pin.*GPIO40 \(SCL\)"):
        play(Bench(type("S3", (ESP32,), names)), "import machine; machine.I2C(0)")


def test_a_name_may_hold_another_pins_number(run, write):
    bench = """
        from sim import bench, boards
        class Feather(boards.PicoCircuitPython):
            names = (("D5", 7),)
        bench = bench.Bench(Feather)
        """
    source = """
        import board, digitalio, neopixel_write
        for pin, data in ((board.GP5, b"\\5"), (board.D5, b"\\7")):
            output = digitalio.DigitalInOut(pin)
            output.switch_to_output()
            neopixel_write.neopixel_write(output, data)
        """
    words = " ".join(run(source, "--bench", write("feather.py", bench)).err.split())
    assert "GP5 1 pixel frame, the last 05 GP7 (D5) 1 pixel frame, the last 07" in words


def test_a_chip_without_default_pins_is_told_where_they_go():
    with pytest.raises(LookupError, match=r"XY1234Model needs a row in .*BACKLIGHTS"):
        default_pins(type("XY1234Model", (), {}))


def test_a_board_without_the_usual_pins_still_takes_an_lt3966(play):
    bench = Bench.default(board=type("Lamp", (Pico,), {"pins": (0, 1)}))
    assert play(bench, "import machine; s = machine.I2C(0, scl=1, sda=0).scan()").s.count(0x5F) == 1
    with pytest.raises(ValueError, match="SCL on pin 5 by default, which the pico lacks"):
        play(bench, "import machine; machine.I2C(0)")


@pytest.mark.parametrize(
    ("fact", "value"), [("names", {"IO": 2}), ("names", ("BUTTON", 12)), ("pulled_up", 12)]
)
def test_a_fact_of_the_wrong_shape_is_named(fact, value):
    with pytest.raises(TypeError, match=f"Lamp.{fact} must be a tuple"):
        Bench(type("Lamp", (Pico,), {fact: value}))


COUNTER = """
from sim._mcu.processor import running


class _Count:
    calls = 0


def count():
    state = running().volatile.get(_Count)
    state.calls += 1
    return state.calls
"""

ADD_CHIP = """
    def add_xy1234(self, **options):
        return self._add_backlight(XY1234Model, options)

    @property
    def xy1234(self):
        return self._first(XY1234Model)

"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a command beside a copy of `sim` that has three more modules and one more chip."""
    folder = tmp_path_factory.mktemp("extended")
    copy = shutil.copytree(Path(sim.__file__).parent, folder / "sim")
    for file in (
        "_micropython/tally.py",
        "host/_platforms/circuitpython/pulseio.py",
        "host/_platforms/linux/lgpio.py",
    ):
        (copy / file).write_text(COUNTER)

    model = (copy / "backlight/_ht7945.py").read_text("utf-8").replace("HT7945", "XY1234")
    (copy / "backlight/_xy1234.py").write_text(model, "utf-8")
    imported = "from sim.backlight._xy1234 import XY1234Model\n"
    for file, before, added in (
        ("bench.py", "    def add_ht7945", ADD_CHIP),
        ("_bench/default_chips.py", "    (HT7945Model,", '(XY1234Model, ["pwm"], [40]),\n'),
    ):
        source = (copy / file).read_text("utf-8").replace(before, added + before)
        (copy / file).write_text(imported + source, "utf-8")

    def run(source, *command):
        (folder / "main.py").write_text(source)
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)

    return run


SIM_RUN = (sys.executable, "-m", "sim", "run")


@pytest.mark.parametrize(
    ("board", "found"),
    [("pico", "tally"), ("pico-circuitpython", "pulseio"), ("raspberry-pi", "pulseio lgpio")],
)
def test_a_file_in_a_platforms_folder_is_a_module_of_that_platform(extended, board, found):
    source = """
for name in ("tally", "pulseio", "lgpio"):
    try:
        module = __import__(name)
    except ImportError:
        continue
    assert (module.count(), module.count()) == (1, 2)
    print(name)
"""
    result = extended(source, *SIM_RUN, "--board", board, "main.py")
    assert result.stdout.split() == found.split(), result.stderr


def test_real_micropython_finds_the_new_module_too(extended, tool):
    tool("micropython")
    result = extended("import tally; print(tally.count())", *SIM_RUN, "--micropython", "main.py")
    assert result.stdout == "1\n", result.stderr


def test_a_new_chip_gets_its_option_its_help_and_its_faults(extended):
    source = "import machine, time; machine.PWM(40, freq=1000, duty_u16=32768); time.sleep(1)"
    options = ["--backlight", "xy1234", "--fault", "overheat xy1234 at 0.5"]
    result = extended(source, *SIM_RUN, *options, "main.py")
    assert "fault at 0.500 s: XY1234 over-temperature" in result.stderr
    assert "  XY1234     pwm 40\n" in extended("", *SIM_RUN, "--help").stdout
