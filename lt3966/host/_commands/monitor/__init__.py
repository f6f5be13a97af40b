"""`lt3966 monitor`."""

from __future__ import annotations

import contextlib
import itertools
import sys
import time
from argparse import ArgumentParser, Namespace

from lt3966 import LT3966, LT3966Error
from lt3966.host import _exit
from lt3966.host._chip.connection import FEED_SECONDS, Connection
from lt3966.host._chip.meter import Meter
from lt3966.host._chip.registers import GLBCFG
from lt3966.host._chip.snapshot import take
from lt3966.host._text import values
from lt3966.host._text.values import typed

from . import formats

_LONGEST_GAP_SECONDS = 600
_RETRY_SECONDS = 0.1  # at the least, or a dead bus would flood the log


def arguments(parser: ArgumentParser) -> None:
    values.add_channels(parser)
    add = parser.add_argument
    add(
        "--interval",
        type=typed(lambda text: values.quantity(text, "s", 0, 86_400)),
        default=1.0,
        metavar="SECONDS",
        help="between readings, such as 200ms (default: 1s)",
    )
    add(
        "--count",
        type=typed(lambda text: values.integer(text, 1, 10**9)),
        metavar="N",
        help="stop after this many readings (default: at Ctrl-C)",
    )
    add("--csv", action="store_true", help="print CSV")


def run(options: Namespace, connection: Connection) -> int:
    numbers = values.chosen_channels(options.channels)
    log = formats.choose(numbers, options)
    led = connection.attach()  # the search for the chip is not part of the first interval
    meter = Meter(connection)
    timer = _Timer()
    gaps, any_faults = 0, False
    gap_began: float | None = None
    log.begin(led.address)
    for row in itertools.count(1):
        seconds = timer.seconds
        try:
            led = connection.attach()
            snapshot = take(led, meter, numbers, options)
        except LT3966Error as error:
            log.gap(seconds, str(error))
            gaps += 1
            gap_began = seconds if gap_began is None else gap_began
            if seconds - gap_began >= _LONGEST_GAP_SECONDS:
                raise _exit.UnreachableError(f"gave up after ten minutes: {error}") from None
        else:
            log.reading(seconds, snapshot)
            any_faults |= snapshot.has_faults
            gap_began = None
        sys.stdout.flush()
        if row == options.count:
            break
        timer.wait(max(options.interval, 0 if gap_began is None else _RETRY_SECONDS), led)
    if gaps:
        raise _exit.UnreachableError(f"bus errors cost {gaps} of the {options.count} readings")
    return _exit.FAULT if any_faults else _exit.FINE


class _Timer:
    def __init__(self) -> None:
        self._began = time.monotonic_ns()
        self._due = 0.0

    @property
    def seconds(self) -> float:
        return (time.monotonic_ns() - self._began) / 1e9

    def wait(self, interval: float, led: LT3966) -> None:
        """Until the next reading, with a running watchdog fed whenever the bus allows."""
        self._due = max(self._due + interval, self.seconds)  # a late row is not made up for
        while led.watchdog and self._due - self.seconds > FEED_SECONDS:
            time.sleep(FEED_SECONDS)
            with contextlib.suppress(LT3966Error):
                led.read_register(GLBCFG)
        time.sleep(max(self._due - self.seconds, 0))
