"""The object behind pytest's `firmware` fixture."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType

from sim._processor import Processor
from sim.host._imports import replaced_modules
from sim.host._run import run_limited, run_script, settle
from sim.host._source import compile_file, importable_beside

_PATIENCE = 600  # simulated seconds, for code that is expected to end by itself


class Firmware:
    """Runs the user's files on the bench. A relative path is looked for beside the test first."""

    def __init__(self, processor: Processor, folder: Path, cleanup: contextlib.ExitStack) -> None:
        self._processor = processor
        self._folder = folder
        self._cleanup = cleanup
        self._scripts: list[ModuleType] = []  # kept, so that no finalizer changes the light

    def run(
        self,
        path: str | os.PathLike[str],
        seconds: float | None = None,
        *,
        args: Sequence[str] = (),
    ) -> ModuleType:
        """Run a script from its start, until it ends or for `seconds`. Return its module.

        Its exceptions pass through, and so does a `SystemExit` that reports failure.
        """
        __tracebackhide__ = True
        file = self._find(path)
        code, main = compile_file(file), ModuleType("__main__")
        self._scripts.append(main)

        def script() -> None:
            try:
                run_script(code, main, [file, *args])
            except SystemExit as stop:
                if stop.code not in (None, 0):
                    raise

        try:
            timed_out = self._run(script, seconds, f"{path} did not end", "pass seconds=")
        finally:
            self._processor.switch_off()
        if not timed_out:
            settle(self._processor)
        return main

    def load(self, path: str | os.PathLike[str]) -> ModuleType:
        """Import a file afresh, so that its `if __name__ == "__main__":` part does not run."""
        __tracebackhide__ = True
        file = self._find(path)
        code, module = compile_file(file), ModuleType(Path(file).stem)
        module.__file__ = code.co_filename
        self._cleanup.enter_context(importable_beside(file))
        if module.__name__ != "code":  # CircuitPython's main file, and a module that pdb needs
            self._cleanup.enter_context(replaced_modules({module.__name__: module}))
        self._run(lambda: exec(code, vars(module)), None, f"{path} did not load", "use run()")
        return module

    def call(self, function: Callable[[], object], seconds: float) -> None:
        """Call a function, such as a loaded module's main loop, for at most `seconds`."""
        __tracebackhide__ = True
        self._run(function, seconds, "the function did not return", "pass seconds=")

    def _run(
        self, firmware: Callable[[], object], seconds: float | None, trouble: str, advice: str
    ) -> bool:
        __tracebackhide__ = True
        limit = _PATIENCE if seconds is None else seconds
        timed_out = run_limited(self._processor, firmware, limit)
        if timed_out and seconds is None:
            raise TimeoutError(f"{trouble} in {_PATIENCE} simulated s: if it is endless, {advice}")
        return timed_out

    def _find(self, path: str | os.PathLike[str]) -> str:
        beside_test = self._folder / path
        return os.fspath(beside_test if beside_test.is_file() else path)
