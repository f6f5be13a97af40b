"""Puts CPython's dates on the bench's calendar, which gives the local time."""

from __future__ import annotations

import copyreg
import datetime
import functools
import time
from collections.abc import Callable
from typing import Any

from sim._bench.calendar import Calendar, to_fields
from sim._mcu.processor import running
from sim.clock import SECOND
from sim.host._patches import Patches

_real_datetime = datetime.datetime


class _LikeDatetime(type):
    def __eq__(cls, other: object) -> bool:
        """So that it finds the real one's entry in a table of types, as sqlite3 has."""
        return cls is other or (other is _real_datetime and cls is _Datetime)

    def __hash__(cls) -> int:
        return hash(_real_datetime)

    def __instancecheck__(cls, instance: object) -> bool:
        return type.__instancecheck__(_real_datetime if cls is _Datetime else cls, instance)

    def __subclasscheck__(cls, subclass: type) -> bool:
        return type.__subclasscheck__(_real_datetime if cls is _Datetime else cls, subclass)


class _Datetime(_real_datetime, metaclass=_LikeDatetime):
    """`datetime`'s own `now` asks the system, and cannot be patched. Its instances stay real."""

    __slots__ = ()

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        kind = _real_datetime if cls is _Datetime else cls
        return _real_datetime.__new__(kind, *arguments, **keywords)

    @classmethod
    def now(cls, tz: datetime.tzinfo | None = None) -> Any:
        return cls.fromtimestamp(time.time(), tz)

    @classmethod
    def utcnow(cls) -> Any:
        return cls.now(datetime.timezone.utc).replace(tzinfo=None)


def patch_dates(patches: Patches, calendar: Calendar) -> None:
    if calendar.origin_ns is None:
        calendar.set_ns(time.time_ns() + time.localtime().tm_gmtoff * SECOND)
    for name in ("ctime", "gmtime", "localtime"):
        patches.set(time, name, _of_seconds(getattr(time, name)))
    patches.set(time, "asctime", _of_fields(time.asctime, 0))
    patches.set(time, "strftime", _of_fields(time.strftime, 1))
    patches.set(time, "mktime", _of_eight_fields(time.mktime))
    patches.set(datetime, "datetime", _Datetime)
    copyreg.pickle(_real_datetime, _reduce)


def _reduce(date: datetime.datetime) -> Any:
    """pickle finds a class by its name, so it must be given whichever has that name now."""
    return datetime.datetime, date.__reduce_ex__(4)[1]


def date_ns() -> int:
    """Since 1970 in UTC, by the desktop's time zone."""
    processor = running()
    processor.poll()
    calendar = processor.bench_state.calendar
    return calendar.ns - _zone_ns(calendar.set_to_ns // SECOND, time.tzname)


@functools.lru_cache(maxsize=1)
def _zone_ns(local_seconds: int, zone: object) -> int:
    """`zone` only keeps the cache from outliving a change of it."""
    fields = time.struct_time((*to_fields(local_seconds), -1))
    return (local_seconds - int(time.mktime(fields))) * SECOND


def _of_seconds(real: Callable[[float], object]) -> object:
    return lambda seconds=None: real(time.time() if seconds is None else seconds)


def _of_fields(real: Callable[..., str], place: int) -> object:
    return lambda *given: real(*given) if len(given) != place else real(*given, time.localtime())


def _of_eight_fields(real: Callable[[Any], float]) -> object:
    return lambda fields: real((*fields, -1) if len(fields) == 8 else fields)
