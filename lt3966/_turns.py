"""Chips that do not hear each other's traffic, and whose recoveries starve each other.

On a slow bus a recovery can outlast the watchdogs of the chips on other buses, whose recoveries
then do the same. A chip that is caught in that gets its settings back, but stays switched off,
with no watchdog to starve, until the others have theirs too.
"""

from micropython import const

from lt3966._layout import CHANNELS, WDTEN
from lt3966._platform import TICKS_MASK, ticks_ms

_CALM_MS = const(180)  # one recovery's writes, and a loop's pause
_PATIENCE_MS = const(1500)  # with a chip that its own loop keeps starving


class Turns:
    """One chip's place in a run of watchdog recoveries."""

    # The only state that chips share: who is in this run, and when the last of them was read.
    _run: "tuple[Turns, ...]" = ()
    _last_at = 0

    def __init__(self) -> None:
        self._waiting_since: int | None = None

    def note_recovery(self, began: int) -> None:
        """The chip has been read, from `began` until now, and is about to be restored."""
        run = Turns._run if (began - Turns._last_at) & TICKS_MASK < _CALM_MS else ()
        Turns._last_at = ticks_ms()
        if self in run and run[-1] is not self:
            self._waiting_since = Turns._last_at
        Turns._run = tuple([other for other in run if other is not self]) + (self,)

    def allow(self, glbcfg: int) -> int:
        """What GLBCFG may be for now."""
        if self._waiting_since is not None and glbcfg & WDTEN:
            calm = (ticks_ms() - Turns._last_at) & TICKS_MASK >= _CALM_MS
            if not calm and (ticks_ms() - self._waiting_since) & TICKS_MASK < _PATIENCE_MS:
                return glbcfg & ~WDTEN | CHANNELS
        self._waiting_since = None
        return glbcfg
