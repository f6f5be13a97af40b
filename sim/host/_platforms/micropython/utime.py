"""MicroPython's `time`, where it is not CPython's: whole seconds, and dates of eight fields."""

import time as _time

from sim._micropython.time import gmtime as gmtime
from sim._micropython.time import localtime as localtime
from sim._micropython.time import mktime as mktime
from sim._micropython.time import time as time
from sim._micropython.time import time_ns as time_ns


def __getattr__(name: str) -> object:
    if name == "__all__":
        return [name for name in dir(_time) if not name.startswith("_")]
    return getattr(_time, name)  # so that a mock of time.sleep is one of utime.sleep too
