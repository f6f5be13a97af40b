"""Turns this MicroPython into a board: puts the simulated modules in place, and restarts it."""

import os
import sys
import time as _real_time

from sim import _micropython
from sim._errors import InputError
from sim._mcu.limit import Reset, TimeUp
from sim._mcu.processor import Processor
from sim._micropython import _thread
from sim._micropython._event_loop import follow_bench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container
    from typing import Any


def _find_modules() -> "dict[str, Any]":
    """Each file in `sim._micropython`, unless its name starts with _."""
    modules: dict[str, Any] = {"_thread": _thread}
    for file in os.listdir(_micropython.__file__.rpartition("__init__")[0]):
        name = file.partition(".")[0]
        if name and not name.startswith("_"):
            __import__("sim._micropython." + name)
            modules[name] = getattr(_micropython, name)
    modules["umachine"], modules["utime"] = modules["machine"], modules["time"]
    return modules


MODULES = _find_modules()
_BUILT_IN = ("_thread", "machine", "time", "umachine", "utime")  # which no file replaces


class _Package:
    """Around a stand-in for "umqtt.simple", if there is no other."""


def switch_on(processor: Processor) -> None:
    if Processor.current is None:
        try:
            follow_bench(__import__("asyncio").core, _real_time)
        except ImportError:  # a build without asyncio
            pass
        sys.modules.update(MODULES)
    else:
        Processor.current.switch_off()
    Processor.current = processor
    choose_libraries(processor)
    stand_ins = processor.bench_state.stand_ins
    for name in sorted(stand_ins):  # a package before its modules
        _put(name, stand_ins[name])


def choose_libraries(processor: Processor) -> None:
    """Leave out the modules that the board lacks, and those that the program has a file for."""
    for name, module in MODULES.items():
        if name in _BUILT_IN or name in processor.bench_state.stand_ins:
            continue
        if name in processor.board.lacks or _is_on_the_path(name):
            sys.modules.pop(name, None)
        else:
            sys.modules[name] = module


def _is_on_the_path(name: str) -> bool:
    for folder in sys.path:
        for ending in (".py", ".mpy", "/__init__.py"):
            try:
                os.stat(f"{folder or '.'}/{name}{ending}")
                return True
            except OSError:
                pass
    return False


def run_through_resets(processor: Processor, program: "Callable[[], object]") -> bool:
    """Call `program`, afresh after each reset, and return whether the time limit ended it."""
    limit, before = processor.limit, list(sys.modules)
    while True:
        try:
            program()
        except (Reset, TimeUp):
            pass
        forget_imports(before)
        if not limit.is_reset:
            return limit.halts > 0
        wakes = processor.reboot()
        if not wakes or limit.is_reached:
            return wakes
        _forget_tasks()


def forget_imports(but_for: "Container[str]") -> None:
    for name in list(sys.modules):
        if name not in but_for and not name.startswith("sim."):
            del sys.modules[name]


def _forget_tasks() -> None:
    if "asyncio" in sys.modules:
        sys.modules["asyncio"].new_event_loop()
        sys.modules["asyncio"].core.cur_task = None


def _put(name: str, stand_in: "Any") -> None:
    owner, _, attribute = name.rpartition(".")
    if owner:
        try:
            parent: object = __import__(owner, None, None, [attribute])
        except ImportError:
            parent = _Package()
            _put(owner, parent)
        try:
            setattr(parent, attribute, stand_in)
        except AttributeError:
            raise InputError(f"no stand-in can be {name}: {owner} is built into MicroPython")
    sys.modules[name] = stand_in
