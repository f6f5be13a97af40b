import textwrap
from types import SimpleNamespace

import pytest

from sim.host._cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def write(folder):
    def write(name, source):
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(textwrap.dedent(source).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def command(folder, capsys):
    """`python -m sim run ARGUMENTS`, in this process."""

    def command(*arguments):
        status = main(["run", *arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return command


@pytest.fixture
def run(write, command):
    return lambda source, *options: command(*options, write("script.py", source))
