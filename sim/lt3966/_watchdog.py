"""The watchdog, with its two bits of GLBCFG."""

from sim.lt3966._datasheet import WDTEN, WDTFLAG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock, Timer


class Watchdog:
    """While enabled, it calls `expired` once it has not been fed for `timeout_ns`."""

    def __init__(self, clock: "Clock", timeout_ns: int, expired: "Callable[[], None]") -> None:
        self._clock = clock
        self._timeout_ns = timeout_ns
        self._expired = expired
        self._bits = 0
        self._fed_ns = 0
        self._timer: Timer | None = None

    def read(self) -> int:
        return self._bits

    def write(self, glbcfg: int) -> None:
        # Assumed: WDTFLAG cannot be written, and any write with WDTEN at 0 clears it.
        if not glbcfg & WDTEN:
            self.reset()
            return
        self._bits |= WDTEN
        if not self._timer:
            self.feed()
            self._check()

    def reset(self, flag: bool = False) -> None:
        self._bits = WDTFLAG if flag else 0
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def feed(self) -> None:
        self._fed_ns = self._clock.ns

    def _check(self) -> None:
        # Feeding only notes the time. The timer finds that out when it is due, and goes again.
        due = self._fed_ns + self._timeout_ns
        if due > self._clock.ns:
            self._timer = self._clock.call_at_ns(due, self._check)
        else:
            self._timer = None
            self._expired()
