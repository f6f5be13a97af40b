"""`lt3966 fade`."""

from __future__ import annotations

import re
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from lt3966 import LT3966
from lt3966.host import _exit, _signals
from lt3966.host._chip import change
from lt3966.host._chip import registers as reg
from lt3966.host._chip.change import Plan
from lt3966.host._chip.connection import Connection
from lt3966.host._text import outcome, values
from lt3966.host._text.output import tell
from lt3966.host._text.plan import Request, add_dimming_options, add_words, dimming_changes
from lt3966.host._text.values import typed

_STEP_SECONDS = 0.01
_BARE_M = re.compile(r"[0-9.,]+ ?m[0-9]*")
# CIE 1931 lightness, from 0 to 1, is a cube root of the light, and a straight line near black.
_KNEE, _SLOPE = 0.08, 24389 / 2700


def arguments(parser: ArgumentParser) -> None:
    add_words(parser, "the duty to end at (50%%, on or off)")
    parser.add_argument(
        "--seconds",
        type=typed(_seconds),
        default=1.0,
        metavar="N",
        help="how long it takes (default: 1)",
    )
    add_dimming_options(parser)


def _seconds(text: str) -> float:
    if _BARE_M.fullmatch(text):  # as milli, `5m` would be a jump where five minutes were meant
        raise ValueError(f"{text!r} could be minutes or milliseconds; give seconds, or write ms")
    return values.quantity(text, "s", 0, 86_400)


def run(options: Namespace, connection: Connection) -> int:
    if not options.words:
        raise _exit.UsageError("name the channels and a duty, as in `lt3966 fade 1 50%`")
    plan = Request(options.words, {}, options.sense_ohms, takes_current=False).plan()
    dimming = dimming_changes(options)
    led = connection.attach(driver=_Yielding)
    if led.address == reg.STANDALONE:
        raise _exit.UsageError("a standalone chip cannot fade; strap it for another address")
    notes = outcome.full_current_note(led, plan, options)
    while notes and not options.json:  # now, since a fade can take hours
        print(notes.pop(), flush=True)

    led.stay_dark = True
    fade = _Fade(led, plan)
    with _signals.postponed() as interrupted:  # so that Ctrl-C falls between two steps
        try:
            fade.apply(dict.fromkeys(plan, dimming), stop_watchdog=options.no_watchdog)
            fade.run(options.seconds, interrupted)
            led = connection.attach()  # `confirm` repairs all that its driver believes
            fade.check()
        except _Overruled:
            tell("lt3966 fade: stopped, because a reset or another program changed the light")
            outcome.report(connection.attach(), plan, notes, options)
            return _exit.FAULT
        change.apply(led, fade.reached(), stop_watchdog=options.no_watchdog)
        found = change.confirm(connection, led, plan)
        notes += outcome.forgotten_resolution_note(led, found, plan)
        return outcome.report(found, plan, notes, options)


class _Overruled(Exception):
    """A reset or another program has changed the chip, and a further step would undo that."""


class _Yielding(LT3966):
    """A driver that does not put its settings, which may be hours old, over another program's.

    A driver notes the cause of a recovery before it writes anything, so this can give up in time.
    """

    _cause: str | None = None

    @property
    def last_recovery(self) -> str | None:
        return self._cause

    @last_recovery.setter
    def last_recovery(self, cause: str | None) -> None:
        self._cause = cause
        if cause == "bus":  # a reset is different: the current limits must come back
            raise _Overruled


class _Fade:
    """From the present duties to the planned ones, in steps that look even."""

    def __init__(self, led: LT3966, plan: Plan) -> None:
        self._led = led
        self._channels = [led.channels[number - 1] for number in plan]
        self._from = {each.number: each.duty_cycle * each.enabled for each in self._channels}
        self._to = {number: changes["duty_cycle"] for number, changes in plan.items()}
        self._seen_lit: set[int] = set()

    def apply(self, plan: Plan, stop_watchdog: bool = False) -> None:
        """A driver that meets another program's dimming may adopt it, and report nothing."""
        watchdog = self._led.watchdog and not stop_watchdog
        before = [
            (each.duty_cycle, each.analog, each.enabled, each.off_count) for each in self._channels
        ]
        change.apply(self._led, plan, stop_watchdog)
        if self._led.watchdog != watchdog:
            raise _Overruled
        for channel, (duty, analog, enabled, off_count) in zip(self._channels, before):
            changes = plan[channel.number]
            duty = changes.get("duty_cycle", duty)
            enabled = enabled or bool(changes.get("duty_cycle"))
            if (channel.duty_cycle, channel.analog, channel.enabled) != (duty, analog, enabled):
                raise _Overruled
            if duty and channel.off_count != off_count:
                raise _Overruled

    def run(self, seconds: float, interrupted: Callable[[], bool]) -> None:
        began = time.monotonic_ns()
        while not interrupted():
            self.check()
            elapsed = (time.monotonic_ns() - began) / 1e9
            share = elapsed / seconds if elapsed < seconds else 1
            duties = {each: _between(self._from[each], self._to[each], share) for each in self._to}
            self.apply({each: {"duty_cycle": duty} for each, duty in duties.items()})
            if share == 1:
                break
            time.sleep(min(_STEP_SECONDS, seconds - elapsed))

    def reached(self) -> Plan:
        return {
            each.number: {"resolution": each.resolution, "duty_cycle": each.duty_cycle}
            for each in self._channels
            if each.enabled
        }

    def check(self) -> None:
        """Its reads also feed the watchdog, however slow the fade."""
        read = self._led.read_register
        glbcfg = read(reg.GLBCFG)
        if self._led.last_recovery or (self._led.watchdog and not glbcfg & reg.WDTEN):
            raise _Overruled
        for channel in self._channels:
            base = reg.bank(channel.number)
            if channel.enabled and glbcfg & reg.off_bit(channel.number):
                raise _Overruled
            if read(base + reg.ADIM) != channel.analog:
                raise _Overruled
            if channel.duty_cycle == reg.FULLY_ON:
                darkened = bool(read(base + reg.CFG) & reg.DIMEN)
            else:
                darkened = not (read(base + reg.DIML) or read(base + reg.DIMH) & reg.LOW_DIM_BITS)
            if not darkened:
                self._seen_lit.add(channel.number)
            elif channel.duty_cycle and channel.number in self._seen_lit:
                raise _Overruled


def _between(start: int, end: int, share: float) -> int:
    if share == 1 or start == end:
        return end
    lightness = _lightness(start) + share * (_lightness(end) - _lightness(start))
    light = ((lightness + 0.16) / 1.16) ** 3 if lightness > _KNEE else lightness / _SLOPE
    return round(light * reg.FULLY_ON)


def _lightness(duty: int) -> float:
    light = duty / reg.FULLY_ON
    return 1.16 * float(light ** (1 / 3)) - 0.16 if light * _SLOPE > _KNEE else light * _SLOPE
