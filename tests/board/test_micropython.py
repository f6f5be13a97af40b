"""The drivers and the examples against the simulator, on the real MicroPython interpreter."""

import ast
import shutil
from pathlib import Path

import pytest

from benchmarks.bundle import ROOT
from sim.host._command.main import main

SCRIPTS = Path(__file__).parent / "scripts"
EXAMPLES = ROOT / "examples"
SCENARIOS = [
    node.name
    for node in ast.parse((SCRIPTS / "scenarios.py").read_bytes()).body
    if isinstance(node, ast.FunctionDef) and len(node.args.args) == len(node.args.defaults)
]
PROGRAMS = sorted(
    file.relative_to(EXAMPLES).as_posix()
    for file in EXAMPLES.rglob("*.py")
    if file.read_bytes().startswith(b'"""MicroPython')
)


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(run_micropython, lib, name):
    assert run_micropython(lib, SCRIPTS / "scenarios.py", name) == "passed\n"


@pytest.mark.parametrize("name", PROGRAMS)
def test_example_while_the_ticks_wrap(run_micropython, lib, name):
    ticks = (1 << 30) - 700
    assert run_micropython(lib, SCRIPTS / "run_example.py", EXAMPLES, name, ticks) == "passed\n"


def test_the_command_runs_a_boards_files_as_they_are(tool, lib, tmp_path, capfd):
    tool("micropython")
    shutil.copytree(lib, tmp_path / "lib")
    script = tmp_path / "main.py"
    first_light = (EXAMPLES / "first_light_micropython.py").read_text("utf-8")
    script.write_text("import lt3966; print(lt3966.__path__)\n" + first_light, "utf-8")
    assert main(["run", "--micropython", "--board", "pico", "--for", "1", str(script)]) == 0
    out, err = capfd.readouterr()
    assert out == f"{tmp_path.resolve()}/lib/lt3966\n"
    assert "76.9 mA" in err  # 26 / 256 of 250 mV, across 0.33 Ω
