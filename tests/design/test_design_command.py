import json
import os
import re
import shlex
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from ledctl.host.cli import main

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "design.md").read_text(encoding="utf-8")


@pytest.fixture
def ledctl(capsys):
    def run(line):
        return (main(shlex.split(line)), *capsys.readouterr())

    return run


def in_a_process(encoding, stdout=subprocess.PIPE):
    return subprocess.run(
        [sys.executable, "-m", "ledctl", "design", "isl97672b", "--current", "20mA"],
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": encoding},
        stdout=stdout,
        stderr=subprocess.PIPE,
        timeout=60,
    )


@pytest.mark.parametrize(("encoding", "text"), [("utf-8", "20.5 kΩ"), ("ascii", "20.5 kohm")])
def test_runs_as_a_module_on_any_terminal(encoding, text):
    done = in_a_process(encoding)
    assert (done.returncode, done.stderr) == (0, b"")
    assert text in done.stdout.decode(encoding)


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = in_a_process("utf-8", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_ctrl_c_ends_it_quietly(ledctl, mocker):
    mocker.patch("ledctl.host.cli.report", side_effect=KeyboardInterrupt)
    assert ledctl("design pt4112") == (130, "", "")


@pytest.mark.parametrize(
    "line",
    [
        "isl97672b --current '20 mA'",
        "isl97672b --current 20 mA",
        "isl97672b --current=20 mA",
        "ISL97672B --current 0.02",
        "--current 0,02A Isl97672b",
        "--current 0.02 isl97672b",
    ],
)
def test_takes_the_chip_and_the_value_however_typed(ledctl, line):
    code, out, _ = ledctl(f"design {line}")
    assert code == 0
    assert re.search(r"R_SET +20.5 kΩ", out)
    assert re.search(r"current +20.02 mA", out)
    assert re.search(r"--frequency +R_FSW", out)


def test_names_every_broken_limit_and_exits_with_1(ledctl):
    code, out, _ = ledctl("design pt4112 --current 31mA --vin 26")
    assert code == 1
    assert "vin is 26 V, above 25 V" in out
    assert re.search(r"current is 30.\d+ mA, above 25 mA", out)


def test_json_holds_the_whole_design_in_base_units(ledctl):
    code, out, _ = ledctl("design lt3966 --frequency 1MHz --multiphase --vin 61 --json")
    design = json.loads(out)
    assert (code, design["chip"]) == (1, "LT3966")
    assert design["parts"]["R_T"]["value"] == 47_500
    assert design["results"]["clock"]["value"] == pytest.approx(2e6)
    assert design["violations"][0]["limit"] == 60
    assert design["missing"]["R_ISP"] == ["current"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("design", "CHIP"),
        ("design lm317", "isl97672b"),
        ("design pt4112 --frequency 1MHz", "--frequency does not apply to the PT4112"),
        ("design ht7945 --multiphase", "--multiphase does not apply"),
        ("design pt4112 --current", "expected one argument"),
        ("design pt4112 --current 20", "did you mean 20mA?"),
        ("design pt4112 --inductor 4.7", "did you mean 4.7µH?"),
        ("design lt3966 --frequency 600", "did you mean 600kHz?"),
        ("design lt3966 --frequency 2,000kHz", "2000kHz or 2kHz"),
        ("design pt4112 --current 20mV", "--current: '20mV' is in volts"),
        ("design pt4112 --current 0", "above zero"),
        ("design pt4112 --current -20mA", "above zero"),
        ("design pt4112 --vin 24 --vout 12", "output above its input"),
    ],
)
def test_a_usage_error_names_its_cause_and_exits_with_2(ledctl, line, cause):
    code, out, err = ledctl(line)
    assert (code, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("option", "meant"),
    [
        ("lt3966 --current 350MA", "350mA"),
        ("lt3966 --current 350000000", "350mA"),
        ("lt3966 --current 3.5e8A", "350mA"),
        ("lt3966 --current 350 megaamps", "350mA"),
        ("pt16972 --soft-start 5MS", "5ms"),
        ("pt16972 --ovp-top 1m", "1MΩ"),
        ("pt16972 --ovp-top 1m5", "1.5MΩ"),
        ("pt16972 --ovp-top 470R", "470kΩ"),
        ("pt16972 --current-limit 1.3mA", "1.3A"),
        ("pt4112 --inductor 10mH", "10µH"),
        ("pt4112 --cout 4.7F", "4.7µF"),
        ("pt4112 --ripple 50MV", "50mV"),
        ("pt4112 --esr 10M", "10mΩ"),
        ("ht7945 --vin 12mV", "12V"),
        ("isl97672b --frequency 1mHz", "1MHz"),
        ("isl97672b --frequency 600Hz", "600kHz"),
        ("isl97672b --ovp-capacitor 30uF", "30pF"),
    ],
)
def test_an_absurd_value_is_refused_with_suggestions_that_work(ledctl, option, meant):
    code, out, err = ledctl(f"design {option}")
    assert (code, out) == (2, "")
    suggestions = re.search(r"did you mean (.*)\?", err)[1].split(" or ")
    assert meant in suggestions
    for suggestion in suggestions:
        assert ledctl(f"design {' '.join(option.split()[:2])} {suggestion}")[0] in (0, 1)


@pytest.mark.parametrize("chip", ["lt3966", "pt16972", "isl97672b"])
@pytest.mark.parametrize("value", ["5G", "0.005p", "5e9", "5e-15"])
def test_every_number_has_bounds(ledctl, chip, value):
    flags = re.findall(r"(--[a-z-]+) [A-Zs]", ledctl(f"design {chip} --help")[1])
    assert len(flags) > 10
    for flag in flags:
        code, _, err = ledctl(f"design {chip} {flag} {value}")
        assert code == 2
        assert f"{flag}: '{value}'" in err
        assert "add the unit" not in err


@pytest.mark.parametrize(
    ("option", "code"), [("--current 20A", 1), ("--frequency 2mhz", 0), ("--esr 0", 0)]
)
def test_a_possible_value_is_taken(ledctl, option, code):
    assert ledctl(f"design lt3966 {option}")[0] == code


@pytest.mark.parametrize("chip", ["lt3966", "pt16972", "pt4112", "ht7945", "isl97672b"])
def test_a_chips_help_lists_the_options_that_the_manual_gives_it(ledctl, chip):
    code, out, _ = ledctl(f"design {chip} --help")
    rows = re.findall(r"^\| (`--.*?) \| (.*?) \|", MANUAL, re.MULTILINE)
    mine = [flags for flags, chips in rows if chips == "all" or chip.upper() in chips]
    assert code == 0
    assert set(re.findall(r"--[a-z-]+", out)) == {"--help", *re.findall(r"--[a-z-]+", str(mine))}


def test_the_manuals_commands_print_what_it_shows(ledctl):
    sessions = re.findall(r"^\$ ledctl (.*)\n([^`$]*)", MANUAL, re.MULTILINE)
    assert sessions
    for line, shown in sessions:
        assert ledctl(line) == (0, shown, "")


@pytest.mark.parametrize("line", ["--version", "design --version", "design pt4112 --version"])
def test_the_version_is_the_packages(ledctl, line):
    assert ledctl(line) == (0, f"ledctl from led-drivers {metadata.version('led-drivers')}\n", "")


@pytest.mark.parametrize(
    ("line", "same_as"),
    [
        ("help", "--help"),
        ("help design", "design --help"),
        ("design help", "design --help"),
        ("help design pt4112", "design pt4112 --help"),
        ("help PT4112", "design pt4112 --help"),
        ("design --topology buck lt3966 --curent -h", "design lt3966 --help"),
    ],
)
def test_help_is_a_word_too(ledctl, line, same_as):
    code, out, err = ledctl(line)
    assert (code, out, err) == (0, ledctl(same_as)[1], "")
    assert out.startswith("usage: ledctl")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("help foo", "'foo'"),
        ("--help foo", "'foo'"),
        ("help design foo", "'foo'"),
        ("design --curent 20mA pt4112", "there is no option --curent; did you mean --current?"),
        ("design pt4112 --curent 20mA", "there is no option --curent; did you mean --current?"),
        ("design pt16972 --soft-start 5000s", "would be 5000 s, outside 10 µs to 10 s"),
        ("design isl97672b --ovp-capacitor 30uF", "outside 0.1 pF to 1 µF"),
    ],
)
def test_an_error_blames_the_right_word_in_familiar_units(ledctl, line, cause):
    code, out, err = ledctl(line)
    assert (code, out) == (2, "")
    assert cause in err
