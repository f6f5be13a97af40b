"""The date and the time of day, as a clock on the wall shows them: with no time zone."""

from sim.clock import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim.clock import Clock

_DAY = 86_400
_THURSDAY = 3  # the first of January 1970


class Calendar:
    """It runs with the clock, from 1970 unless it is set."""

    def __init__(self, clock: "Clock") -> None:
        self.origin_ns: int | None = None  # the date when the clock was at zero
        self.set_to_ns = 0
        self._clock = clock

    @property
    def ns(self) -> int:
        return (self.origin_ns or 0) + self._clock.ns

    @property
    def fields(self) -> "tuple[int, ...]":
        return to_fields(self.ns // SECOND)

    def set_ns(self, ns: int) -> None:
        self.origin_ns, self.set_to_ns = ns - self._clock.ns, ns

    def set(self, fields: "Sequence[int]") -> None:
        """From the year, month, day, hour, minute and second."""
        seconds = to_seconds(fields)
        if to_fields(seconds)[:6] != tuple(fields) or not 1970 <= fields[0] <= 9999:
            raise ValueError(f"no such date and time, from 1970 on: {tuple(fields)}")
        self.set_ns(seconds * SECOND)


def parse(date: object) -> "list[int]":
    """The six fields of "2025-06-21 05:30", or of what prints like that, as a datetime does."""
    day, _, time = str(date).strip().replace("T", " ").partition(" ")
    days, times = day.split("-"), time.split(".")[0].split(":") if time else ["0", "0"]
    if len(days) != 3 or len(times) not in (2, 3) or not all(n.isdigit() for n in days + times):
        raise ValueError(f'expected a date such as "2025-06-21 05:30", not {date!r}')
    return [int(number) for number in days + times + ["0"]][:6]


def _days_before(year: int, month: int) -> int:
    """From the start of 1970 to the start of a month, which may be out of range."""
    years, month = divmod(12 * year + month - 3, 12)  # counted from March, so a leap day is last
    leap_days = years // 4 - years // 100 + years // 400
    return (
        365 * years + leap_days + sum((31, 30, 31, 30, 31)[n % 5] for n in range(month)) - 719_468
    )


def to_seconds(fields: "Sequence[int]") -> int:
    year, month, day, hour, minute, second = fields[:6]
    return (_days_before(year, month) + day - 1) * _DAY + hour * 3600 + minute * 60 + second


def to_fields(seconds: int) -> "tuple[int, ...]":
    """Those six, then the weekday from Monday as 0, and the day of the year from 1."""
    days, rest = divmod(seconds, _DAY)
    months = days * 4800 // 146_097 + 2  # by the average month, and never too few
    while _days_before(1970, months) > days:
        months -= 1
    year, month = divmod(12 * 1970 + months - 1, 12)
    date = (year, month + 1, days - _days_before(1970, months) + 1)
    time = (rest // 3600, rest // 60 % 60, rest % 60)
    return date + time + ((days + _THURSDAY) % 7, days - _days_before(year, 1) + 1)
