"""What `set` and `fade` print afterwards: the chip's settings, and what may surprise."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict

from lt3966 import LT3966
from lt3966.host import _exit
from lt3966.host._chip import faults
from lt3966.host._chip.change import Plan
from lt3966.host._chip.registers import FULL_ADIM, STANDALONE
from lt3966.host._chip.snapshot import settings
from lt3966.host._text.output import channel_names, show
from lt3966.host._text.tables import channel_table, fault_advice, warn_of_watchdog


def report(led: LT3966, plan: Plan, notes: list[str], options: Namespace) -> int:
    """Show the planned channels as a new driver `led` finds them, and give the exit code."""
    if any(faults.is_lit(led.channels[number - 1]) for number in plan):
        faults.let_appear(led)
    channels = settings(led, sorted(plan), options)
    seen = [name for channel in channels for name in channel.faults]
    if led.watchdog:
        warn_of_watchdog()
    data = {
        "address": led.address,
        "watchdog": led.watchdog,
        "channels": [*map(asdict, channels)],
        "notes": notes,
    }
    table = channel_table(channels, options) if plan else ["The watchdog is off."]
    show(options.json, data, [*table, *fault_advice(seen), *notes])
    return _exit.FAULT if seen else _exit.FINE


def full_current_note(led: LT3966, plan: Plan, options: Namespace) -> list[str]:
    numbers = [
        number
        for number, changes in sorted(plan.items())
        if changes.get("duty_cycle")
        and not _sets_current(changes)
        and led.channels[number - 1].analog == FULL_ADIM
    ]
    if not numbers:
        return []
    note = f"{channel_names(numbers)}: full current while lit, as after power-on"
    if led.address == STANDALONE:
        return [f"{note}."]
    return [f"{note}; {_set_command(numbers, '--analog 127', options)} halves it."]


def still_dark_note(led: LT3966, plan: Plan, options: Namespace) -> list[str]:
    numbers = [
        number
        for number, changes in sorted(plan.items())
        if _sets_current(changes)
        and "duty_cycle" not in changes
        and not faults.is_lit(led.channels[number - 1])
    ]
    if not numbers:
        return []
    command = _set_command(numbers, "50%", options)
    return [f"{channel_names(numbers)}: still dark, as a current needs a duty too; try {command}."]


def forgotten_resolution_note(driver: LT3966, found: LT3966, numbers: Iterable[int]) -> list[str]:
    """Six bits with no duty leave DIMH and DIML at 0, like a channel that was never set up."""
    lost = [
        number
        for number in sorted(numbers)
        if driver.channels[number - 1].resolution != found.channels[number - 1].resolution
    ]
    if not lost:
        return []
    return [
        f"{channel_names(lost)}: 6 bits are forgotten while there is no dimming; "
        "give --frequency or --resolution again with the next duty."
    ]


def _sets_current(changes: Iterable[str]) -> bool:
    return not {"current", "analog"}.isdisjoint(changes)


def _set_command(numbers: list[int], value: str, options: Namespace) -> str:
    words = ["lt3966 set", ",".join(map(str, numbers)), value]
    if options.bus is not None:
        words.append(f"--bus {options.bus}")
    if options.address is not None:
        words.append(f"--address 0x{options.address:02X}")
    if options.clock:  # which decides the resolution of a channel that was never set up
        words.append(f"--clock {options.clock / 1e6:g}MHz")
    return f"`{' '.join(words)}`"
