"""A plain PWM as a light like ours, with a smallest duty and a count of its offs."""

from micropython import const

from ledctl import _platform

_LONGEST_LAG_MS = const(20)
_FINE_COUNT = const(64)  # of a 10-bit timer; those that lag are no coarser
_COARSE_COUNT = const(1024)  # of a 6-bit timer
_ONE_PERCENT = const(656)


class PWMLight:
    """A `Fader` or a `Group` makes one for each plain PWM. Make it yourself to state its minimum.

    A PWM's read-back may be rounded, even to 0, and an ESP32's is the old duty for a period. All
    guessing about that is done here.

    :param minimum_duty_cycle: the lowest duty that gives light. Anything but 0 is raised to it
    """

    def __init__(self, pwm: object, *, minimum_duty_cycle: "int | None" = None) -> None:
        self._pwm = _platform.as_pwm(pwm)
        self._is_exact = hasattr(pwm, "minimum_duty_cycle")  # a light that reads as it was set
        if minimum_duty_cycle is not None:
            from ledctl._arguments import as_duty

            minimum_duty_cycle = as_duty(minimum_duty_cycle, "minimum_duty_cycle")
        elif hasattr(pwm, "active_high") or _platform.has_whole_percents(pwm):
            minimum_duty_cycle = _ONE_PERCENT  # gpiozero's usual pins have whole percents too
        self._minimum = minimum_duty_cycle or 1
        self._duty = self._off_count = self._written_at = 0
        self._written = self._shown = -1  # what the PWM was given, and its read-back just after
        self._seen_lit = False

    @property
    def duty_cycle(self) -> int:
        """0 to 65535, as it was set, unless someone has since set the PWM itself."""
        shown = _platform.read_duty(self._pwm)
        return self._duty if self._is_ours(shown) else shown

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or not 0 <= value <= 0xFFFF:
            from ledctl._arguments import as_duty

            value = as_duty(value)
        if not value:
            self._seen_lit = False
            self._off_count += 1
        self._duty = value
        self._write(value and max(value, self._minimum))
        while value != self._duty:  # a callback has given a newer order
            value = self._duty
            self._written = -1
            self._write(value and max(value, self._minimum))

    @property
    def minimum_duty_cycle(self) -> int:
        return max(self._minimum, self._pwm.minimum_duty_cycle if self._is_exact else 1)

    @property
    def off_count(self) -> int:
        """How often it has been told to go dark, or the PWM has been found dark."""
        was_lit = self._seen_lit
        shown = _platform.read_duty(self._pwm)
        if shown:
            self._see(self._written if self._is_ours(shown) else shown, shown)
        elif was_lit and self._seen_lit:
            self._seen_lit = False
            self._off_count += 1
        return self._off_count

    def _write(self, duty: int) -> None:
        # Some timers glitch on every write.
        if duty == self._written and (duty or not self._shown):
            if self._is_ours(_platform.read_duty(self._pwm)):
                return
        self._written = self._shown = -1  # unknown, if the write raises
        self._seen_lit = False
        _platform.write_duty(self._pwm, duty)
        self._shown = _platform.read_duty(self._pwm)
        self._written_at = _platform.ticks_ms()
        self._written = duty
        self._see(duty, duty if self._is_exact else self._shown)

    def _is_ours(self, shown: int) -> bool:
        """Whether a read-back is what has become of the last write."""
        error = abs(shown - self._written)
        if self._is_exact:
            return not error
        if shown == self._shown:
            return error < _COARSE_COUNT or _platform.ms_since(self._written_at) < _LONGEST_LAG_MS
        return shown > 0 and self._written > 0 and error < _FINE_COUNT

    def _see(self, duty: int, shown: int) -> None:
        # A tiny duty may yet round to 0, if what shows is still an older and higher one.
        self._seen_lit = shown > 0 and (duty >= _FINE_COUNT or shown <= duty)
