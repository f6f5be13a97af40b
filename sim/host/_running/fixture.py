"""The object behind pytest's `firmware` fixture."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType

from sim._mcu.processor import Processor
from sim._report.advice import advice
from sim.host._running.exit_functions import ExitFunctions
from sim.host._running.import_hook import importer
from sim.host._running.script import run_limited, run_script
from sim.host._running.source import compile_file, folder_of
from sim.host._running.sys_modules import replaced_modules
from sim.host._running.whose_code import is_standard

_PATIENCE = 600  # simulated seconds, for code that is expected to end by itself


class Firmware:
    """Runs the user's files on the bench. A relative path is looked for beside the test first."""

    def __init__(self, processor: Processor, folder: Path, cleanup: contextlib.ExitStack) -> None:
        self._processor = processor
        self._folder = folder
        self._cleanup = cleanup
        self._scripts: list[ModuleType] = []  # kept, so that no finalizer changes the light
        self._exit_functions: ExitFunctions | None = None  # of what is loaded and called

    def run(
        self,
        path: str | os.PathLike[str],
        seconds: float | None = None,
        *,
        args: Sequence[str] = (),
    ) -> ModuleType:
        """Run a script from its start, until it ends or for `seconds`. Return its module.

        A reset starts it again. Its exceptions pass through, those of its tasks and threads too,
        and so does a `SystemExit` that reports failure.
        """
        __tracebackhide__ = True
        file = self._find(path)
        processor = self._processor
        code = compile_file(file, processor.board)

        def script() -> None:
            __tracebackhide__ = True
            self._scripts.append(ModuleType("__main__"))
            run_script(processor, code, self._scripts[-1], [file, *args], seconds is not None)

        try:
            timed_out = self._run(script, seconds, f"{path} did not end", "pass seconds=", True)
        finally:
            processor.switch_off()
        if not timed_out:
            processor.settle()
        return self._scripts[-1]

    def load(self, path: str | os.PathLike[str]) -> ModuleType:
        """Import a file afresh, so that its `if __name__ == "__main__":` part does not run."""
        __tracebackhide__ = True
        file = self._find(path)
        code, module = compile_file(file, self._processor.board), ModuleType(Path(file).stem)
        module.__file__ = code.co_filename
        program = importer(self._processor).program(folder_of(file), code.co_filename)
        self._cleanup.enter_context(program)
        if not is_standard(module.__name__):  # as CircuitPython's code.py is, and pdb needs that
            self._cleanup.enter_context(replaced_modules({module.__name__: module}))
        with self._exit_with_the_test():
            self._run(lambda: exec(code, vars(module)), None, f"{path} did not load", "use run()")
        return module

    def call(self, function: Callable[[], object], seconds: float) -> None:
        """Call a function, such as a loaded module's main loop, for at most `seconds`."""
        __tracebackhide__ = True
        with self._exit_with_the_test():
            self._run(function, seconds, "the function did not return", "pass seconds=")

    def _exit_with_the_test(self) -> contextlib.AbstractContextManager[None]:
        if self._exit_functions is None:
            self._exit_functions = ExitFunctions(self._processor)
            self._cleanup.callback(self._exit_functions.run, may_fail=False)
        return self._exit_functions.collected()

    def _run(
        self,
        firmware: Callable[[], object],
        seconds: float | None,
        trouble: str,
        cure: str,
        restarts: bool = False,
    ) -> bool:
        __tracebackhide__ = True
        limit = _PATIENCE if seconds is None else seconds
        try:
            timed_out = run_limited(self._processor, firmware, limit, restarts)
        except Exception as error:
            if notes := advice(self._processor.bench, error):  # add_note() needs Python 3.11
                vars(error).setdefault("__notes__", []).extend(notes)
            raise
        if timed_out and seconds is None:
            raise TimeoutError(f"{trouble} in {_PATIENCE} simulated s: if it is endless, {cure}")
        return timed_out

    def _find(self, path: str | os.PathLike[str]) -> str:
        beside_test = self._folder / path
        return os.fspath(beside_test if beside_test.is_file() else path)
