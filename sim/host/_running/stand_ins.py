"""The user's own objects, in place of modules that are not simulated."""

from __future__ import annotations

import contextlib
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from sim._mcu.processor import Processor
from sim.host._patches import Patches
from sim.host._running.sys_modules import replaced_modules


@contextlib.contextmanager
def stand_ins(processor: Processor) -> Iterator[None]:
    """Put in place those that the bench has by now."""
    wanted = _with_packages(processor.bench_state.stand_ins)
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
        if top in stand_ins or _is_installed(top):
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
