"""What differs between the interpreters: time, threads and the kinds of bus."""

import sys
import time

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol, TypeVar

    Result = TypeVar("Result")

    class Port(Protocol):
        """The two calls of `machine.I2C` that the driver uses."""

        def writeto(self, address: int, data: "bytes | bytearray", stop: bool) -> int: ...
        def readfrom_into(self, address: int, reply: bytearray) -> None: ...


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


def open_port(i2c: "Any") -> "Port":
    if hasattr(i2c, "try_lock"):
        from lt3966._busio import BusioPort

        return BusioPort(i2c)
    if hasattr(i2c, "i2c_rdwr"):
        from lt3966.host._smbus import SMBusPort

        return SMBusPort(i2c)
    if not hasattr(i2c, "readfrom_into"):
        from lt3966._explain import not_a_bus

        raise not_a_bus(i2c)
    port: Port = i2c
    return port


def alone_on(i2c: object, function: "Callable[..., Result]", *arguments: object) -> "Result":
    """Call a function while no other thread has the bus."""
    if THREADS:
        from lt3966.host._locks import lock_of

        return lock_of(i2c).call(function, *arguments)
    return function(*arguments)
