"""The commands. They use `_chip` and `_text`, and never each other."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple

from lt3966.host._chip.connection import Connection
from lt3966.host._text.values import add_channels

from . import check, fade, faults, monitor, off, raw, scan, set, status


class Command(NamedTuple):
    summary: str
    run: Callable[[Namespace, Connection], int]
    examples: list[str]  # what follows the command's name
    add_arguments: Callable[[ArgumentParser], None] | None = None
    operands: str = ""
    # Unless this says so, the command gets a bus on which it can write nothing but ADCCFG.
    may_change: Callable[[Namespace], bool] = lambda options: False


def _always(options: Namespace) -> bool:
    return True


COMMANDS = {
    "scan": Command("list the chips on the bus", scan.scan, ["", "--bus 1"]),
    "status": Command(
        "show the settings, readings and faults",
        status.run,
        ["", "1 --sense-ohms 0.33 --feedback-divider 1M:30k"],
        add_channels,
        "[CHANNELS]",
    ),
    "set": Command(
        "set duty and current, and leave the light on",
        set.run,
        [
            "1 50% 350mA --sense-ohms 0.33",
            "all 10% 2 off --analog 127",
            "1 25% --frequency 3kHz --clock 2MHz",
        ],
        set.arguments,
        "CHANNELS [VALUE ...] [CHANNELS VALUE ...]",
        may_change=_always,
    ),
    "fade": Command(
        "change the duty gradually, in steps that look even",
        fade.run,
        ["1 off --seconds 2", "1 80% 2 20% --seconds 500ms"],
        fade.arguments,
        "CHANNELS VALUE [CHANNELS VALUE ...]",
        may_change=_always,
    ),
    "off": Command(
        "darken every chip on the bus, or some channels of one",
        off.run,
        ["", "2,3 --address 0x5F"],
        add_channels,
        "[CHANNELS]",
        may_change=_always,
    ),
    "faults": Command(
        "show or clear faults",
        faults.run,
        ["", "2 --clear"],
        faults.arguments,
        "[CHANNELS]",
        may_change=lambda options: options.clear,
    ),
    "monitor": Command(
        "show or log readings over time",
        monitor.run,
        ["--count 5", "1,2 --csv --interval 200ms --count 5"],
        monitor.arguments,
        "[CHANNELS]",
    ),
    "dump": Command("show every register and its fields", raw.dump, ["", "--json"]),
    "read": Command(
        "read registers", raw.read, ["VIN", "DIM1H 0x13"], raw.read_arguments, "REGISTER ..."
    ),
    "write": Command(
        "write one register",
        raw.write,
        ["ADIM1 0x7F"],
        raw.write_arguments,
        "REGISTER VALUE",
        may_change=_always,
    ),
    "sync": Command(
        "restart the dimming cycles of all chips together", scan.sync, [""], may_change=_always
    ),
    "check": Command(
        "test a new board and print a report",
        check.run,
        ["", "--light --reset --channels 1 --clock 2MHz --vin 12V"],
        check.arguments,
        may_change=lambda options: options.light or options.reset,
    ),
}
