"""Finds the simulated modules: each file in a platform's folder, unless its name starts with _."""

from __future__ import annotations

import importlib
import importlib.util
import pkgutil
import sys
from collections.abc import Iterator
from types import ModuleType

from sim import _micropython
from sim.boards import Board
from sim.host._platforms import circuitpython, linux, micropython
from sim.host._running.whose_code import is_standard

U_NAMES = (
    "uarray uasyncio ubinascii ucollections uerrno uhashlib uheapq uio ujson umachine uos"
    " uplatform urandom ure uselect ustruct usys utime"
).split()
# MicroPython has these built in. Elsewhere, each is the name of a library of Adafruit's.
ALSO_LIBRARIES = ("neopixel",)


def _modules_in(folder: ModuleType, prefix: str = "") -> Iterator[tuple[str, ModuleType]]:
    for found in pkgutil.iter_modules(folder.__path__):
        # The harness needs Python's own modules, so those are patched and not replaced.
        if found.name.startswith("_") or (not prefix and is_standard(found.name)):
            continue
        try:
            module = importlib.import_module(f"{folder.__name__}.{found.name}")
        except ModuleNotFoundError as error:
            if error.name not in ("fcntl", "smbus2"):  # smbus needs both, and Windows has no fcntl
                raise
            continue
        yield prefix + found.name, module
        if found.ispkg:
            yield from _modules_in(module, f"{prefix}{found.name}.")


BY_PLATFORM = {
    "micropython": dict([*_modules_in(_micropython), *_modules_in(micropython)]),
    "circuitpython": dict(_modules_in(circuitpython)),
    "linux": dict(_modules_in(linux)),
}


def _of_every_platform() -> dict[str, ModuleType]:
    modules = {name: module for found in BY_PLATFORM.values() for name, module in found.items()}
    for name in set(U_NAMES) - set(modules):
        modules[name] = modules.get(name[1:]) or importlib.import_module(name[1:])
    # A library for watching files has this name too, and keeps its submodules.
    namesake = None if "watchdog" in sys.modules else importlib.util.find_spec("watchdog")
    if namesake and namesake.submodule_search_locations:
        modules["watchdog"].__path__ = namesake.submodule_search_locations
    return modules


MODULES = _of_every_platform()


def modules_on(board: type[Board]) -> dict[str, ModuleType]:
    """Without a board, a library that is installed wins over its namesake of MicroPython's."""
    modules = dict(MODULES)
    for name in ALSO_LIBRARIES:
        if board.runtime != "micropython" and (board.runtime or _is_installed(name)):
            del modules[name]
    return modules


def _is_installed(name: str) -> bool:
    if name in sys.modules:
        return sys.modules[name] is not MODULES[name]
    return importlib.util.find_spec(name) is not None
