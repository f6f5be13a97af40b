import csv
import io
import json
import signal

import pytest

from sim.i2c import Trouble
from tests.command.desk import BROADCAST, FULL_CURRENT

LOOKING = ["scan", "status", "faults", "dump", "read STAT1", "monitor --count 2", "check"]


@pytest.mark.parametrize("line", LOOKING)
@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_looking_leaves_light_faults_alert_and_watchdog_alone(desk, line, bus):
    desk.latch_open(1)
    desk.poke({0x21: 0x00, 0x24: 0x40, 0x50: 0xF0, 0x00: 0x48})
    settings, light = desk.settings(), desk.light()
    result = desk.run(f"{line} {bus}")
    assert result.code == int(line.split()[0] in ("status", "faults", "monitor", "check"))
    assert (desk.settings(), desk.light()) == (settings, light)
    assert (desk.chip.peek(0x10), desk.chip.alert.duty) == (0x22, 0)
    assert BROADCAST not in desk.addressed()
    assert desk.resets() == []


@pytest.mark.parametrize("line", LOOKING)
@pytest.mark.parametrize("rearmed", [False, True])
def test_looking_leaves_the_watchdog_flag_alone(desk, line, rearmed):
    desk.poke({0x00: 0x40})
    desk.clock.sleep(0.2)
    if rearmed:
        desk.poke({0x00: 0x40})
    result = desk.run(line)
    assert desk.chip.peek(0x00) == 0x80 | 0x40 * rearmed
    assert ("WDTFLAG" in result.out) == (line in ("status", "faults", "dump", "check"))


@pytest.mark.parametrize("line", [*LOOKING[:5], "monitor --count 1", "check", "off", "sync"])
def test_json_is_all_that_stdout_gets(desk, line):
    assert isinstance(desk.run(f"{line} --json").json, dict)


def test_status_measures_lit_channels_and_no_others(desk):
    desk.chip.supply, desk.chip.ext2 = 24, 0.5
    desk.poke({0x13: 0x80, 0x14: 0x7F, 0x23: 0x80, 0x00: 0x02})
    line = "status --sense-ohms 0.33 --feedback-divider 250k:10k"
    status = desk.run(f"{line} --json").json
    lit, disabled, dark, _ = status["channels"]
    assert (status["input_voltage"], status["ext2_voltage"]) == (24, 0.5)
    assert (lit["duty"], lit["resolution"], lit["sense_voltage"]) == (0.5, 6, 0.125)
    assert lit["current"] == lit["set_current"] == pytest.approx(FULL_CURRENT / 2, rel=1e-4)
    assert lit["output_voltage"] == pytest.approx(desk.chip.channels[0].voltage, abs=0.13)
    assert disabled["current"] is dark["current"] is dark["feedback_voltage"] is None
    assert "378.8 mA" in desk.run(line).out


def test_status_does_not_undo_a_change_made_while_it_measures(desk):
    desk.poke({0x13: 0x80})
    desk.bench.at(desk.clock.now + 0.04, desk.chip.power_cycle)
    result = desk.run("status --address 0x5F")
    assert "No readings: a reset or another program" in result.out
    assert desk.chip.peek(0x13) == 0


def test_faults_are_named_with_advice(desk):
    desk.poke({0x33: 0x80})
    desk.chip.channels[2].string.open()
    result = desk.run("faults")
    assert result.code == 1
    assert "CH3  OPEN" in result.out
    assert "check the string" in result.out
    assert desk.run("faults 1,2").code == 0


def test_dump_decodes_the_datasheet_fields(desk):
    desk.poke({0x00: 0x24, 0x40: 0x90, 0x41: 0x0B, 0x42: 0xA3, 0x50: 0x25})
    registers = {each["name"]: each for each in desk.run("dump --json").json["registers"]}
    assert len(registers) == 1 + 4 * 5 + 1 + 11 + 3

    def nonzero(name):
        return {field: bits for field, bits in registers[name]["fields"].items() if bits}

    assert nonzero("GLBCFG") == {"MPHASE": 1, "OFF3": 1}
    assert nonzero("STAT4") == {"OC_EN": 1, "OVFB_EN": 1}
    assert nonzero("CFG4") == {"INPH": 1, "BAM": 1, "DIMEN": 1}
    assert nonzero("DIM4H") == {"SCL": 5, "DIM[4:0]": 3}
    assert nonzero("ADCCFG") == {"CLKSEL": 2, "TGT": 5}
    assert (registers["VFB4"]["register"], registers["ID1"]["value"]) == (0x5B, 0x96)
    assert desk.written() == set()


def test_read_takes_names_and_any_address(desk):
    registers = desk.run("read adim3 0xfd 0x52 --json").json["registers"]
    assert [(each["register"], each["value"]) for each in registers] == [
        (0x34, 0xFF), (0xFD, 0x03), (0x52, 0)
    ]  # fmt: skip


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_bus_does_not_make_status_change_a_setting(desk, seed):
    desk.poke({0x13: 0x80, 0x14: 0x20, 0x50: 0x13})
    settings = desk.settings()
    desk.bus.trouble = Trouble(seed, flip=0.01)
    assert desk.run("status").code == 0
    assert desk.bus.trouble.count > 0
    assert desk.settings() == settings


def test_csv_follows_the_chip_and_is_flushed_row_by_row(desk):
    class Log(io.StringIO):
        def flush(self):
            flushed.append(self.getvalue().count("\n"))

    flushed = []
    desk.poke({0x13: 0x80})
    desk.bench.at(0.4, desk.chip.channels[0].string.open)
    desk.bench.at(0.9, desk.chip.power_cycle)
    result = desk.run("monitor --csv --count 3 --interval 500ms --sense-ohms 0.25", out=Log())
    rows = list(csv.DictReader(io.StringIO(result.out)))
    assert result.code == 1
    assert flushed[:3] == [2, 3, 4]
    assert [float(row["seconds"]) for row in rows] == pytest.approx([0, 0.5, 1], abs=0.005)
    assert [(row["ch1_duty"], row["ch1_current"], row["ch1_faults"]) for row in rows] == [
        ("0.5", "1.0", ""), ("0.5", "0.0", "OPEN"), ("0.0", "", "")
    ]  # fmt: skip


def test_monitor_prints_a_json_object_on_each_line(desk):
    lines = desk.run("monitor --json --count 2 --interval 0").out.splitlines()
    assert [json.loads(line)["input_voltage"] for line in lines] == [12, 12]


def test_monitor_redraws_only_on_a_terminal(desk, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    assert desk.run("monitor --count 2", out=Terminal()).out.count("\x1b[H") == 2
    plain = desk.run("monitor --count 2").out
    assert "\x1b" not in plain
    assert [line.split()[1] for line in plain.splitlines()] == ["VIN", "12", "12"]


def test_monitor_ends_with_a_bus_error_when_the_chip_goes(desk):
    desk.bench.at(1.5, lambda: setattr(desk.chip, "connected", False))
    result = desk.run("monitor --csv --interval 60")
    assert (result.code, result.out.count("\n")) == (3, 1 + 1 + 11)
    assert "gave up after ten minutes" in result.err


@pytest.mark.parametrize("milliseconds", range(5, 200, 15))
def test_ctrl_c_ends_the_monitor_and_hands_back_the_adc(desk, milliseconds):
    desk.poke({0x13: 0x80, 0x50: 0xF0})
    settings = desk.settings()
    desk.bench.at(desk.clock.now + milliseconds / 1000, lambda: signal.raise_signal(signal.SIGINT))
    result = desk.run("monitor --interval 0 --count 50")
    assert (result.code, result.err) == (130, "")
    assert desk.settings() == settings
