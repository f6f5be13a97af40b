"""The tables and notes that several commands print."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Sequence

from ledctl.host._table import columns
from lt3966.host._chip.registers import FAULTS
from lt3966.host._chip.snapshot import Settings, Snapshot
from lt3966.host._text.output import cell, duty_cell, tell

STANDALONE_NOTE = (
    "Standalone (ADR1 and ADR2 grounded): only the CTRL/PWM pins dim, and faults do not latch."
)
WATCHDOG_RESET_NOTE = "The watchdog has reset the chip (WDTFLAG)."

_FAULT_ADVICE = {
    "OPEN": "FB is at its limit with little current; check the string and the FB divider",
    "SHORT": "FB stayed below 0.3 V; check for a shorted string, and the FB divider",
    "OVERCURRENT": "over 370 mV across the sense resistor; check for a short across the string",
    "OVERVOLTAGE": "FB rose above 1.26 V; check for a loose string, and the FB divider",
}


def warn_of_watchdog() -> None:
    tell(
        "warning: the watchdog is on, so the chip resets about 100 ms after the bus falls "
        "silent; `set` and `fade` take --no-watchdog to switch it off"
    )


def faults_cell(faults: Sequence[str], lit: bool) -> str:
    """The detectors work only while a string is lit."""
    return " ".join(faults) or ("none" if lit else "untested")


def fault_advice(faults: Iterable[str]) -> list[str]:
    seen = set(faults)
    return [f"{name}: {advice}." for name, advice in _FAULT_ADVICE.items() if name in seen]


def describe(snapshot: Snapshot, options: Namespace) -> list[str]:
    heading = (
        f"LT3966 at 0x{snapshot.address:02X}: VIN {cell(snapshot.input_voltage, 'V')}, "
        f"EXT1 {cell(snapshot.ext1_voltage, 'V')}, EXT2 {cell(snapshot.ext2_voltage, 'V')}"
    )
    states = snapshot.channels
    readings = {}
    if options.sense_ohms:
        readings["current"] = [cell(each.current, "A") for each in states]
    else:
        readings["sense"] = [cell(each.sense_voltage, "V") for each in states]
    if options.feedback_divider:
        readings["output"] = [cell(each.output_voltage, "V") for each in states]
    else:
        readings["FB"] = [cell(each.feedback_voltage, "V") for each in states]
    notes = {
        STANDALONE_NOTE: snapshot.standalone,
        "The watchdog is on.": snapshot.watchdog,
        WATCHDOG_RESET_NOTE: snapshot.watchdog_reset,
        "The converters switch in turn (MPHASE).": snapshot.multiphase,
        "SYNC is an output (CLKOUT).": snapshot.clock_output,
        f"No readings: {snapshot.unmeasured}.": snapshot.unmeasured,
    }
    table = channel_table(states, options, readings)
    return [heading, *table, *(note for note, applies in notes.items() if applies)]


def channel_table(
    channels: Sequence[Settings], options: Namespace, readings: dict[str, list[str]] | None = None
) -> list[str]:
    """A heading and a row for each channel. Columns that would say nothing are left out."""
    table = {
        "CH": [str(each.channel) for each in channels],
        "duty": [
            duty_cell(each.duty, each.resolution) + ("" if each.enabled else ", disabled")
            for each in channels
        ],
        "bits": [str(each.resolution) for each in channels],
    }
    if options.clock:
        table["frequency"] = [cell(each.frequency, "Hz") for each in channels]
    table["analog"] = [str(each.analog) for each in channels]
    if options.sense_ohms:
        table["set to"] = [cell(each.set_current, "A") for each in channels]
    if any(each.alert_mask for each in channels):
        table["alert mask"] = [_mask_cell(each.alert_mask) for each in channels]
    table.update(readings or {})
    table["faults"] = [faults_cell(each.faults, each.lit) for each in channels]
    return columns([list(table), *zip(*table.values())])


def _mask_cell(names: list[str]) -> str:
    return "all" if len(names) == len(FAULTS) else " ".join(names) or "none"
