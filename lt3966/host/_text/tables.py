"""The tables and notes that several commands print."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from ledctl.host._table import columns
from lt3966.host._chip.snapshot import Settings, Snapshot
from lt3966.host._text.output import cell, tell

STANDALONE_NOTE = (
    "Standalone (ADR1 and ADR2 grounded): only the CTRL/PWM pins dim, and faults do not latch."
)
WATCHDOG_RESET_NOTE = "The watchdog has reset the chip (WDTFLAG)."


def warn_of_watchdog() -> None:
    tell(
        "warning: the watchdog is on, so the chip resets about 100 ms after the bus falls "
        "silent; `lt3966 set` takes --no-watchdog to switch it off"
    )


def describe(snapshot: Snapshot, options: Namespace) -> list[str]:
    heading = (
        f"LT3966 at 0x{snapshot.address:02X}: VIN {cell(snapshot.input_voltage, 'V')}, "
        f"EXT1 {cell(snapshot.ext1_voltage, 'V')}, EXT2 {cell(snapshot.ext2_voltage, 'V')}"
    )
    rows = settings_rows(snapshot.channels, options)
    rows[0] += [
        "current" if options.sense_ohms else "sense",
        "output" if options.feedback_divider else "FB",
        "faults",
    ]
    for row, state in zip(rows[1:], snapshot.channels):
        row += [
            cell(state.current, "A") if options.sense_ohms else cell(state.sense_voltage, "V"),
            cell(state.output_voltage if options.feedback_divider else state.feedback_voltage, "V"),
            " ".join(state.faults) or "none",
        ]
    notes = {
        STANDALONE_NOTE: snapshot.standalone,
        "The watchdog is on.": snapshot.watchdog,
        WATCHDOG_RESET_NOTE: snapshot.watchdog_reset,
        "The converters switch in turn (MPHASE).": snapshot.multiphase,
        "SYNC is an output (CLKOUT).": snapshot.clock_output,
        f"No readings: {snapshot.unmeasured}.": snapshot.unmeasured,
    }
    return [heading, *columns(rows), *(note for note, applies in notes.items() if applies)]


def settings_rows(channels: Sequence[Settings], options: Namespace) -> list[list[str]]:
    """A heading and a row for each channel. Columns that would say nothing are left out."""
    table = {
        "CH": [str(each.channel) for each in channels],
        "duty": [
            cell(each.duty, "%") + ("" if each.enabled else ", disabled") for each in channels
        ],
        "bits": [str(each.resolution) for each in channels],
    }
    if options.clock:
        table["frequency"] = [cell(each.frequency, "Hz") for each in channels]
    table["analog"] = [str(each.analog) for each in channels]
    if options.sense_ohms:
        table["set to"] = [cell(each.set_current, "A") for each in channels]
    if any(each.alert_mask for each in channels):
        table["alert mask"] = [" ".join(each.alert_mask) or "none" for each in channels]
    return [list(table), *map(list, zip(*table.values()))]
