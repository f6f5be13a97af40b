"""What differs between the interpreters: time, threads and an errno."""

import sys
import time

from micropython import const

try:
    import errno

    TIMED_OUT: int = errno.ETIMEDOUT
except (ImportError, AttributeError):  # the smallest builds
    TIMED_OUT = 110

THREADS = sys.implementation.name not in ("micropython", "circuitpython")
TICKS_MASK = const(0x1FFFFFFF)  # ticks wrap, and this is the shortest period that any have

if sys.implementation.name == "micropython":
    ticks_ms = time.ticks_ms  # type: ignore[attr-defined]
    sleep_us = time.sleep_us  # type: ignore[attr-defined]

elif sys.implementation.name == "circuitpython":
    import supervisor

    ticks_ms = supervisor.ticks_ms

    def sleep_us(microseconds: int) -> None:
        # Sleeps count whole ticks of about 1 ms, and the first has already begun.
        time.sleep(microseconds / 1e6 + 0.002)

else:

    def ticks_ms() -> int:
        return time.monotonic_ns() // 1_000_000

    def sleep_us(microseconds: int) -> None:
        time.sleep(microseconds / 1e6)
