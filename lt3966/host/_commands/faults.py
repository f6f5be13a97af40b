"""`lt3966 faults`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ledctl.host._table import columns
from lt3966.host import _exit
from lt3966.host._chip import faults
from lt3966.host._chip.connection import Connection, watchdog_flag
from lt3966.host._chip.registers import fault_names
from lt3966.host._text import values
from lt3966.host._text.output import show
from lt3966.host._text.tables import WATCHDOG_RESET_NOTE, fault_advice, faults_cell


def arguments(parser: ArgumentParser) -> None:
    values.add_channels(parser)
    parser.add_argument(
        "--clear", action="store_true", help="clear them, which also restarts a latched-off channel"
    )


def run(options: Namespace, connection: Connection) -> int:
    led = connection.attach()
    numbers = values.chosen_channels(options.channels)
    channels = [led.channels[number - 1] for number in numbers]
    watchdog_reset = watchdog_flag(led)
    before = after = faults.read(led, numbers)
    if options.clear:
        with led.batch():
            for channel in channels:
                channel.clear_faults()
        faults.let_appear(led)
        after = faults.read(led, numbers)

    entries, rows = [], []
    for channel in channels:
        was, now = before[channel.number], after[channel.number]
        present, cleared = fault_names(now), fault_names(was & ~now)
        latched = fault_names(now & channel.alert_mask)
        lit = faults.is_lit(channel)
        entries.append(
            {
                "channel": channel.number,
                "faults": present,
                "latched": latched,
                "cleared": cleared,
                "lit": lit,
            }
        )
        remarks = {
            f"latched: {' '.join(latched)}": latched,
            f"cleared: {' '.join(cleared)}": cleared,
            "dark, so its string is not being tested": not lit,
        }
        remark = "; ".join(text for text, applies in remarks.items() if applies)
        rows.append((f"CH{channel.number}", faults_cell(present, lit), remark))
    lines = columns(rows)
    seen = {name for mask in after.values() for name in fault_names(mask)}
    lines += fault_advice(seen)
    if watchdog_reset:
        lines.append(WATCHDOG_RESET_NOTE)
    data = {"address": led.address, "watchdog_reset": watchdog_reset, "channels": entries}
    show(options.json, data, lines)
    return _exit.FAULT if seen else _exit.FINE
