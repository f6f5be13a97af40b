"""Puts CPython's own `time` module on the bench's clock, since drivers hold it from before."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from sim._modules import time as board_time
from sim._processor import Processor, running
from sim.clock import SECOND, to_ns
from sim.host._patches import Patches

_BOARD_NAMES = (
    "sleep_ms",
    "sleep_us",
    "ticks_add",
    "ticks_cpu",
    "ticks_diff",
    "ticks_ms",
    "ticks_us",
)


def patch_time(patches: Patches, processor: Processor) -> None:
    processor.owned["epoch"] = time.time_ns() - processor.clock.ns
    virtual: dict[str, Callable[..., object]] = {
        "sleep": _sleep,
        "monotonic": _seconds,
        "monotonic_ns": board_time.time_ns,
        "perf_counter": _seconds,
        "perf_counter_ns": board_time.time_ns,
        "time": lambda: _date_ns() / SECOND,
        "time_ns": _date_ns,
    }
    for name, function in virtual.items():
        patches.set(time, name, _while_simulating(function, getattr(time, name)))
    if hasattr(signal, "pause"):
        patches.set(signal, "pause", _while_simulating(_pause, signal.pause))
    for name in _BOARD_NAMES:
        patches.set(time, name, getattr(board_time, name))


def _while_simulating(virtual: Callable[..., object], real: Callable[..., object]) -> object:
    """`from time import sleep` can outlive the simulation, and other threads are not part of it."""
    thread = threading.get_ident()

    def choose(*arguments: Any) -> object:
        if Processor.current is None or threading.get_ident() != thread:
            return real(*arguments)
        return virtual(*arguments)

    return choose


def _sleep(seconds: float) -> None:
    if not hasattr(seconds, "__float__"):
        raise TypeError(f"sleep() takes a number of seconds, not {seconds!r}")
    if not seconds >= 0:
        raise ValueError("sleep length must be non-negative")
    board_time._sleep(to_ns(float(seconds)))


def _pause() -> None:
    """Wait for Ctrl-C or the time limit."""
    while True:
        running().sleep(SECOND)


def _seconds() -> float:
    return board_time.time_ns() / SECOND


def _date_ns() -> int:
    epoch_ns: int = running().owned["epoch"]
    return epoch_ns + board_time.time_ns()
