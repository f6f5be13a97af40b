"""A microcontroller's `select`: the streams are real, and a timeout takes the bench's time."""

from __future__ import annotations

import select as real
from collections.abc import Callable
from typing import Any

from sim._mcu.processor import running
from sim.clock import to_ns

_LOOK_NS = 10_000_000  # how often the streams are looked at


class Poll:
    def __init__(self) -> None:
        self._real = real.poll()
        self.register, self.unregister = self._real.register, self._real.unregister
        self.modify = self._real.modify

    def poll(self, timeout: float | None = -1) -> Any:
        if timeout is None or timeout < 0:
            return self._real.poll()
        return _wait(lambda: self._real.poll(0), timeout / 1000)


def select(readers: Any, writers: Any, others: Any, timeout: float | None = None) -> Any:
    if timeout is None:
        return real.select(readers, writers, others)
    return _wait(lambda: real.select(readers, writers, others, 0), timeout)


def _wait(look: Callable[[], Any], seconds: float) -> Any:
    processor = running()
    end_ns = processor.clock.ns + to_ns(seconds)
    processor.poll()
    while not any(ready := look()) and processor.clock.ns < end_ns:
        processor.sleep(min(_LOOK_NS, end_ns - processor.clock.ns))
    return ready
