"""A channel's dimming generator, ANDed with its CTRL/PWM pin.

Time is in ticks of the master clock. Nothing here counts: every answer is worked out when asked.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Timer
    from sim.lt3966._master_clock import MasterClock


class Dimmer:
    def __init__(self, mclk: "MasterClock") -> None:
        self._mclk = mclk
        self._enabled = False  # DIMEN
        self._bam = False
        self._counting = False
        self._length = 64  # ticks in a cycle
        self._width = 0  # of which high
        self._programmed = (self._length, self._width)  # waits for the rollover
        self._origin = 0  # a tick at which the counter was 0
        self._pin_duty = 1.0
        self._pin_period = 0.0  # in ticks, or 0 for a steady level
        self._timer: Timer | None = None
        self._roll_over: Callable[[], None] = self.restart

    def call_at_rollover(self, callback: "Callable[[], None]") -> None:
        """Leave it to `callback` to `restart` the generator when a new cycle is due to load."""
        self._roll_over = callback

    def configure(self, enabled: bool, bam: bool, pin_duty: float, pin_hertz: float) -> None:
        was_counting = self._counting
        self._enabled, self._bam, self._pin_duty = enabled, bam, pin_duty
        self._pin_period = self._mclk.hertz() / pin_hertz if pin_hertz else 0.0
        self._counting = enabled and pin_duty > 0
        if not (was_counting and self._counting):
            self.restart()

    def program(self, cycle: "tuple[int, int]") -> None:
        """Take a length and a width for the next rollover. Assumed: SCL loads with DIM."""
        self._programmed = cycle
        if self._timer or cycle == (self._length, self._width):
            return
        if self._counting:
            self._timer = self._mclk.call_at(self._next_rollover(), self._rollover_due)
        else:
            self.restart()

    def restart(self, quarters_late: int = 0) -> None:
        """Load what is programmed, and begin a cycle now or some quarters of one from now."""
        if self._timer:
            self._timer.cancel()
            self._timer = None
        self._length, self._width = self._programmed
        self._origin = self._mclk.tick() + quarters_late * self._length // 4

    def programmed_duty(self) -> float:
        length, width = self._programmed
        return width / length

    def frequency(self) -> float:
        return self._mclk.hertz() / self._length

    def phase(self) -> float:
        return self._count(self._mclk.tick()) / self._length

    def is_high(self) -> bool:
        tick = self._mclk.tick()
        return self.next_high(tick) == tick

    def duty(self) -> float:
        if not self._enabled:
            return self._pin_duty
        if not self._pin_period:
            return self._pin_duty * self._width / self._length
        # Each pulse on the pin starts the counter afresh, so the two duties do not just multiply.
        cycles, rest = divmod(self._pin_duty * self._pin_period, self._length)
        return (cycles * self._width + self._high_before(rest)) / self._pin_period

    def next_high(self, tick: int) -> "int | None":
        """The first tick from `tick` on at which the output is high, or None if it never is."""
        if not self._pin_duty or (self._enabled and not self._width):
            return None
        soonest = tick + self._wait(self._count(tick))
        if not self._pin_period:
            return soonest
        rise = tick - tick % self._pin_period
        pulse = self._pin_duty * self._pin_period
        if soonest < rise + pulse:
            return soonest
        if self._wait(0) >= pulse:
            return None
        return max(tick + 1, round(rise + self._pin_period) + self._wait(0))

    def _rollover_due(self) -> None:
        self._timer = None
        self._roll_over()

    def _count(self, tick: int) -> int:
        if not self._counting:
            return 0
        if not self._pin_period:
            return (tick - self._origin) % self._length
        into = tick % self._pin_period
        return int(into) % self._length if into < self._pin_duty * self._pin_period else 0

    def _next_rollover(self) -> int:
        tick = self._mclk.tick()
        wait = self._length - self._count(tick)
        if self._pin_period:  # the pin's fall clears the counter too
            until_fall = self._pin_duty * self._pin_period - tick % self._pin_period
            wait = min(wait, max(0, int(until_fall)) + 1)
        return tick + wait

    def _wait(self, count: int) -> int:
        """Ticks from `count` until the generator is high."""
        if not self._enabled:
            return 0
        if not self._bam:
            return 0 if count < self._width else self._length - count
        # In BAM, the bit of weight w lights counts w to 2w - 1.
        weight = 1
        while weight <= self._width:
            if self._width & weight and count < 2 * weight:
                return max(0, weight - count)
            weight *= 2
        return self._length - count + (self._width & -self._width)

    def _high_before(self, count: float) -> float:
        if not self._bam:
            return min(count, self._width)
        weights = [1 << bit for bit in range(13) if self._width >> bit & 1]
        return sum(min(max(count - weight, 0), weight) for weight in weights)
