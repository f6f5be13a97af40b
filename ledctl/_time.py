"""Time, as each platform tells it. Ticks wrap, so compare them only through `ms_since`."""

import sys
import time

if sys.implementation.name == "micropython":
    ticks_ms = time.ticks_ms  # type: ignore[attr-defined]
elif sys.implementation.name == "circuitpython":
    import supervisor

    ticks_ms = supervisor.ticks_ms
else:

    def ticks_ms() -> int:
        return time.monotonic_ns() // 1_000_000


def ms_since(ticks: int) -> int:
    return (ticks_ms() - ticks) & 0x1FFFFFFF  # CircuitPython's period, 6.2 days, is the shortest
