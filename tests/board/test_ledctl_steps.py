"""Fades, groups and going dark allocate and import nothing, even the first time."""

from pathlib import Path

import pytest

from tests.board.test_hot_paths import instrumented  # noqa: F401

SCRIPT = Path(__file__).parent / "scripts" / "ledctl_steps.py"
STEPS = ["backlight_fade_in", "plain_fade_out", "group_fade_out", "crossfade", "longest_crossfade"]
PATHS = [*STEPS, "group_duty", "lt3966_crossfade", "going_dark"]


@pytest.mark.parametrize("path", PATHS)
def test_runs_with_the_heap_locked(run_micropython, lib, path):
    assert run_micropython(lib, SCRIPT, path, "lock") == "done\n"


@pytest.mark.parametrize("path", PATHS)
def test_computes_with_small_ints_alone(run_micropython, instrumented, path):  # noqa: F811
    assert run_micropython(instrumented, SCRIPT, path, "small") == "done\n"


@pytest.mark.parametrize("path", STEPS)
def test_borrows_no_call_frame_from_the_heap(run_micropython, lib, path):
    assert run_micropython(lib, SCRIPT, path, "total") == "done\n"


def test_the_checks_can_fail(run_micropython, lib, instrumented):  # noqa: F811
    assert run_micropython(lib, SCRIPT, "control", "total") == "borrowed\n"
    assert run_micropython(lib, SCRIPT, "control", "lock") == "allocated\n"
    assert "not small" in run_micropython(instrumented, SCRIPT, "control", "small")
