"""A lock whose waiting takes the bench's time."""

from sim._mcu.processor import Processor
from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Lock:
    """It wraps a real lock, and outside the simulation's threads is just that."""

    def __init__(self, real: "Any") -> None:
        self._real = real
        self._waiting = 0

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        processor = Processor.current
        if not (blocking and processor and processor.threads.follows_bench()):
            # No builtin here: a finalizer may come after Python has cleared them.
            acquired: bool = self._real.acquire(blocking, timeout)
            return acquired
        if self._waiting and self._is_free():  # they came first
            processor.wait(self._is_free, processor.clock.ns)
        until_ns = None if timeout < 0 else processor.clock.ns + to_ns(timeout)
        while not self._real.acquire(False):
            processor.check()
            if until_ns is not None and processor.clock.ns >= until_ns:
                return False
            self._waiting += 1
            try:
                processor.wait(self._is_free, until_ns)
            finally:
                self._waiting -= 1
        return True

    def release(self) -> None:
        self._real.release()

    def __enter__(self) -> bool:
        return self.acquire()

    def __exit__(self, *exception: object) -> None:
        self._real.release()

    def __getattr__(self, name: str) -> object:
        return getattr(self._real, name)

    def _is_free(self) -> bool:
        return not self._real.locked()
