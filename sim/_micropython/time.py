"""MicroPython's `time`, on the bench's clock."""

from sim._bench import calendar as _calendar
from sim._mcu.processor import running as _running
from sim.clock import to_ns as _to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_PERIOD = 1 << 30  # as on 32-bit boards
_HALF = _PERIOD // 2


def _ticks(unit_ns: int) -> int:
    processor = _running()
    processor.poll()
    return processor.ticks(unit_ns) % _PERIOD


def _whole(count: object) -> int:
    if not isinstance(count, int):
        raise TypeError(f"can't convert {type(count).__name__} to int")
    return count


def sleep(seconds: float) -> None:
    _running().pause(_to_ns(seconds))


def sleep_ms(milliseconds: int) -> None:
    _running().pause(_whole(milliseconds) * 1_000_000)


def sleep_us(microseconds: int) -> None:
    _running().pause(_whole(microseconds) * 1000)


def ticks_ms() -> int:
    return _ticks(1_000_000)


def ticks_us() -> int:
    return _ticks(1000)


def ticks_cpu() -> int:
    return _ticks(10)  # assumed: a 100 MHz processor


def ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF < _whole(delta) < _HALF:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) % _PERIOD


def ticks_diff(end: int, start: int) -> int:
    return (end - start + _HALF) % _PERIOD - _HALF


def _epoch() -> int:
    return _calendar.to_seconds((_running().board.epoch, 1, 1, 0, 0, 0))


def time_ns() -> int:
    processor = _running()
    processor.poll()
    return processor.bench_state.calendar.ns - _epoch() * 1_000_000_000


def time() -> int:
    return time_ns() // 1_000_000_000


def localtime(seconds: "float | None" = None) -> "tuple[int, ...]":
    """Eight fields, in no time zone."""
    if seconds is not None and _running().board.runtime:  # only the unix port takes a float
        _whole(seconds)
    return _calendar.to_fields(_epoch() + (time() if seconds is None else int(seconds)))


gmtime = localtime


def mktime(fields: "Sequence[int]") -> int:
    if len(fields) not in (8, 9):
        raise TypeError(f"mktime needs a tuple of length 8 or 9, not {len(fields)}")
    return _calendar.to_seconds([_whole(field) for field in fields[:6]]) - _epoch()
