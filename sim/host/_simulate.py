"""Turning this Python into a board, for a while."""

from __future__ import annotations

import builtins
import contextlib
import gc
import sys
from collections.abc import Iterator
from typing import TextIO

from sim._mcu.processor import Processor
from sim.bench import Bench
from sim.host._patches import Patches
from sim.host._platforms.linux._gpiozero import GpiozeroWatch
from sim.host._platforms.linux._smbus2 import patch_smbus
from sim.host._platforms.micropython import micropython
from sim.host._platforms.modules import modules_on
from sim.host._reports.tracebacks import format_traceback
from sim.host._running.import_hook import importer
from sim.host._running.stand_ins import stand_ins
from sim.host._running.sys_modules import fresh_imports, replaced_modules
from sim.host._virtual_time.blocked_threads import WatchedThreads
from sim.host._virtual_time.clocks import patch_time
from sim.host._virtual_time.dates import patch_dates
from sim.host._virtual_time.event_loop import close_loop, patch_asyncio
from sim.host._virtual_time.threads import patch_threads

_HEAP_IN_USE = 10_000  # assumed


@contextlib.contextmanager
def simulate(bench: Bench, *, ticks_ms: int = 0) -> Iterator[Bench]:
    """Within the block, the board modules, `smbus2`, `time` and `asyncio` all lead to `bench`.

    `time.ticks_ms()` and `supervisor.ticks_ms()` start at `ticks_ms`.
    """
    with switched_on(new_processor(bench, ticks_ms), Patches()):
        yield bench


def new_processor(bench: Bench, ticks_ms: int = 0) -> Processor:
    processor = Processor(bench, ticks_ms, WatchedThreads)
    processor.errors.show = lambda error: _print_exception(error, sys.stderr)
    return processor


@contextlib.contextmanager
def switched_on(processor: Processor, patches: Patches) -> Iterator[None]:
    outer = Processor.current
    try:
        _patch_board_names(patches, processor)
        patch_smbus(patches)
        patch_asyncio(patches)
        patch_dates(patches, processor.bench_state.calendar)
        patch_time(patches)
        patch_threads(patches)
        watch_for_gpiozero = GpiozeroWatch(patches)
        watch_for_gpiozero()
        Processor.current = processor
        with (
            replaced_modules(modules_on(processor.board)),
            fresh_imports(),
            importer(processor).installed(patches, watch_for_gpiozero),
            stand_ins(processor),
        ):
            try:
                yield
            finally:
                try:
                    close_loop(processor)
                finally:
                    processor.switch_off()
        processor.errors.raise_first()
    finally:
        Processor.current = outer
        patches.undo()


def _patch_board_names(patches: Patches, processor: Processor) -> None:
    patches.set(builtins, "const", micropython.const)  # MicroPython's compiler knows the name
    patches.set(sys, "print_exception", _print_exception)
    patches.set(gc, "mem_alloc", lambda: _HEAP_IN_USE)
    patches.set(gc, "mem_free", lambda: processor.board.heap)
    patches.set(gc, "threshold", lambda amount=None: -1 if amount is None else None)


def _print_exception(error: BaseException, file: TextIO | None = None) -> None:
    print(format_traceback(error), file=file)
