"""A module as the firmware's own files see it."""

from __future__ import annotations

import collections
import functools
import gc
import sys
from types import ModuleType, SimpleNamespace

from sim._mcu.missing import not_simulated
from sim._micropython import _thread
from sim.boards import Board
from sim.host._platforms import board_select
from sim.host._platforms.circuitpython import _time as circuitpython_time
from sim.host._platforms.micropython import utime
from sim.host._platforms.modules import U_NAMES
from sim.host._platforms.runtimes import RUNTIMES

_VERSIONS = {"micropython": (1, 26, 0, ""), "circuitpython": (9, 2, 0, "")}
_TIMES = {"micropython": utime, "circuitpython": circuitpython_time}
_Uname = collections.namedtuple("_Uname", "sysname nodename release version machine")


def as_on_board(name: str, module: ModuleType, board: type[Board]) -> ModuleType:
    """The module itself, where the board's is no different."""
    if name == "_thread":
        return _thread
    if board.runtime is None:
        return module
    name = name[1:] if name in U_NAMES else name
    runtime = RUNTIMES[board.runtime]
    lacking = [full.partition(".") for full in (*runtime.lacks.split(), *board.lacks)]
    lacks = {attribute for owner, _, attribute in lacking if owner == name}
    if name == "board" or not (lacks or name in runtime.only):  # `board` has better words
        return module
    source = _TIMES.get(board.runtime, module) if name == "time" else module
    only = runtime.only[name].split() if name in runtime.only else None

    def has(attribute: str) -> bool:
        return attribute not in lacks and (only is None or attribute in only)

    class View(ModuleType):
        def __getattr__(self, attribute: str) -> object:
            if attribute == "__all__":
                names = only or dir(source)
                return [one for one in names if one[0] != "_" and has(one) and hasattr(source, one)]
            if not has(attribute):
                raise AttributeError(
                    f"{runtime.title} on the {board.name} has no {name}.{attribute}"
                )
            if only and not hasattr(source, attribute):
                raise AttributeError(not_simulated(f"{name}.{attribute}"))
            return getattr(source, attribute)

        def __setattr__(self, attribute: str, value: object) -> None:
            setattr(module, attribute, value)

    seen = View(name)
    vars(seen).update(_replacements(name, board))
    return seen


def _replacements(name: str, board: type[Board]) -> dict[str, object]:
    if board.runtime not in _VERSIONS:
        return {}
    if name == "sys":
        implementation = SimpleNamespace(name=board.runtime, version=_VERSIONS[board.runtime])
        return {"implementation": implementation, "platform": board.platform or sys.platform}
    if name == "os":  # portable firmware chooses its pins by this
        system = (board.platform or board.name).lower()
        release = ".".join(map(str, _VERSIONS[board.runtime][:3]))
        return {"uname": lambda: _Uname(system, system, release, release, board.name)}
    if name == "select":
        return {"poll": board_select.Poll, "select": board_select.select}
    if name == "gc":  # firmware calls it in its main loop, and the whole heap here is large
        return {"collect": functools.partial(gc.collect, 0)}
    return {}
