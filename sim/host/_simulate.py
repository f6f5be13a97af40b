"""Turning this Python into a board, for a while."""

from __future__ import annotations

import builtins
import contextlib
import gc
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any, TextIO

from sim._modules import machine
from sim._processor import Processor
from sim.bench import Bench
from sim.host._asyncio import close_loop, patch_asyncio
from sim.host._dates import patch_dates
from sim.host._gpiozero import GpiozeroWatch
from sim.host._importer import Importer
from sim.host._imports import fresh_imports, replaced_modules
from sim.host._modules import micropython, utime
from sim.host._patches import Patches
from sim.host._runtimes import U_NAMES
from sim.host._smbus import patch_smbus
from sim.host._stalls import WatchedThreads
from sim.host._threads import patch_threads
from sim.host._time import patch_time
from sim.host._tracebacks import format_traceback

_IN_MODULES_FOLDER = (
    "RPi RPi.GPIO adafruit_extended_bus analogio board busio digitalio keypad microcontroller"
    " micropython neopixel_write pwmio rotaryio rtc smbus supervisor touchio watchdog"
).split()
_HEAP_IN_USE = 10_000  # assumed


def _load_modules() -> dict[str, ModuleType]:
    modules = {"machine": machine, "umachine": machine, "utime": utime}
    for name in _IN_MODULES_FOLDER:
        with contextlib.suppress(ModuleNotFoundError):  # smbus needs fcntl, which Windows lacks
            modules[name] = importlib.import_module(f"sim.host._modules.{name.replace('.', '_')}")
    for name in set(U_NAMES) - set(modules):
        modules[name] = importlib.import_module(name[1:])
    # A library for watching files has this name too, and keeps its submodules.
    namesake = None if "watchdog" in sys.modules else importlib.util.find_spec("watchdog")
    if namesake and namesake.submodule_search_locations:
        modules["watchdog"].__path__ = namesake.submodule_search_locations
    return modules


MODULES = _load_modules()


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


def importer(processor: Processor) -> Importer:
    found: Importer = processor.retained["importer"]
    return found


@contextlib.contextmanager
def switched_on(processor: Processor, patches: Patches) -> Iterator[None]:
    outer = Processor.current
    try:
        _patch_board_names(patches, processor)
        patch_smbus(patches)
        patch_asyncio(patches)
        patch_dates(patches, processor.backstage.calendar)
        patch_time(patches)
        patch_threads(patches)
        watch_for_gpiozero = GpiozeroWatch(patches)
        watch_for_gpiozero()
        processor.retained["importer"] = Importer(processor.bench, watch_for_gpiozero)
        patches.set(builtins, "__import__", importer(processor))
        Processor.current = processor
        with replaced_modules(MODULES), fresh_imports(), stand_ins(processor):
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


@contextlib.contextmanager
def stand_ins(processor: Processor) -> Iterator[None]:
    """Put in place those that the bench has by now."""
    wanted = _with_packages(processor.backstage.stand_ins)
    whole = {name: thing for name, thing in wanted.items() if name.partition(".")[0] in wanted}
    patches = Patches()
    with replaced_modules(whole):
        try:
            for name in set(wanted) - set(whole):
                module, _, attribute = name.rpartition(".")
                patches.set(importlib.import_module(module), attribute, wanted[name])
            yield
        finally:
            patches.undo()


def _with_packages(stand_ins: dict[str, object]) -> dict[str, Any]:
    """One for "umqtt.simple" needs a package around it, if none is installed."""
    wanted = dict(stand_ins)
    for name in stand_ins:
        top = name.partition(".")[0]
        if top in stand_ins or top in MODULES or _is_installed(top):
            continue
        while "." in name:
            package, _, child = name.rpartition(".")
            setattr(wanted.setdefault(package, _StandInPackage(package)), child, wanted[name])
            name = package
    return wanted


class _StandInPackage(ModuleType):
    pass


def _is_installed(top: str) -> bool:
    if top in sys.modules:
        return not isinstance(sys.modules[top], _StandInPackage)
    return importlib.util.find_spec(top) is not None


def _patch_board_names(patches: Patches, processor: Processor) -> None:
    patches.set(builtins, "const", micropython.const)  # MicroPython's compiler knows the name
    patches.set(sys, "print_exception", _print_exception)
    patches.set(gc, "mem_alloc", lambda: _HEAP_IN_USE)
    patches.set(gc, "mem_free", lambda: processor.board.heap)
    patches.set(gc, "threshold", lambda amount=None: -1 if amount is None else None)


def _print_exception(error: BaseException, file: TextIO | None = None) -> None:
    print(format_traceback(error), file=file)
