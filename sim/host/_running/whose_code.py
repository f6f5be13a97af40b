"""Whose code a file is."""

from __future__ import annotations

import functools
import os
import site
import sys
import sysconfig
from importlib.machinery import PathFinder
from pathlib import Path

from sim.host._running.standard_library import is_standard_folder

_SIMULATOR = str(Path(__file__).resolve().parents[2]) + os.sep


def _libraries() -> tuple[str, ...]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [path for path in site.getsitepackages() if path.endswith("-packages")]
    folders.append(site.getusersitepackages())
    return tuple(os.path.realpath(folder) + os.sep for folder in folders)


_LIBRARIES = _libraries()  # now, since it imports modules, and the import hook asks for it


@functools.lru_cache(maxsize=1024)
def is_simulator(filename: str) -> bool:
    return not filename.startswith("<") and os.path.realpath(filename).startswith(_SIMULATOR)


@functools.lru_cache(maxsize=1024)
def is_users(filename: str) -> bool:
    """Neither the simulator's, nor Python's, nor an installed library's."""
    if filename.startswith("<frozen") or is_simulator(filename):
        return False
    return not os.path.realpath(filename).startswith(_LIBRARIES)


@functools.lru_cache(maxsize=None)
def is_standard(module: str) -> bool:
    """Whether Python itself has a top-level module of this name."""
    folders = list(filter(is_standard_folder, sys.path))
    return module in sys.builtin_module_names or PathFinder.find_spec(module, folders) is not None
