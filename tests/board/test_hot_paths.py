"""The hot paths allocate nothing, also where ints have 31 bits and floats live on the heap."""

import ast
from pathlib import Path

import pytest

from benchmarks.bundle import ROOT

SCRIPT = Path(__file__).parent / "scripts" / "hot_paths.py"
FADES = ["fade_steps", "batched_fade_steps", "limited steps", "limited batches"]
PATHS = [
    *FADES,
    "duty",
    "batch",
    "faults",
    "service",
    "backlight_duty",
    "channel fade",
    "backlight fade",
    "longest fade",
]


class CheckArithmetic(ast.NodeTransformer):
    """Passes the result of every operator through `small()`."""

    def visit_Call(self, node):
        return node if getattr(node.func, "id", "") == "const" else self.generic_visit(node)

    def visit_BinOp(self, node):
        return ast.Call(ast.Name("small"), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        value = self.visit(ast.BinOp(node.target, node.op, node.value))
        return ast.Assign([node.target], value, lineno=node.lineno)


@pytest.fixture(scope="module")
def instrumented(tmp_path_factory):
    lib = tmp_path_factory.mktemp("instrumented")
    for package in ("lt3966", "ledctl"):
        (lib / package).mkdir()
        for source in (ROOT / package).glob("*.py"):
            tree = CheckArithmetic().visit(ast.parse(source.read_bytes()))
            (lib / package / source.name).write_text(ast.unparse(tree), encoding="utf-8")
    return lib


@pytest.mark.parametrize("path", PATHS)
def test_runs_with_the_heap_locked(run_micropython, lib, path):
    assert run_micropython(lib, SCRIPT, path, "lock") == "done\n"


@pytest.mark.parametrize("path", PATHS)
def test_computes_with_small_ints_alone(run_micropython, instrumented, path):
    assert run_micropython(instrumented, SCRIPT, path, "small") == "done\n"


@pytest.mark.parametrize("path", [*FADES, "small_steps", "backlight_duty", "backlight fade"])
def test_borrows_no_call_frame_from_the_heap(run_micropython, lib, path):
    assert run_micropython(lib, SCRIPT, path, "total") == "done\n"


def test_the_checks_can_fail(run_micropython, lib, instrumented):
    assert run_micropython(lib, SCRIPT, "control", "total") == "borrowed\n"
    assert run_micropython(instrumented, SCRIPT, "control", "lock") == "allocated\n"
    assert "not small" in run_micropython(instrumented, SCRIPT, "control", "small")
