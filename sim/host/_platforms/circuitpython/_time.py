"""CircuitPython's `time`, where it is not CPython's: whole seconds, and no time zone."""

from __future__ import annotations

import time as _time

from sim._micropython import time as _board_time
from sim._micropython.time import mktime as mktime
from sim._micropython.time import time as time


def localtime(seconds: float | None = None) -> _time.struct_time:
    return _time.struct_time((*_board_time.localtime(seconds), -1))


def __getattr__(name: str) -> object:
    return getattr(_time, name)
