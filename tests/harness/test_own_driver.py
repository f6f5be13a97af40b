"""The firmware runs with the driver that it will have on its board."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lt3966
from sim.bench import Bench
from sim.host import simulate

PLACES = pytest.mark.parametrize("place", ["", "lib/"])
NAMES = pytest.mark.parametrize("name", ["lt3966", "ledctl", "adafruit_rgbled"])
BOARDS = pytest.mark.parametrize("board", [[], ["--board", "pico"]])


def is_back(name):
    return not hasattr(__import__(name), "OWN") and "__firmware__" not in sys.modules


@PLACES
@BOARDS
def test_the_command_runs_the_file(write, place, board):
    write(f"{place}lt3966.py", "LT3966 = 'one file'")
    write("main.py", "from lt3966 import LT3966; print(LT3966)")
    command = [sys.executable, "-m", "sim", "run", *board, "main.py"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "one file\n"


@PLACES
@NAMES
@pytest.mark.parametrize("imported", [True, False])
def test_the_fixture_runs_the_file(firmware, write, monkeypatch, place, name, imported):
    __import__(name)
    if not imported:
        monkeypatch.delitem(sys.modules, name)
    write(f"{place}{name}.py", "OWN = []")
    write("helper.py", f"from {name} import OWN")
    main = firmware.run(write("main.py", f"import helper\nfrom {name} import OWN"))
    assert main.OWN is main.helper.OWN
    assert is_back(name)


@PLACES
@NAMES
def test_a_bare_simulation_runs_the_file(write, folder, monkeypatch, place, name):
    with simulate(Bench()):
        installed = importlib.import_module(name)
    monkeypatch.setitem(sys.modules, name, installed)
    write(f"{place}{name}.py", "OWN = []")
    write("lamp/__init__.py", "")
    write("lamp/light.py", f"from {name} import OWN")
    write("lamp_main.py", f"from lamp import light\nfrom {name} import OWN")
    monkeypatch.syspath_prepend(folder)
    with simulate(Bench()):
        import lamp_main
    assert lamp_main.OWN is lamp_main.light.OWN
    assert sys.modules[name] is installed
    assert is_back(name)


def test_the_test_shares_the_loaded_programs_driver_and_keeps_its_own(firmware, write, machine_i2c):
    write("lib/lt3966.py", "class LT3966Error(OSError): pass")
    main = firmware.load(write("main.py", "import lt3966"))
    firmware.run(write("other.py", "import lt3966"))
    from lt3966 import LT3966Error

    assert LT3966Error is main.lt3966.LT3966Error is not lt3966.LT3966Error
    assert lt3966.LT3966(machine_i2c).adc.input_voltage > 0  # which imports a part of the package


def test_the_package_is_back_after_a_failure(firmware, write):
    write("lt3966.py", "OWN = True")
    with pytest.raises(ImportError, match="not a package"):
        firmware.run(write("main.py", "import lt3966.multi"))
    assert is_back("lt3966")


def test_its_errors_go_by_their_own_name(run, write):
    write("lib/lt3966.py", "class LT3966Error(OSError): pass")
    assert "\nlt3966.LT3966Error: 7\n" in run("import lt3966; raise lt3966.LT3966Error(7)").err


def test_a_stand_in_still_wins(bench, firmware, write):
    write("lt3966.py", "OWN = True")
    bench.add_stand_in("lt3966", "stand-in")
    assert firmware.run(write("main.py", "import lt3966")).lt3966 == "stand-in"


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_copy_of_the_package_is_named_if_it_differs(run, folder, is_edited):
    copy = folder / "lib/lt3966"
    shutil.copytree(Path(lt3966.__file__).parent, copy, ignore=shutil.ignore_patterns("host"))
    if is_edited:
        (copy / "_link.py").write_text("")
    result = run("import machine, lt3966; lt3966.LT3966(machine.I2C(0))")
    assert result.status == 0
    assert ("differs from the installed lt3966, which ran" in result.err) == is_edited


@pytest.mark.parametrize("file", ["lt3966.mpy", "lib/lt3966.mpy", "lib/lt3966/__init__.mpy"])
def test_a_compiled_driver_is_named(run, write, file):
    write(file, "M")
    assert f"{Path(file)}, so the installed lt3966 ran" in run("import lt3966").err
