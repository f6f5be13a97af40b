"""Fades, groups and going dark allocate and import nothing, even the first time.

And on MicroPython, an off from a callback wins.
"""

from pathlib import Path

import pytest

from tests.board.test_hot_paths import instrumented  # noqa: F401

SCRIPT = Path(__file__).parent / "scripts" / "ledctl_steps.py"
STEPS = ["backlight_fade_in", "plain_fade_out", "group_fade_out", "crossfade", "longest_crossfade"]
STEPS += ["blend", "limited_crossfade"]
PATHS = [*STEPS, "off_in_a_crossfade", "group_duty", "lt3966_crossfade", "going_dark"]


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


def test_an_off_from_a_scheduled_callback_ends_dark_at_every_jump(run_micropython, lib):
    passes = run_micropython(lib, SCRIPT.with_name("ledctl_callbacks.py")).split()
    assert len(passes) == 48
    assert all(int(count) > 5 for count in passes)


MISTAKES = """
import idle, sys
from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.ht7945 import HT7945
from lt3966 import LT3966
light = HT7945(idle.PWM(), idle.Pin())
before = set(sys.modules)
fader = Fader(Group([light, idle.PWM()]))
fader.start(1, 1, mix=(1, 0))
light.reset()
for mistake in (lambda: fader.start(2, 1), lambda: light.faults):
    try:
        mistake()
    except (ValueError, RuntimeError):
        pass
print(*sorted(set(sys.modules) - before))
"""
ON_USE = ["ledctl." + name for name in ("_arguments", "_crossfade", "_explain", "_reset", "pwm")]


def test_source_is_compiled_before_a_watchdog_can_be_on_and_mpy_only_on_use(run_micropython, lib):
    is_source = (lib / "ledctl" / "fade.py").exists()
    assert run_micropython(lib, "-c", MISTAKES).split() == ([] if is_source else ON_USE)


def test_a_frozen_module_loads_nothing_ahead(run_micropython, lib):
    as_if_frozen = "from ledctl import _platform; _platform.__file__ = 'ledctl/_platform.py'"
    assert run_micropython(lib, "-c", as_if_frozen + MISTAKES).split() == ON_USE


SLOW_COMPILER = """
import builtins, sys
from sim.bench import Bench
from sim.firmware import install
from sim.i2c import MachineI2C
bench = Bench.default()
install(bench)

def slow(name, *rest, real=builtins.__import__):
    before = len(sys.modules)
    module = real(name, *rest)
    if name.startswith("ledctl") and len(sys.modules) > before:
        bench.clock.sleep(0.063)  # as the error messages took on a Pico
    return module

builtins.__import__ = slow
from ledctl.fade import Fader
from ledctl.group import Group
from lt3966 import LT3966
led = LT3966(MachineI2C(bench.bus))
led.watchdog = True
one, lamp = Fader(led.channels[0]), Fader(Group(led.channels[1:3]))
for mistake in (
    lambda: one.start(2, 1),
    lambda: one.start(1, "1"),
    lambda: one.start(1, 1, mix=(1,)),
    lambda: one.fade(1, 1, idle=5),
    lambda: setattr(one, "brightness", -1),
    lambda: lamp.start(1, 1, mix=(1, 2)),
    lambda: Group(led.channels, limit=0),
):
    bench.clock.sleep(0.05)
    try:
        mistake()
    except (TypeError, ValueError):
        print(led.service(), end=" ")
print(len(bench.lt3966.events), "ledctl._explain" in sys.modules)
"""


@pytest.mark.parametrize("lib", ["source"], indirect=True)
def test_a_bad_argument_does_not_starve_the_watchdog(run_micropython, lib):
    assert run_micropython(lib, "-c", SLOW_COMPILER).split() == ["False"] * 7 + ["0", "False"]
    unprepared = "from ledctl import _platform; _platform.compile_ahead = lambda *modules: None"
    assert run_micropython(lib, "-c", unprepared + SLOW_COMPILER).startswith("True")
