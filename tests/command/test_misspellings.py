"""An error blames the word that is wrong, in terms that one could type."""

import pytest

from lt3966.host._commands import COMMANDS


def refusal(desk, line):
    result = desk.run(line)
    assert (result.code, result.out, desk.addressed()) == (2, "", set())
    return result.err.splitlines()[-1].partition("error: ")[2]


@pytest.mark.parametrize("command", ["", *COMMANDS])
@pytest.mark.parametrize("line", ["{} --adress 0x5F", "--adress 0x5F {}", "{} --adress=0x5F"])
def test_a_misspelt_option_is_blamed_and_not_its_value(desk, command, line):
    expected = "there is no option --adress; did you mean --address?"
    assert refusal(desk, line.format(command)) == expected


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("set 1 50% --sense_ohms 0.33", "did you mean --sense-ohms?"),
        ("status -address 0x5F", "did you mean --address?"),
        ("status --JSON", "did you mean --json?"),
        ("--verison", "did you mean --version?"),
        ("status --seconds 2", "there is no option --seconds; see `lt3966 status --help`"),
        ("status -a 0x5F", "there is no option -a; see `lt3966 status --help`"),
    ],
)
def test_only_an_option_that_is_close_is_suggested(desk, line, advice):
    assert refusal(desk, line).endswith(advice)


@pytest.mark.parametrize("line", ["help foo", "foo help", "foo --help", "-h foo", "--count 2 foo"])
def test_an_unknown_command_is_a_usage_error_even_with_help(desk, line):
    assert refusal(desk, line).startswith("'foo' is not a command; choose from scan, ")


@pytest.mark.parametrize("line", ["help 5", "1 50%"])
def test_values_alone_are_not_taken_for_a_command(desk, line):
    assert refusal(desk, line).startswith("name a command")


def test_help_is_given_whatever_else_is_wrong_with_a_command(desk):
    assert desk.run("status 9 --adress --help") == desk.run("help status")


@pytest.mark.parametrize("option", ["fade 1 on --seconds", "monitor --interval"])
@pytest.mark.parametrize("value", ["-1", "86401", "100000", "1e5s"])
def test_a_range_of_times_is_in_plain_seconds(desk, option, value):
    assert refusal(desk, f"{option} {value}").endswith("is out of range; give 0 s to 86400 s")
