"""The manual's command lines work, and print what it shows."""

import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS = (DOCS / "commands.md").read_text("utf-8")
BRING_UP = (DOCS / "bring-up.md").read_text("utf-8")


@pytest.mark.parametrize("line", re.findall(r"^lt3966 (.*)", COMMANDS + BRING_UP, re.M))
def test_a_line_works(desk, line):
    assert desk.run(shlex.split(line, comments=True)).code == 0


def test_the_output_is_as_shown(desk):
    line, shown = re.search(r"^\$ lt3966 (.*)\n([^`$]*)", COMMANDS, re.M).groups()
    assert desk.run(line) == (0, shown, "")


def test_every_step_of_the_check_is_explained(desk):
    rows = desk.run("check").out.split("\n\n")[1].splitlines()
    steps = {re.sub(r"CH\d", "CH1", row.split("  ")[0]) for row in rows}
    assert len(steps) > 20
    assert [step for step in steps if step not in BRING_UP] == []
