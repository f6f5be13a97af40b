"""The firmware's `atexit` functions, which at the real exit would find no simulation."""

from __future__ import annotations

import atexit
import contextlib
import sys
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, NamedTuple

from sim._mcu.processor import Processor
from sim.host._patches import Patches
from sim.host._running.whose_code import is_standard, is_users

_real_register, _real_unregister = atexit.register, atexit.unregister


class _Entry(NamedTuple):
    function: Callable[..., object]
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    is_users: bool


# What libraries registered as they were imported, with the names of each. One that stays imported
# does not register again for the next script.
_from_imports: list[tuple[dict[str, Any], _Entry]] = []


class ExitFunctions:
    """Those of one program. A library may keep hold of `register`, and use it in the next."""

    collecting: ExitFunctions | None = None

    def __init__(self, processor: Processor) -> None:
        self._processor = processor
        _from_imports[:] = [pair for pair in _from_imports if _is_imported(pair[0])]
        self._waiting = [entry for _, entry in _from_imports]

    @contextlib.contextmanager
    def collected(self) -> Iterator[None]:
        outer, ExitFunctions.collecting = ExitFunctions.collecting, self
        patches = Patches()
        patches.set(atexit, "register", ExitFunctions.register)
        patches.set(atexit, "unregister", ExitFunctions.unregister)
        try:
            yield
        finally:
            patches.undo()
            ExitFunctions.collecting = outer

    @classmethod
    def register(cls, function: Callable[..., object], /, *args: Any, **kwargs: Any) -> object:
        caller = sys._getframe(1)
        if cls.collecting is None or _is_for_the_real_exit(caller):
            return _real_register(function, *args, **kwargs)
        entry = _Entry(function, args, kwargs, is_users(caller.f_code.co_filename))
        if caller.f_code.co_name == "<module>" and not entry.is_users:
            _from_imports.append((caller.f_globals, entry))
        cls.collecting._waiting.append(entry)
        return function

    @classmethod
    def unregister(cls, function: Callable[..., object]) -> None:
        if collecting := cls.collecting:
            collecting._waiting = [one for one in collecting._waiting if one.function != function]
        _real_unregister(function)

    def run(self, may_fail: bool = True) -> None:
        """All of them, the last first. Python only prints an error; the user's own is raised."""

        def call(entry: _Entry) -> None:
            try:
                entry.function(*entry.args, **entry.kwargs)
            except Exception as error:
                if entry.is_users and may_fail:
                    raise
                print("Exception ignored in an atexit function:", file=sys.stderr)
                self._processor.errors.show(error)

        with contextlib.ExitStack() as calls:
            for entry in self._waiting:
                calls.callback(call, entry)


def _is_imported(names: dict[str, Any]) -> bool:
    return getattr(sys.modules.get(names.get("__name__", "")), "__dict__", None) is names


def _is_for_the_real_exit(caller: FrameType) -> bool:
    """Python's own serve the harness too. gpiozero's pins are released by our pin factory."""
    package = str(caller.f_globals.get("__name__")).partition(".")[0]
    if package == "gpiozero":
        return True
    return not is_users(caller.f_code.co_filename) and is_standard(package)
