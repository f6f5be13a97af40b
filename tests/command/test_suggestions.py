"""Whatever the command suggests is run here, and has to work."""

import re
import shlex

import pytest

from tests.command.desk import Desk

COMMANDS = "scan status set fade off faults monitor dump read write sync check".split()
OFFER = re.compile(r"(?:write|did you mean) (.+?)\??(?: \(a current also needs --sense-ohms\))?$")


def offers(result):
    assert result.code == 2
    match = OFFER.search(result.err.splitlines()[-1])
    return [re.sub(r" \(\w+\)", "", each) for each in match[1].split(" or ")] if match else []


def quoted_commands(text):
    return re.findall(r"`lt3966 ([^`]+)`", text)


@pytest.mark.parametrize(
    ("line", "word", "expected"),
    [
        ("set 1 {}", "32768", ["50%"]),
        ("set 1 {}", "65535", ["100%"]),
        ("set 1 {}", "100000", []),
        ("set 1 {}", "0", ["off", "0%", "--analog 0"]),
        ("set 1 {}", "1", ["100%", "1%", "1mA", "1A", "--analog 1"]),
        ("set all {}", "3", ["3%", "3mA", "3A", "--analog 3"]),
        ("set 1 {}", "50", ["50%", "50mA", "--analog 50"]),
        ("set 1 {}", "200", ["200mA", "--analog 200"]),
        ("set 1 {}", "0,5", ["50%", "0,5%", "0,5A"]),
        ("set 1 {} --sense-ohms 0.33", "1", ["100%", "1%", "--analog 1"]),
        ("set 1 {} --sense-ohms 0.33", "350", ["350mA"]),
        ("set 1 {} --sense-ohms 0.33", "900", ["1.37%"]),
        ("set 1 50% {}", "20", ["20mA", "--analog 20"]),
        ("set 1 {} --analog 9", "20", ["20%"]),
        ("set 1 10% 2 {}", "20", ["20%", "20mA"]),
        ("set 1 {} 2 10%", "20", ["20%", "20mA"]),
        ("fade 1 {} --seconds 0", "50", ["50%"]),
        ("set 1 --duty {}", "0.5", ["0.5%", "50%"]),
        ("set 1 --duty {}", "-0.5", []),
        ("set 1 --current {} --sense-ohms 0.33", "350", ["350mA"]),
        ("set 1 --current {} --sense-ohms 0.33", "900", []),
        ("set 1 --analog {}", "7f", ["0x7f"]),
        ("set 1 --analog {}", "1ff", []),
        ("set 1 5% --clock 2MHz {}", "--frequency 40kHz", ["--frequency 31.25kHz"]),
        ("set 1 5% --clock 300kHz {}", "--frequency 5kHz", ["--frequency 4.688kHz"]),
        ("status --clock {}", "2", ["2MHz"]),
        ("status --clock {}", "5", []),
        ("status --clock {}", "2,000kHz", ["2000kHz"]),
        ("status --address {}", "5f", ["0x5f"]),
        ("status --address {}", "5e", []),
        ("status --sense-ohms {}", "330", ["330mΩ"]),
        ("status --sense-ohms {}", "1,000", ["1"]),
        ("status --feedback-divider {}", "30k:1M", ["1M:30k"]),
        ("status --feedback-divider 1M:{}", "30", ["30kΩ"]),
        ("status --feedback-divider {}:30k", "1", ["1MΩ"]),
        ("status --feedback-divider {}:30k", "1,000k", ["1000k"]),
        ("set 1 5% --clock 2MHz --frequency {}", "3", ["3kHz"]),
        ("read {}", "20", ["0x20", "0x14"]),
        ("write {} 0", "51", ["0x33"]),
    ],
)
def test_each_offered_value_is_accepted(line, word, expected):
    result = Desk().run(line.format(word))
    assert offers(result) == expected
    assert "add the unit" not in result.err
    for offer in expected:
        needs_ohms = offer.endswith("A") and "a current also needs --sense-ohms" in result.err
        resistor = " --sense-ohms " + ("1" if offer.endswith("mA") else "0.08")
        assert Desk().run(line.format(offer) + resistor * needs_ohms).code == 0


@pytest.mark.parametrize("line", ["set 1 50", "set 1 1", "set 1 32768", "fade 1 50"])
def test_a_value_without_a_unit_is_not_blamed_on_the_channels(desk, line):
    error = desk.run(line).err
    assert "needs a unit" in error
    assert "channel" not in error


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("set 4 5 50%", "'5' is not a channel"),
        ("status --sense-ohms 0.33,0.5", "has 2 values; give one value, or four"),
        ("status --sense-ohms 1,2,3", "has 3 values"),
        ("status --feedback-divider 1M:30k,1M:20k", "has 2 values"),
        ("status --feedback-divider 1M:30k,1M:30k,30k:1M,1M:30k", "'30k:1M' is upside down"),
        ("status 5", "write 1 to 4"),
        ("set 1 50% --frequency 3kHz", "add --clock"),
        ("set 1 --frequency 3kHz --resolution 8 --clock 2MHz", "keep one"),
        ("set 1 on off", "duty is given twice"),
        ("fade", "name the channels"),
        ("fade 1", "add a duty"),
        ("fade 1 350mA --sense-ohms 0.33", "only the duty can fade"),
        ("fade 1 on --seconds -1", "out of range"),
    ],
)
def test_a_refusal_names_its_cause_and_sends_nothing(desk, line, advice):
    result = desk.run(line)
    assert (result.code, result.out, desk.addressed()) == (2, "", set())
    assert advice in result.err


@pytest.mark.parametrize(
    "line",
    ["set", "fade", "set 2 0mA", "set 2 0mA --sense-ohms 1", "read ADIM5", "set 1,3 --analog 9"],
)
def test_a_quoted_command_works(desk, line):
    result = desk.run(line)
    suggested = quoted_commands(result.out + result.err)
    assert suggested
    assert [desk.run(each).code for each in suggested] == [0] * len(suggested)


def test_a_note_suggests_a_command_for_the_same_chip(desk):
    other = desk.add(0x51)
    (halve,) = quoted_commands(desk.run("set 2 50% --address 0x51 --bus 1").out)
    assert "--bus 1" in halve
    assert desk.run(halve).code == 0
    assert (other.peek(0x24), desk.chip.peek(0x24)) == (127, 255)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_examples_that_work(desk, command):
    text = desk.run(f"{command} --help").out
    assert desk.run(f"help {command}") == desk.run(f"{command} help") == (0, text, "")
    examples = re.findall(r"^  lt3966 (.*)$", text.partition("\nexamples:\n")[2], re.M)
    assert examples
    assert [desk.run(shlex.split(each)).code for each in examples] == [0] * len(examples)


@pytest.mark.parametrize("line", ["--version", "status --version"])
def test_the_version_needs_no_chip(line):
    result = Desk(None).run(line)
    assert result.code == 0
    assert re.fullmatch(r"lt3966 from led-drivers \d+\.\d+\.\d+\n", result.out)


@pytest.mark.parametrize("clock", ["2mhz", "2 mhz", "2MHZ"])
def test_a_clock_is_in_megahertz_whatever_the_case(desk, clock):
    (channel,) = desk.run(f"set 1 50% --clock {clock} --json").json["channels"]
    assert channel["frequency"] == 2e6 / 8192
