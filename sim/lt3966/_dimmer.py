"""A channel's dimming generator, ANDed with its CTRL/PWM pin.

Time is in ticks of the master clock. Nothing here counts: every answer is worked out when asked.
"""


class Dimmer:
    def __init__(self) -> None:
        self.enabled = False  # DIMEN
        self.bam = False
        self.length = 64  # ticks in a cycle
        self.width = 0  # of which high
        self.origin = 0  # a tick at which the counter was 0
        self.pin_duty = 1.0
        self.pin_period = 0.0  # in ticks, or 0 for a steady level

    @property
    def counting(self) -> bool:
        return self.enabled and self.pin_duty > 0

    def duty(self) -> float:
        if not self.enabled:
            return self.pin_duty
        if not self.pin_period:
            return self.pin_duty * self.width / self.length
        # Each pulse on the pin starts the counter afresh, so the two duties do not just multiply.
        cycles, rest = divmod(self.pin_duty * self.pin_period, self.length)
        return (cycles * self.width + self._high_before(rest)) / self.pin_period

    def count(self, tick: int) -> int:
        if not self.counting:
            return 0
        if not self.pin_period:
            return (tick - self.origin) % self.length
        into = tick % self.pin_period
        return int(into) % self.length if into < self.pin_duty * self.pin_period else 0

    def next_rollover(self, tick: int) -> int:
        wait = self.length - self.count(tick)
        if self.pin_period:  # the pin's fall clears the counter too
            until_fall = self.pin_duty * self.pin_period - tick % self.pin_period
            wait = min(wait, max(0, int(until_fall)) + 1)
        return tick + wait

    def next_high(self, tick: int) -> "int | None":
        """The first tick from `tick` on at which the output is high, or None if it never is."""
        if not self.pin_duty or (self.enabled and not self.width):
            return None
        soonest = tick + self._wait(self.count(tick))
        if not self.pin_period:
            return soonest
        rise = tick - tick % self.pin_period
        pulse = self.pin_duty * self.pin_period
        if soonest < rise + pulse:
            return soonest
        if self._wait(0) >= pulse:
            return None
        return max(tick + 1, round(rise + self.pin_period) + self._wait(0))

    def _wait(self, count: int) -> int:
        """Ticks from `count` until the generator is high."""
        if not self.enabled:
            return 0
        if not self.bam:
            return 0 if count < self.width else self.length - count
        # In BAM, the bit of weight w lights counts w to 2w - 1.
        weight = 1
        while weight <= self.width:
            if self.width & weight and count < 2 * weight:
                return max(0, weight - count)
            weight *= 2
        return self.length - count + (self.width & -self.width)

    def _high_before(self, count: float) -> float:
        if not self.bam:
            return min(count, self.width)
        weights = [1 << bit for bit in range(13) if self.width >> bit & 1]
        return sum(min(max(count - weight, 0), weight) for weight in weights)
