"""The commands for a whole bus: `lt3966 scan` and `lt3966 sync`."""

from __future__ import annotations

from argparse import Namespace

from ledctl.host._table import columns
from lt3966 import multi
from lt3966.host import _exit
from lt3966.host._chip.connection import Connection, Survey
from lt3966.host._chip.registers import STANDALONE, STRAPS, addresses
from lt3966.host._text.output import show


def scan(options: Namespace, connection: Connection) -> int:
    survey = _survey(options, connection)
    chips = []
    rows = dict.fromkeys(survey.strangers, ("another kind of device", ""))
    for address in survey.require_chips():
        adr2, adr1 = STRAPS[address]
        standalone = address == STANDALONE
        chips.append({"address": address, "adr2": adr2, "adr1": adr1, "standalone": standalone})
        remark = "; standalone, so I2C cannot dim it" if standalone else ""
        rows[address] = ("LT3966", f"ADR2 {adr2}, ADR1 {adr1}{remark}")
    lines = columns([(f"0x{address:02X}", *row) for address, row in sorted(rows.items())])
    show(options.json, {"chips": chips, "other_devices": survey.strangers}, lines)
    return _exit.FINE


def sync(options: Namespace, connection: Connection) -> int:
    found = _survey(options, connection).require_chips()  # other parts may answer a broadcast too
    multi.sync(connection.i2c)
    line = f"Sent the sync to every chip on the bus; found {addresses(found)}."
    show(options.json, {"chips": found}, [line])
    return _exit.FINE


def _survey(options: Namespace, connection: Connection) -> Survey:
    if options.address is None:
        return connection.survey()
    return Survey({options.address: connection.attach()}, [])
