"""`lt3966 faults`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ledctl.host._table import columns
from lt3966.host import _exit
from lt3966.host._chip.connection import Connection, wait, watchdog_flag
from lt3966.host._chip.registers import fault_names
from lt3966.host._text import values
from lt3966.host._text.output import show
from lt3966.host._text.tables import WATCHDOG_RESET_NOTE

_RETURN_SECONDS = 0.1  # for a lasting fault to show again: a cooldown, soft start and a pulse
_ADVICE = {
    "OPEN": "FB is at its limit with little current; check the string and the FB divider",
    "SHORT": "FB stayed below 0.3 V; check for a shorted string, and the FB divider",
    "OVERCURRENT": "over 370 mV across the sense resistor; check for a short across the string",
    "OVERVOLTAGE": "FB rose above 1.26 V; check for a loose string, and the FB divider",
}


def arguments(parser: ArgumentParser) -> None:
    values.add_channels(parser)
    parser.add_argument(
        "--clear", action="store_true", help="clear them, which also restarts a latched-off channel"
    )


def faults(options: Namespace, connection: Connection) -> int:
    led = connection.attach()
    channels = [led.channels[number - 1] for number in values.chosen_channels(options.channels)]
    watchdog_reset = watchdog_flag(led)
    before = after = [int(channel.faults) for channel in channels]
    if options.clear:
        with led.batch():
            for channel in channels:
                channel.clear_faults()
        wait(led, _RETURN_SECONDS)
        after = [int(channel.faults) for channel in channels]

    entries, rows = [], []
    for channel, was, now in zip(channels, before, after):
        present, cleared = fault_names(now), fault_names(was & ~now)
        latched = fault_names(now & channel.alert_mask)
        lit = channel.enabled and channel.duty_cycle > 0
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
        rows.append((f"CH{channel.number}", " ".join(present) or "none", remark))
    lines = columns(rows)
    seen = {name for mask in after for name in fault_names(mask)}
    lines += [f"{name}: {advice}." for name, advice in _ADVICE.items() if name in seen]
    if watchdog_reset:
        lines.append(WATCHDOG_RESET_NOTE)
    data = {"address": led.address, "watchdog_reset": watchdog_reset, "channels": entries}
    show(options.json, data, lines)
    return _exit.FAULT if seen else _exit.FINE
