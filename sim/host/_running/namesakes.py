"""Which one runs, when a module of the program has the name of another."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

from sim.host._running.sys_modules import DRIVERS, PACKAGES
from sim.host._running.whose_code import is_users

# A file of the program wins over any other module of its name, but for these.
_BUILT_IN = (
    "_thread adafruit_extended_bus asyncio board builtins busio digitalio gc machine math"
    " microcontroller micropython pwmio smbus2 supervisor sys time uasyncio utime"
).split()
# The program's namesakes of other modules live in this package, where they disturb nobody.
ALIAS = "__firmware__"


def find_own(top: str, folders: Sequence[str]) -> ModuleSpec | None:
    """The module in `folders`, if that is the one which the program should get."""
    spec = PathFinder.find_spec(top, folders)
    if spec is None:
        return None
    # A lone `lt3966.py` is another driver, whereas a folder is a copy of ours.
    is_lone_driver = top in DRIVERS and spec.submodule_search_locations is None
    if top in (*_BUILT_IN, *PACKAGES) and not is_lone_driver:
        return None
    rival = _pythons_choice(top)
    if rival is None:  # a test may have put a mock there
        return None
    if rival.origin == spec.origin or is_lone_driver:
        return spec
    is_users_choice = rival.has_location and is_users(str(rival.origin))
    return spec if spec.origin and not is_users_choice else None  # a mere folder has no origin


def replaces_library(top: str, folders: Sequence[str]) -> bool:
    """Whether the program has its own, and Python would import another."""
    own = find_own(top, folders)
    return own is not None and own.origin != getattr(_pythons_choice(top), "origin", None)


def copy_not_run(package: ModuleType, folders: Sequence[str]) -> str | None:
    """A note, if `package` stands in for a compiled or a different copy in one of `folders`.

    A board's copy of a folder lacks `host/`, which the driver needs on CPython.
    """
    if not isinstance(package, ModuleType) or not hasattr(package, "__path__"):
        return None
    name, running = package.__name__, Path(package.__path__[0])
    for folder in folders:
        copy, compiled = Path(folder, name), Path(folder, name + ".mpy")
        if (copy / "__init__.py").is_file():
            if all(_is_same(file, running / file.name) for file in copy.glob("*.py")):
                return None
            return f"{copy} differs from the installed {name}, which ran in its place"
        for file in (copy / "__init__.mpy", compiled):
            if file.is_file():
                return f"CPython cannot run {file}, so the installed {name} ran in its place"
    return None


def _pythons_choice(top: str) -> ModuleSpec | None:
    loaded = sys.modules.get(top)
    return getattr(loaded, "__spec__", None) if loaded else importlib.util.find_spec(top)


def _is_same(file: Path, other: Path) -> bool:
    return other.is_file() and file.read_bytes().splitlines() == other.read_bytes().splitlines()
