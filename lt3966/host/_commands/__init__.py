"""The commands. They use `_chip` and `_text`, and never each other."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple

from lt3966.host._chip.connection import Connection
from lt3966.host._text import values

from . import check, faults, monitor, raw, scan, set, status


class Command(NamedTuple):
    summary: str
    run: Callable[[Namespace, Connection], int]
    add_arguments: Callable[[ArgumentParser], None] | None = None
    operands: str = ""


COMMANDS = {
    "scan": Command("list the chips on the bus", scan.scan),
    "status": Command("show the settings, readings and faults", status.status),
    "set": Command(
        "set duty and current, and leave the light on",
        set.set_channels,
        set.set_arguments,
        "CHANNELS [VALUE ...] [CHANNELS VALUE ...]",
    ),
    "off": Command("darken channels", set.off, values.add_channels, "[CHANNELS]"),
    "faults": Command("show or clear faults", faults.faults, faults.arguments, "[CHANNELS]"),
    "monitor": Command("show or log readings over time", monitor.monitor, monitor.arguments),
    "dump": Command("show every register and its fields", raw.dump),
    "read": Command("read registers", raw.read, raw.read_arguments, "REGISTER ..."),
    "write": Command("write one register", raw.write, raw.write_arguments, "REGISTER VALUE"),
    "sync": Command("restart the dimming cycles of all chips together", scan.sync),
    "check": Command("test a new board and print a report", check.check, check.arguments),
}
