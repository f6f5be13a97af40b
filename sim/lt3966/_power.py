"""The supply and the EN pin, which decide whether the chip is awake."""

from sim.lt3966._datasheet import UVLO_FALLING, UVLO_RISING, WAKE_SECONDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Timer
    from sim.wire import Wire


class Power:
    """It calls `reset` whenever the chip wakes or shuts down."""

    def __init__(
        self,
        supply: float,
        enable: "Wire",
        reset: "Callable[[], None]",
        record: "Callable[[str, str], None]",
        misused: "Callable[[str], None]",
    ) -> None:
        self._supply = supply
        self._enable = enable
        self._reset = reset
        self._record = record
        self._misused = misused
        self._waking: Timer | None = None
        self._awake = self._reaches(UVLO_RISING)
        enable.watch(lambda: self._follow("EN went low"))

    def is_awake(self) -> bool:
        return self._awake

    def supply(self) -> float:
        return self._supply

    def set_supply(self, volts: float) -> None:
        self._supply = volts
        self._follow("brown-out")

    def cycle(self) -> None:
        self._record("reset", "brown-out")
        self._wake()

    def _reaches(self, lockout: float) -> bool:
        # Assumed: INTVCC follows a low supply with no dropout, and a floating EN is low.
        return self._supply >= lockout and self._enable.duty == 1

    def _is_good(self) -> bool:
        return self._reaches(UVLO_FALLING if self._awake or self._waking else UVLO_RISING)

    def _follow(self, cause: str) -> None:
        if self._enable.frequency:
            self._misused("drove EN with PWM, which resets the chip in every cycle")
        if self._is_good():
            if not (self._awake or self._waking):
                self._waking = self._enable.clock.call_later(WAKE_SECONDS, self._wake)
        elif self._waking:
            self._stop_waking()
        elif self._awake:
            self._record("reset", cause)
            self._awake = False
            self._reset()

    def _wake(self) -> None:
        self._stop_waking()
        self._awake = self._is_good()
        self._reset()

    def _stop_waking(self) -> None:
        if self._waking:
            self._waking.cancel()
            self._waking = None
