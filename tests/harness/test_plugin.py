"""The plugin as a user's own pytest run meets it."""

import os
import subprocess
import sys

import pytest

TESTS = """
import sys, time
import pytest

REAL_SLEEP = time.sleep

def untouched():
    return time.sleep is REAL_SLEEP and not hasattr(time, "sleep_ms") and "board" not in sys.modules

def test_first_nothing_is_loaded():
    loaded = [name for name in sys.modules if name.split(".")[0] == "sim"]
    assert loaded == []

def test_mocker_first(mocker, simulated):
    mocker.patch("time.sleep")
    mocker.patch("time.sleep_ms")

def test_undone():
    assert untouched()

@pytest.fixture
def early_mock(mocker):
    mocker.patch("time.sleep")

def test_mocked_beforehand(early_mock, simulated):
    pass

def test_mocker_last(firmware, busio_i2c, mocker):
    writes = mocker.spy(busio_i2c, "writeto")
    firmware.run("main.py")
    assert writes.call_count > 0

def test_undone_again():
    assert untouched()

def test_fails(firmware, bench):
    firmware.run("main.py")
    assert bench.lt3966.channels[0].duty == 1

class TestAnotherBench:
    @pytest.fixture
    def bench(self):
        return "a park bench"

    def test_fails(self, bench):
        assert not bench
"""

FIRMWARE = """
import board
from lt3966 import LT3966
LT3966(board.I2C()).channels[0].duty_cycle = 0x8000
"""


OWN_SIM_TESTS = """
import sim

def test_it_is_the_projects_own():
    assert sim.OWNER == "project"

def test_fails():
    __import__("sim.bench" if hasattr(sim, "__path__") else "sim")
    assert False

def test_asks_for_the_simulator(bench):
    pass
"""


def run_pytest(folder, *flags):
    return subprocess.run(
        [sys.executable, *flags, "-m", "pytest", "-q", "-rf", "--color=no"],
        cwd=folder,
        env={**os.environ, "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
        timeout=120,
    ).stdout


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "tests").mkdir()
    (folder / "tests" / "test_it.py").write_text(TESTS)
    (folder / "tests" / "main.py").write_text(FIRMWARE)
    (folder / "code.py").write_text("raise RuntimeError('this is not the standard library')")
    return run_pytest(folder)


def test_the_fixtures_leave_nothing_behind_in_any_order_with_mocker(report):
    failed = [line for line in report.splitlines() if line.startswith("FAILED")]
    assert all("::test_fails" in line for line in failed), report
    assert "2 failed, 6 passed" in report


def test_a_failure_shows_the_lights_and_the_end_of_the_trace(report):
    assert report.count("End of the I2C trace") == 1
    assert "DIM1L = 0x80, PEC ok" in report
    assert "378.8 mA" in report


@pytest.mark.parametrize(
    ("files", "flags"),
    [
        (["sim.py"], []),
        (["sim/__init__.py", "sim/bench.py"], []),
        (["sim.py"], ["-I"]),  # as with the `pytest` command, the folder joins the path late
    ],
)
def test_a_project_keeps_its_own_sim(write, folder, files, flags):
    for file in files:
        write(file, 'OWNER = "project"')
    write("test_it.py", OWN_SIM_TESTS)
    report = run_pytest(folder, *flags)
    assert "1 failed, 1 passed, 1 error" in report
    assert f"`import sim` finds {folder / files[0]}: rename that" in report
