"""Time, as each platform tells it. Ticks wrap, so only their masked differences mean anything."""

import sys
import time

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
