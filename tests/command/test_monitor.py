import csv
import io
import json
import re
import signal

import pytest


class Terminal(io.StringIO):
    def isatty(self):
        return True


def drop_out(desk, start, seconds):
    start += desk.clock.now
    desk.bench.at(start, lambda: setattr(desk.chip, "connected", False))
    desk.bench.at(start + seconds, lambda: setattr(desk.chip, "connected", True))


@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_a_log_marks_a_dropout_and_goes_on(desk, bus):
    drop_out(desk, 0.5, 2)
    result = desk.run(f"monitor --csv --count 5 {bus}")
    rows = list(csv.DictReader(io.StringIO(result.out)))
    assert [row["input_voltage"] for row in rows] == ["12.0", "", "", "12.0", "12.0"]
    assert ["0x5F" in row["error"] for row in rows] == [False, True, True, False, False]
    assert [float(row["seconds"]) for row in rows] == pytest.approx(range(5), abs=0.005)
    assert result.code == 3
    assert "2 of the 5 readings" in result.err


def test_a_gap_in_json_has_the_keys_of_a_reading(desk):
    drop_out(desk, 0.5, 1)
    before, gap, after = map(json.loads, desk.run("monitor --json --count 3").out.splitlines())
    assert list(before) == list(gap)
    assert (before["error"], after["error"], gap["input_voltage"]) == (None, None, None)
    assert gap["error"]


def test_a_gap_shows_in_a_table_and_on_a_screen(desk, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    drop_out(desk, 0.5, 1)
    assert re.search(r"^1\.000 +gap: ", desk.run("monitor --count 3").out, re.M)
    drop_out(desk, 0.5, 1)
    last_screen = desk.run("monitor --count 3", out=Terminal()).out.rpartition("\x1b[H")[2]
    assert "readings lost to bus errors: 1" in last_screen


@pytest.mark.parametrize("milliseconds", range(30, 200, 20))
def test_a_short_dropout_leaves_the_adc_and_the_watchdog_as_they_were(desk, milliseconds):
    desk.poke({0x13: 0x80, 0x50: 0x13, 0x00: 0x40})
    settings = desk.settings()
    drop_out(desk, milliseconds / 1000, 0.035)
    desk.run("monitor --count 2 --interval 400ms --address 0x5F")
    assert (desk.settings(), desk.resets()) == (settings, [])


def test_ctrl_c_is_not_lost_in_a_dropout(desk):
    desk.poke({0x13: 0x80})
    drop_out(desk, 0.06, 5)
    desk.bench.at(desk.clock.now + 0.06, lambda: signal.raise_signal(signal.SIGINT))
    assert desk.run("monitor --count 3").code == 130


@pytest.mark.parametrize("out", [io.StringIO, Terminal])
def test_the_monitor_fits_100_columns(desk, monkeypatch, out):
    monkeypatch.setenv("TERM", "xterm")
    desk.run("set all 33.33% --alert-mask short,overcurrent,overvoltage --analog 200")
    line = "monitor --count 1 --clock 2MHz --sense-ohms 0.33 --feedback-divider 1M:30k"
    assert len(desk.run(line).out.splitlines()) == 2
    for channel in desk.chip.channels:
        channel.force_current(2)
        channel.force_voltage(60)
    text = re.sub(r"\x1b\[.", "", desk.run(line, out=out()).out)
    assert max(map(len, text.splitlines())) <= 100
    assert text.count("OVERVOLTAGE") >= 4
