"""The ways in which Blinka and smbus2 fail, with no real device in reach."""

import io
import sys
from types import SimpleNamespace

import pytest

from lt3966.host.cli import main
from sim.i2c import I2CBus
from sim.lt3966 import LT3966Model
from tests.lt3966 import linux


@pytest.fixture(autouse=True)
def buses(mocker):
    return mocker.patch("lt3966.host._bus.glob.glob", return_value=[])


@pytest.fixture
def board_module(tmp_path, monkeypatch, mocker):
    mocker.patch.dict(sys.modules)
    sys.modules.pop("board", None)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path / "board.py"


def refusal(capsys, *words):
    assert main(["status", "--json", *words]) == 3
    out, err = capsys.readouterr()
    assert out == ""
    assert err.count("\n") == 1
    return err


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("raise NotImplementedError('''\n Board not supported\n more''')", "Board not supported"),
        ("import a_platform_library", "a_platform_library"),
        ("print('no board'); import warnings; warnings.warn('none')", "python -m sim run"),
        ("raise SystemExit(1)", "--bus N"),
        ("raise PermissionError(13, 'denied')", "i2c group"),
        ("def I2C(): raise ValueError('No Hardware I2C on (scl,sda)')", "raspi-config"),
        ("def I2C(): raise FileNotFoundError(2, 'missing')", "raspi-config"),
        ("def I2C(): raise PermissionError(13, 'denied')", "i2c group"),
    ],
)
def test_blinka_failures_say_what_to_do(board_module, capsys, recwarn, source, advice):
    board_module.write_text(source)
    assert advice in refusal(capsys)
    assert not recwarn


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (FileNotFoundError(2, "missing"), "/dev/i2c-7 does not exist; enable I2C"),
        (PermissionError(13, "denied"), "no permission to open /dev/i2c-7; join the i2c group"),
        (OSError(25, "Inappropriate ioctl for device"), "not a usable I2C bus"),
    ],
)
def test_device_file_failures_say_what_to_do(mocker, capsys, error, advice):
    mocker.patch("smbus2.smbus2.os", SimpleNamespace(O_RDWR=2, open=mocker.Mock(side_effect=error)))
    assert advice in refusal(capsys, "--bus", "7")


def test_the_buses_that_exist_are_offered(mocker, buses, capsys):
    mocker.patch("smbus2.SMBus", side_effect=FileNotFoundError)
    buses.return_value = ["/dev/i2c-20", "/dev/i2c-3"]
    assert "--bus 3 or --bus 20" in refusal(capsys, "--bus", "7")


def test_a_system_without_smbus2_is_told_so(mocker, capsys):
    mocker.patch.dict(sys.modules, smbus2=None)
    assert "--bus needs Linux" in refusal(capsys, "--bus", "1")


@pytest.mark.parametrize("bus", [[], ["--bus", "1"]])
def test_the_real_libraries_carry_a_whole_check(mocker, clock, capsys, bus):
    wires = I2CBus(clock)
    chip = LT3966Model(wires)
    blinka = linux.blinka(mocker, wires)
    mocker.patch.dict(sys.modules, board=SimpleNamespace(I2C=lambda: blinka))
    linux.real_smbus2(mocker, wires)
    mocker.patch("sys.stdin", io.StringIO("1\n"))
    assert main(["set", "1", "50%", *bus]) == 0
    assert main(["check", "--light", "--reset", "--clock", "2MHz", *bus]) == 0
    summary = "23 passed, 0 failed, 2 untested" if bus else "20 passed, 0 failed, 5 untested"
    assert summary in capsys.readouterr().out
    assert chip.channels[0].programmed_duty == 0.5
