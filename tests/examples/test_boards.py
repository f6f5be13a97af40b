"""Every example gives light on its own board, and does nothing that the board would mind."""

import pytest

from benchmarks.bundle import ROOT
from sim.bench import Bench
from sim.host._command.main import main

EXAMPLES = ROOT / "examples"
MICROPYTHON, CIRCUITPYTHON, LINUX = ["pico"], ["pico-circuitpython"], ["raspberry-pi"]
BOARDS = {
    "alert_handler.py": MICROPYTHON,
    "backlight_ht7945.py": [*MICROPYTHON, "esp32"],
    "backlight_isl97672b.py": CIRCUITPYTHON,
    "backlight_pt16972.py": CIRCUITPYTHON,
    "backlight_pt4112.py": MICROPYTHON,
    "demo.py": CIRCUITPYTHON,
    "derating/main.py": MICROPYTHON,
    "eight_chips.py": MICROPYTHON,
    "first_light_circuitpython.py": CIRCUITPYTHON,
    "first_light_micropython.py": [*MICROPYTHON, "esp32"],
    "first_light_raspberry_pi.py": LINUX,
    "lamp/main.py": MICROPYTHON,
    "rgbw.py": CIRCUITPYTHON,
    "service_raspberry_pi.py": LINUX,
    "telemetry.py": LINUX,
    "timer_fade.py": MICROPYTHON,
    "tunable_white.py": MICROPYTHON,
    "watchdog_loop.py": MICROPYTHON,
}
PROGRAMS = sorted(
    file.relative_to(EXAMPLES).as_posix()
    for file in EXAMPLES.rglob("*.py")
    if not file.name.startswith("test_") and not file.name.endswith("_bench.py")
)


@pytest.fixture
def bench(name, board):
    bench = Bench(board=board)
    if name.startswith("backlight_"):
        getattr(bench, f"add_{name.removeprefix('backlight_').removesuffix('.py')}")()
    elif name == "timer_fade.py":
        bench.add_ht7945()
    else:
        bench.add_lt3966().ext1 = 3 / 11  # a thermistor at 25 °C
    if name == "lamp/main.py":
        bench.set_voltage(26, 1.65)
        bench.press(12, at=0.5)
    return bench


def test_every_example_has_a_board():
    assert [name for name in PROGRAMS if not BOARDS.get(name)] == []


@pytest.mark.parametrize(
    ("name", "board"), [(name, board) for name in PROGRAMS for board in BOARDS.get(name, ())]
)
def test_an_example_runs_on_its_board(bench, firmware, name, board):
    firmware.run(EXAMPLES / name, seconds=6 if name != "eight_chips.py" else 1)
    (chip,) = bench.chips
    assert any(sample.average_current for light in chip.lights for sample in light.history)
    assert bench.misuse == []
    assert list(bench.events) == []


@pytest.mark.parametrize("name", [name for name in PROGRAMS if "pico" in BOARDS.get(name, ())])
def test_an_example_does_the_same_on_the_real_micropython(tool, tmp_path, capfd, name):
    tool("micropython")
    (wiring := tmp_path / "wiring.py").write_text(
        "from sim.bench import Bench\nbench = Bench('pico')\nbench.add_lt3966().ext1 = 3 / 11"
    )
    # No fade is steep just then: the two asyncios may wake a task a millisecond apart.
    options = ["--bench", str(wiring), "--for", "2.02", "--input", "set 26 to 2 V"]
    options += ["--input", "press 12 at 0.5"] if name == "lamp/main.py" else []
    if name.startswith("backlight_"):
        options += ["--backlight", name.removeprefix("backlight_").removesuffix(".py")]
    elif name == "timer_fade.py":
        options += ["--backlight", "ht7945"]

    def run(*flag):
        assert main(["run", *flag, *options, str(EXAMPLES / name)]) == 0
        return capfd.readouterr()

    real = run("--micropython")
    assert real == run()
    assert " mA" in real.err
