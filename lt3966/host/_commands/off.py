"""`lt3966 off`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from lt3966 import LT3966, LT3966Error
from lt3966.host import _exit
from lt3966.host._chip import change
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.darkening import Darkening, darken
from lt3966.host._chip.registers import CHANNELS, STANDALONE, addresses
from lt3966.host._chip.snapshot import settings
from lt3966.host._text import values
from lt3966.host._text.outcome import forgotten_resolution_note
from lt3966.host._text.output import channel_names, show, tell
from lt3966.host._text.tables import channel_table, warn_of_watchdog


def run(options: Namespace, connection: Connection) -> int:
    numbers = values.chosen_channels(options.channels)
    errors: list[Exception] = []
    drivers = _chips(numbers, options, connection, errors)
    chips = [Darkening(connection, led, numbers) for led in drivers]
    darken(chips)
    entries: list[dict[str, Any]] = []
    lines, overruled = [], []
    for chip in chips:
        try:
            entry, table = _describe(chip, numbers, options, connection)
        except (LT3966Error, _exit.UnreachableError) as error:
            errors.append(error)
            continue
        entries.append(entry)
        lines += [f"LT3966 at 0x{chip.led.address:02X}"] * (len(chips) > 1) + table
        if lit := chip.lit | {each["channel"] for each in entry["channels"] if each["lit"]}:
            overruled.append(f"{channel_names(sorted(lit))} at 0x{chip.led.address:02X}")
    if entries:
        only_chip = entries[0] if len(chips) == 1 else {}
        show(options.json, {**only_chip, "chips": entries}, lines)
    if overruled:
        tell(
            "lt3966 off: overruled, because a reset or another program lit "
            f"{' and '.join(overruled)} again; stop any program that uses the chip"
        )
    if errors:
        raise _exit.UnreachableError(f"the light may still be on: {'; '.join(map(str, errors))}")
    return _exit.FAULT if overruled else _exit.FINE


def _chips(
    numbers: list[int], options: Namespace, connection: Connection, errors: list[Exception]
) -> list[LT3966]:
    """Every chip on the bus, unless the command is aimed at one chip or at some channels."""
    if options.address is not None or len(numbers) < len(CHANNELS):
        return [connection.attach()]
    survey = connection.survey(on_error=errors.append)
    if errors and not survey.chips:
        raise errors[0]
    survey.require_chips()
    if survey.strangers:
        tell(f"left alone: {addresses(survey.strangers)}, which did not answer as an LT3966")
    return list(survey.chips.values())


def _describe(
    chip: Darkening, numbers: list[int], options: Namespace, connection: Connection
) -> tuple[dict[str, Any], list[str]]:
    if chip.error:
        raise chip.error
    if chip.lit and not chip.is_overruled:
        raise change.not_kept(chip.led)
    found = connection.attach(chip.led.address)
    if found.watchdog and found.address == STANDALONE:  # there a reset brings the light back
        warn_of_watchdog()
    channels = settings(found, numbers, options)
    notes = forgotten_resolution_note(chip.led, found, numbers)
    entry = {
        "address": found.address,
        "watchdog": found.watchdog,
        "channels": [*map(asdict, channels)],
        "notes": notes,
    }
    return entry, channel_table(channels, options) + notes
