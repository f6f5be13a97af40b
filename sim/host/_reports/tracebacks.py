"""Errors, told in terms of the user's own lines."""

from __future__ import annotations

import contextlib
import itertools
import os
import runpy
import traceback

from sim.host._running.namesakes import ALIAS
from sim.host._running.whose_code import is_simulator, is_users

_RUNPY = runpy.run_module.__code__.co_filename
_CONTEXTLIB = contextlib.contextmanager.__code__.co_filename


def format_traceback(error: BaseException) -> str:
    """As Python would print it, but without the simulator's frames."""
    whole = traceback.TracebackException.from_exception(error)
    parts = [whole]
    for part in parts:
        frames = [
            frame
            for frame in part.stack
            if not (is_simulator(frame.filename) or frame.filename == _RUNPY)
        ]
        # Ahead of the program's first frame, a `with` block is the simulator's too.
        part.stack[:] = itertools.dropwhile(lambda frame: frame.filename == _CONTEXTLIB, frames)
        linked = [part.__cause__, part.__context__, *(getattr(part, "exceptions", None) or ())]
        parts.extend(filter(None, linked))
    return "".join(whole.format()).replace(ALIAS + ".", "").rstrip("\n")


def place(error: BaseException) -> str:
    """The user's last line before an error, as "code.py:7: ", or nothing."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"{_short(error.filename)}:{error.lineno}: "
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if is_users(frame.filename):
            return f"{_short(frame.filename)}:{frame.lineno}: "
    return ""


def _short(path: str) -> str:
    return path.removeprefix(os.getcwd() + os.sep)
