"""Turning this Python into a board, for a while."""

from __future__ import annotations

import asyncio
import builtins
import contextlib
import sys
import time
from collections.abc import Iterator
from types import ModuleType
from typing import TextIO

from sim._modules import machine
from sim._processor import Processor
from sim.bench import Bench
from sim.host._asyncio import close_loop, patch_asyncio
from sim.host._imports import fresh_imports, replaced_modules
from sim.host._modules import (
    adafruit_extended_bus,
    board,
    busio,
    digitalio,
    microcontroller,
    micropython,
    pwmio,
    supervisor,
)
from sim.host._patches import Patches
from sim.host._smbus import patch_smbus
from sim.host._time import patch_time
from sim.host._tracebacks import format_traceback

MODULES: dict[str, ModuleType] = {
    "adafruit_extended_bus": adafruit_extended_bus,
    "board": board,
    "busio": busio,
    "digitalio": digitalio,
    "machine": machine,
    "microcontroller": microcontroller,
    "micropython": micropython,
    "pwmio": pwmio,
    "supervisor": supervisor,
    "uasyncio": asyncio,
    "utime": time,
}


@contextlib.contextmanager
def simulate(bench: Bench, *, ticks_ms: int = 0) -> Iterator[Bench]:
    """Within the block, the board modules, `smbus2`, `time` and `asyncio` all lead to `bench`.

    `time.ticks_ms()` and `supervisor.ticks_ms()` start at `ticks_ms`.
    """
    with switched_on(Processor(bench, ticks_ms), Patches()):
        yield bench


@contextlib.contextmanager
def switched_on(processor: Processor, patches: Patches) -> Iterator[None]:
    outer = Processor.current
    try:
        patches.set(builtins, "const", micropython.const)  # MicroPython's compiler knows the name
        patches.set(sys, "print_exception", _print_exception)
        patch_smbus(patches)
        patch_asyncio(patches)
        patch_time(patches, processor)
        Processor.current = processor
        with replaced_modules(MODULES), fresh_imports():
            try:
                yield
            finally:
                close_loop(processor)
                processor.switch_off()
    finally:
        Processor.current = outer
        patches.undo()


def _print_exception(error: BaseException, file: TextIO | None = None) -> None:
    print(format_traceback(error), file=file)
