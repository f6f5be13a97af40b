"""The unix port's own modules, where a board's differ."""

import os
import sys
from collections import namedtuple

import micropython

from sim._mcu.processor import running
from sim._unix_port.board import MODULES
from sim._unix_port.heap_lock import gated

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.boards import Board

_Uname = namedtuple("_Uname", ("sysname", "nodename", "release", "version", "machine"))


class _Copy:
    """Of a built-in module, which cannot be changed."""

    def __init__(self, module: object, **changes: object) -> None:
        self._module = module
        for name in dir(module):
            if not name.startswith("_"):
                setattr(self, name, changes.pop(name, getattr(module, name)))
        for name, value in changes.items():
            setattr(self, name, value)


def _copy(module: "Any", **changes: object) -> object:
    """Its class takes the module's name, which an `AttributeError` shows."""
    return type(module.__name__, (_Copy,), {})(module, **changes)


def replace_built_ins(board: "type[Board]") -> None:
    modules: dict[str, Any] = sys.modules
    # The real scheduler would call the function at once, in the middle of a hard handler.
    modules["micropython"] = _copy(
        micropython,
        schedule=gated(lambda function, argument: running().schedule(function, argument)),
        alloc_emergency_exception_buf=lambda size: None,  # this port always has one
    )
    if board.platform:  # portable firmware chooses its pins by these
        system, release = board.platform.lower(), "%d.%d.%d" % sys.implementation.version[:3]
        uname = _Uname(system, system, release, release, board.name)
        modules["sys"] = modules["usys"] = _copy(sys, platform=board.platform)
        modules["os"] = modules["uos"] = _copy(os, uname=lambda: uname)
    _trim_machine(board)


def _trim_machine(board: "type[Board]") -> None:
    """What the board lacks must be really absent, for `hasattr` and `except ImportError` here."""
    machine = MODULES["machine"]
    del machine.__getattr__, machine.__path__
    for name in board.lacks:
        if not name.startswith("machine."):
            continue
        _, *between, last = name.split(".")
        owner = machine
        for part in between:
            owner = getattr(owner, part, None)
        member = getattr(owner, "__dict__", {}).get(last)
        if isinstance(member, (int, property)):
            for holder in (owner,) + getattr(owner, "__bases__", ()):
                if last in holder.__dict__:
                    delattr(holder, last)
