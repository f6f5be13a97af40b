"""The basic driver on MicroPython, copied alone."""

import subprocess
from pathlib import Path

import pytest

from benchmarks.bundle import ROOT

SCRIPT = Path(__file__).parent / "scripts" / "basic_alone.py"


@pytest.mark.parametrize("name", ["on_each_port", "on_a_full_heap"])
@pytest.mark.parametrize("compiled", [False, True])
def test_it_runs_as_the_only_file(run_micropython, compiler, tmp_path, compiled, name):
    how = ["--mpy-cross", compiler] if compiled else ["--circuitpython"]
    subprocess.run([ROOT / "mpy_build.sh", "--basic", *how, "--out", tmp_path], check=True)
    assert run_micropython(tmp_path / "lib", SCRIPT, name) == "done\n"
