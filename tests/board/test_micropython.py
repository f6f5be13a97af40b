"""The drivers and the examples against the simulator, on the real MicroPython interpreter."""

import ast
from pathlib import Path

import pytest

from benchmarks.bundle import ROOT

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
