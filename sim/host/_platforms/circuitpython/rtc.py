"""CircuitPython's `rtc`, on the bench's calendar."""

from __future__ import annotations

import time as _time
from collections.abc import Sequence

from sim._mcu.missing import attributes_of as _attributes_of
from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython._time import localtime as _localtime


class RTC:
    calibration = 0

    @property
    def datetime(self) -> _time.struct_time:
        return _localtime()

    @datetime.setter
    def datetime(self, fields: Sequence[int]) -> None:
        _running().bench_state.calendar.set(tuple(fields)[:6])


__getattr__ = _attributes_of("rtc")
