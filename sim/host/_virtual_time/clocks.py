"""Puts CPython's own `time` module on the bench's clock, since drivers hold it from before."""

from __future__ import annotations

import signal
import time
from collections.abc import Callable
from typing import Any

from sim._mcu.processor import Processor, running
from sim._micropython import time as board_time
from sim.clock import SECOND, to_ns
from sim.host._patches import Patches
from sim.host._virtual_time.dates import date_ns

_BOARD_NAMES = (
    "sleep_ms",
    "sleep_us",
    "ticks_add",
    "ticks_cpu",
    "ticks_diff",
    "ticks_ms",
    "ticks_us",
)


def patch_time(patches: Patches) -> None:
    virtual: dict[str, Callable[..., object]] = {
        "sleep": _sleep,
        "monotonic": _seconds,
        "monotonic_ns": _ns,
        "perf_counter": _seconds,
        "perf_counter_ns": _ns,
        "time": lambda: date_ns() / SECOND,
        "time_ns": date_ns,
    }
    for name, function in virtual.items():
        patches.set(time, name, _while_simulating(function, getattr(time, name)))
    if hasattr(signal, "pause"):
        patches.set(signal, "pause", _while_simulating(_pause, signal.pause))
    for name in _BOARD_NAMES:
        patches.set(time, name, getattr(board_time, name))


def _while_simulating(virtual: Callable[..., object], real: Callable[..., object]) -> object:
    """`from time import sleep` can outlive the simulation, and a test's threads are not in it."""

    def choose(*arguments: Any) -> object:
        if Processor.current is None or Processor.current.threads.current() is None:
            return real(*arguments)
        return virtual(*arguments)

    return choose


def _sleep(seconds: float) -> None:
    if not hasattr(seconds, "__float__"):
        raise TypeError(f"sleep() takes a number of seconds, not {seconds!r}")
    if not seconds >= 0:
        raise ValueError("sleep length must be non-negative")
    running().pause(to_ns(float(seconds)))


def _pause() -> None:
    """Wait for Ctrl-C or the time limit."""
    while True:
        running().sleep(SECOND)


def _ns() -> int:
    processor = running()
    processor.poll()
    return processor.uptime_ns


def _seconds() -> float:
    return _ns() / SECOND
