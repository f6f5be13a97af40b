"""`lt3966 set` and `lt3966 off`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from ledctl.host._table import columns
from ledctl.host.quantity import format_quantity, parse_quantity
from lt3966 import LT3966
from lt3966.host import _exit
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.registers import FULL_SENSE_VOLTS, STANDALONE
from lt3966.host._chip.snapshot import FULLY_ON, settings
from lt3966.host._exit import UsageError
from lt3966.host._text import values
from lt3966.host._text.output import show
from lt3966.host._text.tables import settings_rows, warn_of_watchdog
from lt3966.host._text.values import typed

Changes = dict[str, Any]  # by the name of a channel's property

_OPTIONS = ("resolution", "duty_cycle", "current", "analog", "alert_mask")


def set_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "words",
        nargs="*",
        metavar="CHANNELS VALUE",
        help="channels (1 to 4, 1,3, 2-4 or all), then their duty (50%%) or current (350mA)",
    )
    add("--duty", dest="duty_cycle", type=typed(_duty), metavar="PERCENT", help="0%% to 100%%")
    add("--current", type=typed(_current), metavar="A", help="while on; needs --sense-ohms")
    add("--analog", type=typed(values.byte), metavar="CODE", help="the current as ADIM, 0 to 255")
    add("--resolution", type=typed(_resolution), metavar="BITS", help="of the dimming, 6 to 13")
    add(
        "--alert-mask",
        type=typed(values.fault_mask),
        metavar="FAULTS",
        help="the faults that latch and pull ALERT, such as open,short or all or none",
    )
    add("--no-watchdog", action="store_true", help="switch the watchdog off")


def set_channels(options: Namespace, connection: Connection) -> int:
    plan = _plan(options)
    led = connection.attach()
    with led.batch():
        for number, changes in plan.items():
            _apply(led, number, changes)
        if options.no_watchdog:
            led.watchdog = False
    if led.watchdog:
        warn_of_watchdog()
    return _show_settings(sorted(plan), options, connection)


def off(options: Namespace, connection: Connection) -> int:
    numbers = values.chosen_channels(options.channels)
    led = connection.attach()
    with led.batch():
        for number in numbers:
            led.channels[number - 1].deinit()
    if led.watchdog and led.address == STANDALONE:  # there a reset brings the light back
        warn_of_watchdog()
    return _show_settings(numbers, options, connection)


def _apply(led: LT3966, number: int, changes: Changes) -> None:
    channel = led.channels[number - 1]
    for name in _OPTIONS:
        # Skipping a full duty that is there already lets a standalone chip be switched on again.
        already_on = name == "duty_cycle" and changes.get(name) == channel.duty_cycle == FULLY_ON
        if name in changes and not already_on:
            setattr(channel, name, changes[name])
    if changes.get("duty_cycle"):
        channel.enabled = True


def _show_settings(numbers: list[int], options: Namespace, connection: Connection) -> int:
    led = connection.attach()  # so as to show what the chip holds, with its rounding
    channels = [settings(led, number, options) for number in numbers]
    data = {"address": led.address, "watchdog": led.watchdog, "channels": [*map(asdict, channels)]}
    show(options.json, data, columns(settings_rows(channels, options)))
    return _exit.FINE


def _plan(options: Namespace) -> dict[int, Changes]:
    """What to change on each channel. A later group of channels overrides an earlier one."""
    shared = {name: value for name in _OPTIONS if (value := getattr(options, name)) is not None}
    plan: dict[int, Changes] = {}
    for numbers, changes in _groups(options.words):
        for name, value in shared.items():
            _add(changes, name, value)
        if not (changes or options.no_watchdog):
            raise UsageError(
                f"nothing to set on channel {', '.join(map(str, numbers))}; "
                "add a duty such as 50% or a current such as 350mA"
            )
        for number in numbers:
            plan.setdefault(number, {}).update(changes)
    if not plan and (shared or not options.no_watchdog):
        raise UsageError("name the channels, as in `lt3966 set 1 50%` or `lt3966 set all 50%`")
    for number, changes in plan.items():
        if "current" in changes:
            _check_current(number, changes, options)
    return plan


def _groups(words: list[str]) -> list[tuple[list[int], Changes]]:
    groups: list[tuple[list[int], Changes]] = []
    for word in map(str.strip, words):
        try:
            numbers = values.channels(word)
        except ValueError as error:
            if not groups:
                raise UsageError(f"{error}, and then the values") from None
            _add(groups[-1][1], *_value(word))
            continue
        if not groups or groups[-1][1]:
            groups.append(([], {}))
        groups[-1][0].extend(numbers)
    return groups


def _add(changes: Changes, name: str, value: object) -> None:
    if name in changes:
        raise UsageError(f"the {name.removesuffix('_cycle')} is given twice; keep one")
    changes[name] = value


def _value(word: str) -> tuple[str, float]:
    try:
        if word.lower().endswith(("%", "percent")):
            return "duty_cycle", _duty(word)
        if word.lower().endswith(("a", "amp", "amps")) and not word.lower().startswith("0x"):
            return "current", _current(word)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if word.replace(".", "", 1).isdecimal():
        choices = [f"{word}%", f"{word}mA"]
        choices.append(f"--analog {word}" if word.isdecimal() else f"{word}A")
        if 0 < float(word) < 1:
            choices.insert(0, f"{float(word) * 100:g}%")
        raise UsageError(
            f"{word!r} is not a channel, and is ambiguous: write {' or '.join(choices)}"
        )
    raise UsageError(
        f"{word!r} is not a channel (1 to 4), a duty (50%) or a current (350mA); "
        "an ADIM code goes after --analog"
    )


def _duty(text: str) -> int:
    fraction = parse_quantity(text, "%")
    if not 0 <= fraction <= 1:
        raise ValueError(f"{text!r} is out of range; give 0% to 100%")
    if fraction in (0, 1):
        return int(fraction) * FULLY_ON
    return min(max(round(fraction * 0x10000), 1), FULLY_ON - 1)


def _current(text: str) -> float:
    return parse_quantity(text, "A", plausible=(1e-3, 3))


def _resolution(text: str) -> int:
    return values.integer(text, 6, 13)


def _check_current(number: int, changes: Changes, options: Namespace) -> None:
    if "analog" in changes:
        raise UsageError("a current and --analog both set ADIM; keep one")
    if not options.sense_ohms:
        raise UsageError("a current needs the sense resistor, as in --sense-ohms 0.33")
    amperes, ohms = changes["current"], options.sense_ohms[number - 1]
    step = FULL_SENSE_VOLTS / 256 / ohms
    if not 0.5 <= amperes / step < 256.5:
        lowest, highest, wanted = (format_quantity(i, "A") for i in (step, 256 * step, amperes))
        raise UsageError(
            f"with {format_quantity(ohms, 'Ω')}, channel {number} gives {lowest} to {highest}, "
            f"not {wanted}" + ("; for no light, use `lt3966 off`" if amperes == 0 else "")
        )
