"""The driver on MicroPython: on odd ports, with a full heap, a slow compiler or a small build."""

import ast
from pathlib import Path

import pytest

from benchmarks.bundle import ROOT

LIMITS = Path(__file__).parent / "scripts" / "lt3966_limits.py"
CALLBACKS = Path(__file__).parent / "scripts" / "lt3966_callbacks.py"
ON_PORTS = Path(__file__).parent / "scripts" / "lt3966_on_ports.py"


def rewritten(folder, transformer):
    (folder / "lt3966").mkdir()
    for source in (ROOT / "lt3966").glob("*.py"):
        tree = transformer.visit(ast.parse(source.read_bytes()))
        (folder / "lt3966" / source.name).write_text(ast.unparse(tree), encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    "name",
    [
        "deinit_needs_no_heap",
        "a_first_limit_with_its_light_needs_no_heap",
        "recovery_needs_1_kb",
        "an_error_needs_1_kb",
    ],
)
def test_what_keeps_the_light_safe_imports_nothing_and_works_on_a_full_heap(
    run_micropython, lib, name
):
    assert run_micropython(lib, LIMITS, name) == "passed\n"


def test_ctrl_c_at_any_function_entry_still_ends_dark(run_micropython, tmp_path):
    class Entries(ast.NodeTransformer):
        def visit_FunctionDef(self, node):
            node.body.insert(0, ast.parse("entered()").body[0])
            return self.generic_visit(node)

    assert run_micropython(rewritten(tmp_path, Entries()), LIMITS, "interruptions") == "passed\n"


def test_resets_and_lost_writes_on_every_port(run_micropython, lib):
    assert run_micropython(lib, ON_PORTS, "resets_and_lost_writes") == "passed\n"


def test_a_scheduled_callback_at_any_jump_wins(run_micropython, lib):
    points = [int(line) for line in run_micropython(lib, CALLBACKS).split()]
    assert len(points) == 30
    assert min(points) > 5


def test_a_frozen_build_loads_nothing_ahead(run_micropython, lib):
    """A frozen module has the name of a source file, but there is no such file."""
    program = """
import sys, idle, lt3966
lt3966.__file__ = sys.argv[1]
lt3966.LT3966(idle.RememberingBus()).watchdog = True
print("lt3966._adc" in sys.modules)"""
    assert run_micropython(lib, "-c", program, "frozen/lt3966/__init__.py") == "False\n"
    assert run_micropython(lib, "-c", program, ROOT / "lt3966" / "__init__.py") == "True\n"


def test_a_stack_overflow_is_not_blamed_on_the_chip(run_micropython, lib):
    assert run_micropython(lib, LIMITS, "stack_overflows") == "passed\n"


def test_loading_never_starves_the_watchdog(run_micropython, lib):
    # A Pico compiles the ADC in 185 ms. Loading it compiled gets a generous fifth of that.
    seconds = 0.185 if (lib / "lt3966" / "_adc.py").exists() else 0.037
    assert run_micropython(lib, ON_PORTS, "loading", seconds) == "passed\n"


def test_a_build_without_errno_or_operator_methods(run_micropython, tmp_path):
    class Small(ast.NodeTransformer):
        def visit_Import(self, node):
            for alias in node.names:
                alias.name = alias.name.replace("errno", "no_such_module")
            return node

        def visit_ClassDef(self, node):
            operators = ("and__", "or__")
            node.body = [
                item for item in node.body if not any(op in ast.unparse(item) for op in operators)
            ]
            return node

    assert run_micropython(rewritten(tmp_path, Small()), ON_PORTS, "a_small_build") == "passed\n"


def test_board_code_has_no_syntax_that_small_builds_lack():
    sources = [*(ROOT / "lt3966").glob("*.py"), *(ROOT / "ledctl").glob("*.py")]
    assert len(sources) > 20
    for source in sources:
        nodes = ast.walk(ast.parse(source.read_bytes()))
        lacking = (ast.JoinedStr,) + (() if source.name == "_wait.py" else (ast.AsyncFunctionDef,))
        assert not any(isinstance(node, lacking) for node in nodes), source
