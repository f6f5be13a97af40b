"""The files that a run leaves behind."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Protocol

from sim._errors import InputError
from sim.bench import Bench


class _Recorder(Protocol):
    def save(self, path: str) -> str | None:
        """Write the file, and return anything that the user should know about it."""


class Recordings:
    """Refuses a file that cannot be written before the run, and so before any time is lost."""

    def __init__(self, bench: Bench, vcd: str | None, plot: str | None) -> None:
        self._files: list[tuple[str, str, _Recorder]] = []
        if vcd and plot and os.path.realpath(vcd) == os.path.realpath(plot):
            raise InputError(f"--vcd and --plot both name {vcd}")
        if vcd is not None:
            from sim.host._reports.vcd import Waveforms

            self._add(vcd, Waveforms(bench))
        if plot is not None:
            from sim.host._reports.plot import Plot, check_format

            check_format(plot)
            self._add(plot, Plot(bench))

    def save(self, tell: Callable[[str], object]) -> bool:
        saved = True
        for name, path, recorder in self._files:
            try:
                note = recorder.save(path)
            except OSError as error:
                tell(f"cannot write {name}: {error.strerror}")
                saved = False
            else:
                if note:
                    tell(f"{name} {note}")
        return saved

    def _add(self, name: str, recorder: _Recorder) -> None:
        if name.lower().endswith(".py"):  # `--vcd code.py other.py` is a forgotten file name
            raise InputError(f"will not write a recording over {name}: name another file")
        existed = os.path.lexists(name)
        try:
            open(name, "ab").close()
            if not existed:
                os.remove(name)
        except OSError as error:
            raise InputError(f"cannot write {name}: {error.strerror}") from None
        self._files.append((name, os.path.abspath(name), recorder))  # firmware may call chdir
