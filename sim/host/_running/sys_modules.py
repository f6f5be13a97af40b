"""Swapping modules in, and forgetting those that were imported against one bench."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator, Mapping
from types import ModuleType

from sim.host._running.whose_code import is_users

DRIVERS = ("ledctl", "lt3966")
PACKAGES = (*DRIVERS, "sim")  # a second copy would only have other exception classes
_SIMULATED = ("sim._micropython.", "sim.host._platforms.")


@contextlib.contextmanager
def replaced_modules(modules: Mapping[str, ModuleType]) -> Iterator[None]:
    before = {name: sys.modules[name] for name in modules if name in sys.modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name in modules:
            sys.modules.pop(name, None)
        sys.modules.update(before)


@contextlib.contextmanager
def fresh_imports() -> Iterator[None]:
    """Afterwards, forget the user's modules, and libraries that took hold of simulated ones."""
    before = set(sys.modules)
    try:
        yield
    finally:
        new = {name: sys.modules[name] for name in set(sys.modules) - before}
        stale = {name for name, module in new.items() if _is_stale(module)}
        for name, module in new.items():
            if name in stale or any(name.startswith(package + ".") for package in stale):
                del sys.modules[name]
                parent, _, child = name.rpartition(".")
                siblings = getattr(sys.modules.get(parent), "__dict__", {})
                if child in siblings and siblings[child] is module:
                    del siblings[child]


def is_in_our_packages(names: Mapping[str, object]) -> bool:
    """By a module's globals. A lone `lt3966.py` is not."""
    return not set(str(names.get("__package__")).split(".")).isdisjoint(PACKAGES)


def _is_stale(module: object) -> bool:
    names = getattr(module, "__dict__", {})
    file = names.get("__file__") or ""
    if not file.endswith(".py") or is_in_our_packages(names):
        return False
    return is_users(file) or any(map(is_simulated, list(names.values())))


def is_simulated(value: object) -> bool:
    if type(value) is ModuleType:
        return value.__name__.startswith(_SIMULATED)
    return type(value) is type and str(value.__module__).startswith(_SIMULATED)
