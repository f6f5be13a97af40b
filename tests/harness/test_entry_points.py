"""`ledsim`, and the words that it knows besides `run`."""

import subprocess
from importlib import metadata

import pytest

from sim.host._command.main import main
from sim.host._command.times import parse_seconds


def test_ledsim_runs_firmware_in_a_project_that_has_its_own_sim(write, tool):
    write("sim.py", "raise RuntimeError('this is not the simulator')")
    write("main.py", "from machine import Pin; Pin('LED', Pin.OUT).on(); raise SystemExit(7)")
    command = [tool("ledsim"), "run", "--board", "pico", "main.py"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 7
    assert "GP25 (LED)  high" in result.stderr
    assert subprocess.check_output([command[0], "help", "run"]).startswith(b"usage: ledsim run")


@pytest.mark.parametrize(
    ("words", "start"),
    [
        ("--version", f"sim from led-drivers {metadata.version('led-drivers')}\n"),
        ("help", "usage: python -m sim [-h]"),
        ("help run", "usage: python -m sim run [OPTION]"),
    ],
)
def test_the_version_and_help(capsys, words, start):
    with pytest.raises(SystemExit) as stop:
        main(words.split())
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith(start)


def test_help_for_no_command_is_bad_usage(capsys):
    assert main(["help", "walk"]) == 2
    assert "'walk'" in capsys.readouterr().err


@pytest.mark.parametrize("time", ["0.25", ".25 s", "250ms", "250 MS", "2.5e-1"])
def test_every_option_reads_a_time_alike(run, time):
    source = """
        import machine, time
        button = machine.Pin(30, machine.Pin.IN, machine.Pin.PULL_UP)
        button.irq(lambda _: print(time.ticks_ms()))
        time.sleep(0.3)
    """
    result = run(source, "--input", f"press 30 at {time}", "--fault", f"brownout at {time}")
    assert result.out == "250\n"
    assert "reset at 0.250 s" in result.err
    assert "stopped after 0.250" in run(source, "--for", time).err


@pytest.mark.parametrize("text", ["", "s", "soon", "1 V", "1 ss", "inf", "nan", "1e300"])
def test_what_is_no_time(text):
    assert parse_seconds(text) is None
