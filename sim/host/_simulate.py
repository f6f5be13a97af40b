"""Turning this Python into a board, for a while."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Iterator
from types import ModuleType

from sim._modules import machine
from sim._processor import Processor
from sim.bench import Bench
from sim.host._asyncio import close_loop, patch_asyncio
from sim.host._imports import fresh_imports, replaced_modules
from sim.host._modules import (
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

MODULES: dict[str, ModuleType] = {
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
        patch_smbus(patches)
        patch_asyncio(patches)
        patch_time(patches, processor)
        Processor.current = processor
        with replaced_modules(MODULES), fresh_imports():
            try:
                yield
            finally:
                close_loop(processor)
    finally:
        Processor.current = outer
        patches.undo()
