"""`lt3966 set`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lt3966.host._chip import change
from lt3966.host._chip.connection import Connection
from lt3966.host._exit import UsageError
from lt3966.host._text import outcome, values
from lt3966.host._text.plan import Request, add_dimming_options, add_words, dimming_changes
from lt3966.host._text.values import typed

_OPTIONS = ("duty_cycle", "current", "analog", "alert_mask")


def arguments(parser: ArgumentParser) -> None:
    add_words(parser, "a duty (50%%, on or off), a current (350mA) or both")
    add = parser.add_argument
    add(
        "--duty", dest="duty_cycle", type=typed(values.duty), metavar="PERCENT", help="0%% to 100%%"
    )
    add("--current", type=str.strip, metavar="A", help="while on; needs --sense-ohms")
    add("--analog", type=typed(values.byte), metavar="CODE", help="the current as ADIM, 0 to 255")
    add(
        "--alert-mask",
        type=typed(values.fault_mask),
        metavar="FAULTS",
        help="the faults that latch and pull ALERT, such as open,short or all or none",
    )
    add_dimming_options(parser)


def run(options: Namespace, connection: Connection) -> int:
    shared = {name: value for name in _OPTIONS if (value := getattr(options, name)) is not None}
    shared.update(dimming_changes(options))
    if not options.words and (shared or not options.no_watchdog):
        raise UsageError("name the channels, as in `lt3966 set 1 50%` or `lt3966 set all 50%`")
    idle = options.no_watchdog
    plan = Request(options.words, shared, options.sense_ohms, may_be_idle=idle).plan()

    led = connection.attach()
    change.apply(led, plan, stop_watchdog=options.no_watchdog)
    found = change.confirm(connection, led, plan)
    notes = [
        *outcome.full_current_note(found, plan, options),
        *outcome.still_dark_note(found, plan, options),
        *outcome.forgotten_resolution_note(led, found, plan),
    ]
    return outcome.report(found, plan, notes, options)
