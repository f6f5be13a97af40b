"""`import`, as the firmware's own files meet it. For everything else it stays Python's."""

from __future__ import annotations

import builtins
import contextlib
import functools
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from sim._mcu.missing import not_simulated
from sim._mcu.processor import Processor, running
from sim.bench import state_of
from sim.boards import Board
from sim.host._patches import Patches
from sim.host._platforms.as_on_board import as_on_board
from sim.host._platforms.modules import MODULES
from sim.host._platforms.runtimes import BLINKA, HARDWARE, RUNTIMES
from sim.host._running.namesakes import ALIAS, copy_not_run, find_own, replaces_library
from sim.host._running.source import compile_file, importable_beside
from sim.host._running.sys_modules import DRIVERS, is_in_our_packages, is_simulated
from sim.host._running.whose_code import is_standard, is_users


class NoSuchName(ImportError):
    def __init__(self, text: str, reason: AttributeError) -> None:
        super().__init__(text)
        self.reason = reason


class Importer:
    def __init__(self) -> None:
        self._bench = running().bench
        self._after_import: Callable[[], object] = lambda: None
        self._real = builtins.__import__
        self._folders: list[str] = []
        self._own_paths: tuple[str, ...] = ()  # files, and the folders of packages
        self._real_names: dict[str, str | None] = {}
        self._compared: set[str] = set()  # the drivers whose copies have been looked at
        self._until_switched_off = contextlib.ExitStack()

    @contextlib.contextmanager
    def installed(self, patches: Patches, after_import: Callable[[], object]) -> Iterator[None]:
        """Take the place of `__import__`. `after_import` is called after each import by anyone."""
        self._after_import = after_import
        patches.set(builtins, "__import__", self)
        with self._until_switched_off:
            yield

    @contextlib.contextmanager
    def program(self, folder: str, file: str | None = None) -> Iterator[None]:
        """Meanwhile `file`, and what it imports from `folder` and its `lib`, are the firmware."""
        with self._own_modules(folder), importable_beside(folder):
            self._own_paths += (file,) if file else ()
            yield

    def __call__(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: dict[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        caller = sys._getframe(1).f_globals if globals is None else globals
        from_c = fromlist == [] and globals is not None  # as when strptime() needs a helper
        if not (level or from_c) and self._imports_as_firmware(name, caller):
            module = self._import(name, fromlist or ())
        else:
            module = self._real(name, globals, locals, fromlist or (), level)
        self._after_import()
        return module

    def find_spec(self, name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        """As a finder: compile the program's modules as its board would."""
        board, top = self._bench.board, name.partition(".")[0]
        if board.runtime is None or not (top == ALIAS or self._real_names.get(top) == top):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin and spec.origin.endswith(".py"):
            spec.loader = _Loader(name, spec.origin, board)
        return spec

    def own_name(self, top: str) -> str | None:
        """The name that Python knows it by, if this is a module of the program."""
        if top not in self._real_names:
            self._real_names[top] = self._look_for(top)
        return self._real_names[top]

    @contextlib.contextmanager
    def _own_modules(self, folder: str) -> Iterator[None]:
        before = self._folders, self._own_paths, self._real_names
        aliased_before = _take_aliased()
        self._folders = [*_with_lib(folder), *self._folders]
        self._real_names = {}
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            self._folders, self._own_paths, self._real_names = before
            _take_aliased()
            sys.modules.update(aliased_before)

    def _imports_as_firmware(self, name: str, caller: dict[str, Any]) -> bool:
        """The program's files do. So do the user's others, for its copy of a library."""
        file, top = caller.get("__file__"), name.partition(".")[0]
        if not isinstance(file, str) or is_in_our_packages(caller):
            return False
        if file.startswith(self._own_paths):
            return True
        if not is_users(file) or top in MODULES or is_standard(top):
            return False
        if self._folders:
            return replaces_library(top, self._folders)
        # In a bare simulation there is no script, so the importing file's folder stands for its.
        folder = os.path.dirname(os.path.abspath(file))
        for _ in filter(None, (caller.get("__package__") or "").split(".")):
            folder = os.path.dirname(folder)
        if not replaces_library(top, _with_lib(folder)):
            return False
        self._until_switched_off.enter_context(self._own_modules(folder))
        return True

    def _import(self, name: str, fromlist: Sequence[str]) -> ModuleType:
        top = name.partition(".")[0]
        if top == "ledctl":
            for part_number in (*name.split("."), *fromlist):
                state_of(self._bench).default_chips.mean_part(part_number)
        if top in state_of(self._bench).stand_ins:
            if name in sys.modules or hasattr(sys.modules.get(top), "__path__"):
                return self._real(name, None, None, fromlist)
            module = self._real(top)  # no package, so its attributes serve as its submodules
            return functools.reduce(getattr, name.split(".")[1:] if fromlist else [], module)
        if own := self.own_name(top):
            module = self._real(own + name[len(top) :], None, None, fromlist)
            return module if fromlist else sys.modules[own]
        self._check_runtime_has(name, top)
        try:
            module = self._real(name, None, None, fromlist)
        except ModuleNotFoundError as error:
            if error.name != top:
                raise
            advice = "If it is a library, install it, or put its .py files in lib/. If not,"
            raise _no_module(top, f"{advice} {not_simulated(top)}") from None
        if top in DRIVERS and top not in self._compared:
            self._compared.add(top)
            if note := copy_not_run(sys.modules[top], self._folders):
                state_of(self._bench).note(note)
        module = as_on_board(name if fromlist else top, module, self._bench.board)
        _check_names(module, fromlist)
        return module

    def _check_runtime_has(self, name: str, top: str) -> None:
        board = self._bench.board
        if top in BLINKA and top not in MODULES:
            if top not in sys.modules or hasattr(sys.modules[top], "__file__"):  # or it is a mock
                raise _no_module(top, not_simulated(top))
        if board.runtime is None:
            return
        runtime = RUNTIMES[board.runtime]
        if top in HARDWARE and not (top == "watchdog" and runtime.modules is None):
            has = top in runtime.hardware
        else:
            has = runtime.modules is None or not is_standard(top)
            has = has or name in (*(runtime.modules or ()), *board.modules)
        if not has or top in board.lacks:
            raise _no_module(name, f"{runtime.title} on the {board.name} does not have it")

    def _look_for(self, top: str) -> str | None:
        spec = find_own(top, self._folders)
        if spec is None:
            return None
        folders = [folder + os.sep for folder in spec.submodule_search_locations or ()]
        self._own_paths += tuple(folders or [str(spec.origin)])
        if not replaces_library(top, self._folders):
            return top
        package = sys.modules.setdefault(ALIAS, ModuleType(ALIAS))
        package.__path__ = self._folders
        return f"{ALIAS}.{top}"


def importer(processor: Processor) -> Importer:
    return processor.retained.get(Importer)


def _with_lib(folder: str) -> list[str]:
    return [folder, os.path.join(folder, "lib")]


def _take_aliased() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(ALIAS)}


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, board: type[Board]) -> None:
        super().__init__(name, path)
        self._board = board

    def get_code(self, fullname: str) -> CodeType:
        return compile_file(self.path, self._board)


def _no_module(name: str, why: str) -> ModuleNotFoundError:
    return ModuleNotFoundError(f"No module named {name!r}. {why}", name=name)


def _check_names(module: ModuleType, names: Sequence[str]) -> None:
    """`from machine import UART` would lose the module's own words."""
    if not type(module).__module__.startswith("sim.") and not is_simulated(module):
        return
    for name in set(names) - {"*"}:
        try:
            getattr(module, name)
        except AttributeError as error:
            raise NoSuchName(f"cannot import {name}: {error}", error) from None
