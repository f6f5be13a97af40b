"""`lt3966 status`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from lt3966.host import _exit
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.snapshot import take
from lt3966.host._text.output import show
from lt3966.host._text.tables import describe


def status(options: Namespace, connection: Connection) -> int:
    snapshot = take(connection, options)
    show(options.json, asdict(snapshot), describe(snapshot, options))
    return _exit.FAULT if snapshot.has_faults else _exit.FINE
