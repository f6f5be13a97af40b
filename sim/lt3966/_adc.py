"""The ADC. It sets no timers: it catches up when read, and before any of its inputs changes."""

from sim.lt3966._datasheet import ADCCFG, AUTO, CONVERSION_CLOCKS, RESULTS, RUN, TARGETS, VFB1

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.lt3966._circuit import Circuit
    from sim.lt3966._master_clock import MasterClock


class ADC:
    """It asks `measure` for a target's code. `seed` picks the results before any conversion."""

    def __init__(
        self,
        mclk: "MasterClock",
        seed: int,
        measure: "Callable[[int], int]",
        misused: "Callable[[str], None]",
    ) -> None:
        self._mclk = mclk
        self._noise = seed
        self._measure = measure
        self._misused = misused
        self._channels: list[Circuit] = []
        self._config = 0
        self._results = bytearray(max(TARGETS) + 1)
        self._busy = False  # converting, or waiting to
        self._watches_bus = False  # in manual mode, STARTs and STOPs matter
        self._target = 0
        self._sample: int | None = None  # taken, and being converted
        self._tick = 0  # when the conversion ends or, without a sample, how far the wait has got
        self._settled = False  # whether a whole round has seen the present inputs
        self._bus_busy = False
        self._withheld: int | None = None
        self._read_since_stop = False

    def add_channel(self, circuit: "Circuit") -> None:
        self._channels.append(circuit)

    def reset(self) -> None:
        self._config = 0
        self._busy = self._watches_bus = False
        self._withheld = None
        for target in TARGETS:  # "indeterminate": repeatable, but never a telltale 0x00 or 0xFF
            self._noise = (self._noise * 75 + 74) % 65537
            self._results[target] = 1 + self._noise % 254

    def read(self, register: int) -> int:
        """ADCCFG, or a result."""
        if register == ADCCFG:
            return self._config
        if not self._settled:
            self._catch_up()
        return self._results[register - RESULTS]

    def configure(self, config: int) -> None:
        """Take a write to ADCCFG, which abandons any conversion under way."""
        self._config = config
        self._target = config & 0x0F
        self._busy = self._watches_bus = False
        if not config & RUN:
            return
        if self._target not in TARGETS:
            if not config & AUTO:
                self._misused(f"started the ADC on target {self._target}, which is not valid")
                return
            self._next_target()
        self._watches_bus = not config & AUTO
        self._bus_busy = False
        self._begin()

    def on_start(self) -> None:
        if self._watches_bus:
            self._catch_up()
            self._bus_busy = True

    def on_read(self, register: int) -> None:
        # Assumed: only a read of the target's own result repeats a conversion.
        if self._watches_bus and register == RESULTS + self._target:
            self._read_since_stop = True

    def on_stop(self) -> None:
        if not self._watches_bus:
            return
        self._catch_up()
        self._bus_busy = False
        if self._withheld is not None:
            self._results[self._target] = self._withheld
            self._withheld = None
        # Assumed: a read does not restart a conversion that is still under way.
        if self._read_since_stop and not self._busy:
            self._begin()
        self._read_since_stop = False

    def before_change(self) -> None:
        if self._busy:
            self._catch_up()
            self._settled = False

    def _begin(self) -> None:
        self._busy = True
        self._settled = False
        self._sample = None
        self._tick = self._mclk.tick()

    def _catch_up(self) -> None:
        if not self._busy:
            return
        now = self._mclk.tick()
        config = self._config
        duration = CONVERSION_CLOCKS << (config >> 4 & 3)
        if config & AUTO:
            self._run_rounds(now, duration)
        elif self._convert(now, duration):
            self._busy = False

    def _run_rounds(self, now: int, duration: int) -> None:
        """Idle rounds are skipped, which leaves the place within the last one approximate."""
        round_began = None
        while self._is_off() or self._convert(now, duration):
            self._next_target()
            if self._target == TARGETS[0]:
                if round_began is not None:  # further rounds would only repeat this one
                    self._tick = now - (now - self._tick) % (self._tick - round_began)
                    self._settled = True
                round_began = self._tick

    def _convert(self, now: int, duration: int) -> bool:
        """Take the present conversion as far as `now`, and return whether it finished."""
        if self._sample is None:
            sampled = self._next_chance()
            if sampled is None or sampled > now:
                self._tick = now
                return False
            self._sample = self._measure(self._target)
            self._tick = sampled + duration
        if self._tick > now:
            return False
        if self._bus_busy and self._watches_bus:
            self._withheld = self._sample
        else:
            self._results[self._target] = self._sample
        return True

    def _next_chance(self) -> "int | None":
        if self._target < VFB1:
            return self._tick
        # Stated for automatic mode and assumed for manual: a channel is sampled while PWM is high.
        return self._channel().next_high(self._tick)

    def _is_off(self) -> bool:
        """Whether the target is a channel that is switched off, and not yet sampled."""
        if self._target < VFB1 or self._sample is not None:
            return False
        return self._channel().is_off()

    def _channel(self) -> "Circuit":
        return self._channels[(self._target - VFB1) // 2]

    def _next_target(self) -> None:
        self._sample = None
        self._target += 1
        while self._target not in TARGETS:
            self._target = (self._target + 1) % 16
