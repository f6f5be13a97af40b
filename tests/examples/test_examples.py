import subprocess
import sys

import pytest

from benchmarks.bundle import ROOT
from sim.bench import Bench
from tests.board.scripts.example_checks import check_for

EXAMPLES = ROOT / "examples"
PROGRAMS = sorted(
    file.relative_to(EXAMPLES).as_posix()
    for file in EXAMPLES.rglob("*.py")
    if not file.name.startswith(("demo", "test_"))
)


@pytest.fixture
def bench():
    return Bench()


@pytest.mark.parametrize("name", PROGRAMS)
def test_an_example_does_what_it_says(bench, firmware, capsys, name):
    def run(seconds):
        firmware.run(EXAMPLES / name, seconds)
        return capsys.readouterr().out.splitlines()

    check_for(name)(bench, run)
    assert not bench.misuse


def test_the_demo_fades_loses_a_string_and_recovers(bench, firmware):
    chip = bench.add_lt3966()
    bench.at(1.6, chip.channels[1].string.open)
    firmware.run(EXAMPLES / "demo.py")

    def duties(time):
        return [channel.at(time).duty for channel in chip.channels]

    faded = [1, 0.660, 0.408, 0.184]  # CIE 1931 for L* = 100, 85, 70 and 50
    assert all(0 < now < end for now, end in zip(duties(0.5), faded))
    assert duties(1.5) == pytest.approx(faded, abs=0.001)
    assert duties(2.4) == [0] * 4
    assert duties(2.9) == pytest.approx([1, 0, *faded[2:]], abs=0.001)
    assert duties(bench.clock.now) == [0] * 4
    assert max(sample.current for light in chip.channels for sample in light.history) < 0.502


def test_the_demo_tells_its_story_on_its_own_bench():
    command = [sys.executable, "-m", "sim", "run", "--bench", "examples/demo_bench.py"]
    result = subprocess.run(
        [*command, "examples/demo.py"], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert "CH4  18% duty, 500 mA" in result.stdout
    assert "ALERT from 0x5F: CH2 OPEN" in result.stdout
    assert "after a watchdog reset" in result.stdout
    assert "misuse" not in result.stderr
