import contextlib
import textwrap
from types import SimpleNamespace

import pytest

from sim._mcu.processor import running
from sim.host import simulate
from sim.host._command.main import main
from sim.host._running.fixture import Firmware


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def write(folder):
    def write(name, source):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(source).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def capture(capsys):
    return capsys


@pytest.fixture
def command(folder, capture):
    """`python -m sim run ARGUMENTS`, in this process."""

    def command(*arguments):
        status = main(["run", *arguments])
        out, err = capture.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return command


@pytest.fixture
def run(write, command):
    return lambda source, *options: command(*options, write("script.py", source))


@pytest.fixture
def play(write, folder):
    """`firmware.run` of some source, on a bench that the test makes for itself."""

    def play(bench, source, seconds=None):
        with simulate(bench), contextlib.ExitStack() as cleanup:
            return Firmware(running(), folder, cleanup).run(write("main.py", source), seconds)

    return play
