"""`lt3966 off`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from lt3966 import LT3966, LT3966Error
from lt3966.host import _exit
from lt3966.host._chip import change
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.registers import CHANNELS, STANDALONE, addresses
from lt3966.host._chip.snapshot import settings
from lt3966.host._text import values
from lt3966.host._text.outcome import forgotten_resolution_note
from lt3966.host._text.output import show, tell
from lt3966.host._text.tables import channel_table, warn_of_watchdog


def run(options: Namespace, connection: Connection) -> int:
    numbers = values.chosen_channels(options.channels)
    errors: list[Exception] = []
    drivers = _chips(numbers, options, connection, errors)
    entries: list[dict[str, Any]] = []
    lines = []
    for led in drivers:
        try:
            entry, table = _darken(led, numbers, options, connection)
        except (LT3966Error, _exit.UnreachableError) as error:  # the others must still go dark
            errors.append(error)
            continue
        entries.append(entry)
        lines += [f"LT3966 at 0x{led.address:02X}"] * (len(drivers) > 1) + table
    if entries:
        only_chip = entries[0] if len(drivers) == 1 else {}
        show(options.json, {**only_chip, "chips": entries}, lines)
    if errors:
        raise _exit.UnreachableError(f"the light may still be on: {'; '.join(map(str, errors))}")
    return _exit.FINE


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


def _darken(
    led: LT3966, numbers: list[int], options: Namespace, connection: Connection
) -> tuple[dict[str, Any], list[str]]:
    change.apply(led, {number: {"duty_cycle": 0} for number in numbers})
    found = change.confirm(connection, led, numbers)
    if found.watchdog and found.address == STANDALONE:  # there a reset brings the light back
        warn_of_watchdog()
    channels = settings(found, numbers, options)
    notes = forgotten_resolution_note(led, found, numbers)
    entry = {
        "address": found.address,
        "watchdog": found.watchdog,
        "channels": [*map(asdict, channels)],
        "notes": notes,
    }
    return entry, channel_table(channels, options) + notes
