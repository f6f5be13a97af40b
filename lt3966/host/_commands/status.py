"""`lt3966 status`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from lt3966.host import _exit
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.meter import Meter
from lt3966.host._chip.snapshot import take
from lt3966.host._text import values
from lt3966.host._text.output import show
from lt3966.host._text.tables import describe


def run(options: Namespace, connection: Connection) -> int:
    numbers = values.chosen_channels(options.channels)
    snapshot = take(connection.attach(), Meter(connection), numbers, options)
    show(options.json, asdict(snapshot), describe(snapshot, options))
    return _exit.FAULT if snapshot.has_faults else _exit.FINE
