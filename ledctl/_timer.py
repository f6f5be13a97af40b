"""A chip's PWM input, which never gets a pulse that is too short for the chip.

Unless the size of the timer's counts is stated, it is measured when the light first comes on, and
after a change of frequency: up to 13 duties are written and read back, from about twice the
smallest pulse upwards.
"""

from micropython import const

from ledctl import _platform, _pulse

_FULLY_ON = const(0xFFFF)
_COARSEST = const(1024)  # one count of a 6-bit timer


class Timer:
    """Owns the PWM. It refuses a frequency outside the range `hertz` of the chip `name`.

    :param pulse: the chip's smallest, as `lowest_duties()` takes it
    """

    def __init__(
        self,
        pwm: object,
        name: str,
        hertz: "tuple[int, int]",
        pulse: "tuple[float, float, float]",
        timer_steps: "int | None",
        minimum_duty_cycle: "int | None",
    ) -> None:
        if _platform.has_whole_percents(pwm):
            timer_steps = timer_steps or 100
        self._pwm = _platform.as_pwm(pwm)
        self._given = (name, hertz, pulse, timer_steps, minimum_duty_cycle)
        self.duty = 0  # as last ordered
        self._enabled = self._powered = True
        self._written = -1
        self._follows = True  # whether the read-back shows a new duty at once
        self.frequency = 0.0  # as `minimum()` last found it
        self.minimum()

    def minimum(self) -> int:
        """The lowest safe duty at the present frequency."""
        pwm = self._pwm
        hertz = pwm.freq() if hasattr(pwm, "duty_u16") else pwm.frequency
        if hertz != self.frequency or not hertz:
            self._tune(hertz or 0)
        return self._minimum

    def drive(self, duty: int) -> None:
        if duty and self._enabled:
            self.minimum()  # first, because it may refuse the frequency
        self.duty = duty
        self._update()

    def enable(self, on: bool) -> None:
        self._enabled = on
        self._update()

    def power(self, on: bool) -> None:
        """It stays low while the chip's supply is off, because a high input could feed the chip."""
        self._powered = on
        if self._enabled and self.duty:  # a dark helper leaves a shared line alone
            self._update()

    def _update(self) -> None:
        """Again, if a callback or a thread has given a newer order meanwhile."""
        duty = -1
        while duty != (self.duty if self._enabled and self._powered else 0):
            duty = self.duty if self._enabled and self._powered else 0
            self._write(duty)

    def _write(self, duty: int) -> None:
        if duty:
            if self._first_try:
                self._measure()
            duty = max(duty, self._minimum)
        # Some timers glitch on every write. But someone else may have switched the line.
        if duty == self._written:
            if (duty and not self._follows) or bool(duty) == bool(_platform.read_duty(self._pwm)):
                return
        self._written = -1  # unknown, if the write raises
        _platform.write_duty(self._pwm, duty)
        self._written = duty

    def _tune(self, hertz: float) -> None:
        name, (lowest, highest), pulse, steps, minimum = self._given
        if not lowest * 0.985 <= hertz <= highest * 1.015:  # 200 may read back as 199
            from ledctl import _explain

            raise _explain.bad_frequency(name, hertz, lowest, highest)
        self._pulse, self._ten_bit_minimum, safe = _pulse.lowest_duties(hertz, pulse, steps)
        minimum = max(minimum or 0, safe)
        # Rounding down takes less than half of a pulse, or all of it, and both are safe.
        self._first_try = 0 if steps else max(minimum, self._pulse + min(self._pulse, _COARSEST))
        self._minimum = min(minimum, _FULLY_ON)
        self.frequency = hertz

    def _measure(self) -> None:
        """Go up by two counts of the timer, and add one count to the minimum if they show."""
        start = max(self._first_try, min(self._written, 0xF000))
        self._written = -1
        first = self._try(start)
        rise = count = 0
        while not count and rise < _COARSEST:
            rise = 2 * rise or 1
            count = self._try(start + rise) - first
        # An ESP32 shows a duty only in its next period, so one change may be chance.
        last = self._try(start + rise + count + 1) if count > 0 else 0
        if self._written < 0:  # or a callback has written meanwhile, and the readings mean nothing
            self._follows = count > 0 and last > first + count
            if not self._follows:
                count = max(8, int(self.frequency) // 300)  # an ESP32: 13 bits, or fewer of 40 MHz
            if not (first == start and count == 1 and last == start + 3):  # an echo of the request
                self._minimum = min(max(self._minimum, self._pulse + count + 1), _FULLY_ON)
            if self._follows and 64 <= count <= 65:
                self._minimum = max(self._minimum, self._ten_bit_minimum)
            self._first_try = 0
        self._written = -1

    def _try(self, duty: int) -> int:
        if self._written < 0:
            _platform.write_duty(self._pwm, min(duty, _FULLY_ON))
        return _platform.read_duty(self._pwm)
