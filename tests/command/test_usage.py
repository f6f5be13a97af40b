import io
import subprocess
import sys
from pathlib import Path

import pytest

from sim.i2c import EEPROM
from tests.command.desk import BROADCAST, Desk

COMMANDS = "scan status set off faults monitor dump read write sync check".split()
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("", "name a command"),
        ("--bus 1 stats", "'stats' is not a command"),
        ("status --address 0xBE", "use the 7-bit 0x5F"),
        ("status --address 5f", "did you mean 0x5f?"),
        ("status --address 51", "did you mean 0x51?"),
        ("status --address 0x0C", "one of 0x50, 0x51"),
        ("status --bus -1", "give 0 to"),
        ("status --clock 2", "did you mean 2MHz?"),
        ("status --clock 5MHz", "300 kHz to 4 MHz"),
        ("status --sense-ohms 0", "out of range"),
        ("status --sense-ohms 0.33,0.33", "one value, or four"),
        ("status --feedback-divider 1M", "TOP:BOTTOM"),
        ("set", "name the channels"),
        ("set --duty 50%", "name the channels"),
        ("set 50%", "not a channel"),
        ("set 0 50%", "write 1 to 4"),
        ("set 1", "nothing to set on channel 1"),
        ("set 1 50% 2", "nothing to set on channel 2"),
        ("set 1 50", "50% or 50mA or --analog 50"),
        ("set 1 0.5", "write 50% or 0.5%"),
        ("set 1 --duty 0.5", "0.5% or 50%"),
        ("set 1 0x5a", "after --analog"),
        ("set 1 50% 2 101%", "0% to 100%"),
        ("set 1 -5%", "0% to 100%"),
        ("set 1 nan%", "not a finite number"),
        ("set 1 50% --duty 20%", "duty is given twice"),
        ("set 1 350mA", "--sense-ohms"),
        ("set 1 --current 350 --sense-ohms 0.33", "did you mean 350mA?"),
        ("set all 500mA --sense-ohms 0.5,0.5,0.5,1", "channel 4 gives 976.6 µA to 250 mA"),
        ("set 1 0mA --sense-ohms 1", "lt3966 off"),
        ("set 1 100mA --analog 3 --sense-ohms 1", "keep one"),
        ("set 1 --analog 256", "0 to 255"),
        ("set 1 --resolution 14", "6 to 13"),
        ("set 1 --alert-mask hot", "choose from open, short"),
        ("off 5", "write 1 to 4"),
        ("read 20", "0x20 (STAT2) or 0x14 (ADIM1)"),
        ("read 0x100", "0 to 255"),
        ("read ADIM5", "no register is named"),
        ("write 0xFD 1", "cannot be written"),
        ("write 0x14 256", "0 to 255"),
        ("monitor --csv --json", "not both"),
        ("monitor --count 0", "give 1 to"),
        ("monitor --interval -1", "out of range"),
        ("check --vin 100V", "3 V to 60 V"),
    ],
)
def test_bad_input_is_refused_with_advice_before_anything_is_sent(desk, line, advice):
    result = desk.run(line)
    assert (result.code, result.out) == (2, "")
    assert advice in result.err
    assert desk.addressed() == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(desk, command):
    assert f"\n  {command} " in desk.run("--help").out
    result = desk.run(f"{command} --help")
    assert result.code == 0
    assert result.out.startswith(f"usage: lt3966 {command}")


@pytest.mark.parametrize(
    "line",
    [
        "--bus 1 --address 0x5f --clock 2MHz --sense-ohms 0.5 --json set 1 50% 250mA",
        "set 1 50% 250mA --bus=1 --address 95 --clock 2e6 --sense-ohms 0,5 --json",
        "--clock 2 MHz set --json ch1 --sense-ohms 500 mΩ 50 % --bus /dev/i2c-1 250 mA",
    ],
)
def test_options_go_anywhere(desk, line):
    (channel,) = desk.run(line).json["channels"]
    assert (channel["duty"], channel["analog"]) == (0.5, 127)
    assert channel["frequency"] == pytest.approx(244, abs=0.5)


@pytest.mark.parametrize("line", ["scan", "status", "sync", "check", "off --address 0x5F"])
def test_no_chip_is_a_bus_error(line):
    desk = Desk(None)
    result = desk.run(f"{line} --json")
    assert (result.code, result.out) == (3, "")
    assert "EN pin" in result.err
    assert BROADCAST not in desk.addressed()


def test_a_stuck_bus_is_named(desk):
    desk.bus.stuck = True
    result = desk.run("status")
    assert result.code == 3
    assert "holds SDA or SCL low" in result.err


def test_several_chips_need_an_address(desk):
    other = desk.add(0x51)
    result = desk.run("set 1 50%")
    assert result.code == 2
    assert "0x51, 0x5F; choose one with --address" in result.err
    assert desk.written() == set()
    assert desk.run("set 1 50% --address 0x51").code == 0
    assert desk.addressed() == {0x51}
    assert other.channels[0].programmed_duty == 0.5


@pytest.mark.parametrize("line", ["set 1 50%", "write 0x14 0", "status", "sync", "check --light"])
@pytest.mark.parametrize("address", ["", "--address 0x51"])
def test_an_eeprom_gets_no_data(line, address):
    desk = Desk(None)
    eeprom = EEPROM(desk.bus, 0x51)
    result = desk.run(f"{line} {address}")
    assert result.code == (1 if address and "check" in line else 3)
    assert "0x51" in result.out + result.err
    assert (eeprom.writes, desk.written()) == (0, set())


def test_a_lone_chip_is_found_beside_an_eeprom():
    desk = Desk(address=0x54)
    EEPROM(desk.bus, 0x50)
    assert desk.run("status --json").json["address"] == 0x54
    assert desk.run("scan --json").json == {
        "chips": [{"address": 0x54, "adr2": "float", "adr1": "gnd", "standalone": False}],
        "other_devices": [0x50],
    }


def test_a_full_disk_ends_a_log_with_a_message(desk):
    class FullDisk(io.StringIO):
        def write(self, text):
            raise OSError(28, "No space left on device")

    result = desk.run("monitor --csv", out=FullDisk())
    assert result.code == 74
    assert "No space left on device" in result.err


def start(*words, **options):
    command = [sys.executable, "-m", "sim", "run", "--quiet", *words]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(command, cwd=ROOT, text=True, **pipes, **options)


def test_the_module_runs_and_passes_on_its_exit_code():
    with start("--lt3966", "0x50", "-m", "lt3966", "set", "1", "50%") as process:
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (2, "")
    assert "standalone" in err
    assert "Traceback" not in err


def test_a_closed_pipe_ends_the_monitor_quietly():
    with start("-m", "lt3966", "monitor", "--csv", "--count", "100000") as process:
        assert process.stdout.readline().startswith("time,seconds,input_voltage")
        process.stdout.close()
        assert process.wait(60) == 141
        assert process.stderr.read() == ""


def test_sigterm_at_the_question_ends_the_check_with_a_report():
    no_adc = ("--fault", "open channel 1 at 0 s")  # so that it has to ask
    with start(*no_adc, "-m", "lt3966", "check", "--light", "--channels", "1") as process:
        assert process.stderr.readline().startswith("Watch")
        assert process.stderr.readline().startswith("Which")
        process.terminate()
        assert process.wait(60) == 143
        assert "settings restored  pass" in process.stdout.read()
        assert process.stderr.read() == ""
