"""What a fade or a group knows of a light that it drives."""

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ledctl._mix import Mix

_LONGEST_LAG_MS = const(20)
_FINE_COUNT = const(64)  # of a 10-bit timer; those that lag are no coarser
_COARSE_COUNT = const(1024)  # of a 6-bit timer


class Light:
    """One driver's hold on a light whose `duty_cycle` reads as it was set, as all of ours do.

    It remembers having seen the light lit, and so can tell when something else switches it off.
    """

    mix: "Mix | None" = None

    def __init__(self, device: object) -> None:
        self.device = _platform.as_pwm(device)
        self._lit = False
        self._planned = 0

    def read(self) -> int:
        duty: int = self.device.duty_cycle
        return duty

    def write(self, duty: int) -> None:
        self.device.duty_cycle = duty
        self._lit = duty > 0  # not as it reads: a driver that stays dark may have dropped the duty

    def minimum(self) -> int:
        """The duty below which the light gets no dimmer, short of dark."""
        duty: int = self.device.minimum_duty_cycle
        return duty

    def watch(self) -> None:
        """Accept the light as it is now."""
        self._lit = self.read() > 0

    def was_switched_off(self) -> bool:
        return self._lit and not self.device.duty_cycle

    # A group plans the duties of all its parts, and then sends them chip by chip.

    def parts(self) -> "list[Light]":
        return [self]

    def plan(self, duty: int) -> None:
        self._planned = duty

    def send(self) -> None:
        self.write(self._planned)


class _PlainPWM(Light):
    """Its read-back may be rounded, even to 0, and an ESP32's is the old duty for a period."""

    def __init__(self, device: object) -> None:
        super().__init__(device)
        self._written = self._shown = -1  # the last duty, and its read-back just afterwards
        self._written_at = 0

    def read(self) -> int:
        """The duty that was written, unless someone else has since set another."""
        shown = _platform.read_duty(self.device)
        error = abs(shown - self._written)
        if shown == self._shown:
            ours = error < _COARSE_COUNT or _platform.ms_since(self._written_at) < _LONGEST_LAG_MS
        else:
            ours = shown > 0 and self._written > 0 and error < _FINE_COUNT
        return self._written if ours else shown

    def write(self, duty: int) -> None:
        # Some timers glitch on every write.
        if duty != self._written or duty != self.read() or (not duty and self._shown):
            self._written = self._shown = -1  # unknown, if the write raises
            _platform.write_duty(self.device, duty)
            self._shown = _platform.read_duty(self.device)
            self._written = duty
            self._written_at = _platform.ticks_ms()
            self._see(duty, self._shown)
        else:
            self._see(duty, _platform.read_duty(self.device))

    def minimum(self) -> int:
        return 1

    def watch(self) -> None:
        self._see(self.read(), _platform.read_duty(self.device))

    def was_switched_off(self) -> bool:
        return self._lit and not _platform.read_duty(self.device)

    def _see(self, duty: int, shown: int) -> None:
        # A tiny duty may yet round to 0, if what shows is still an older and higher one.
        self._lit = shown > 0 and (duty >= _FINE_COUNT or shown <= duty)


class Compound:
    """A light that is made of lights, and so supplies its own kind of `Light`."""

    def _hold(self) -> Light:
        raise NotImplementedError


def hold(device: object) -> Light:
    if isinstance(device, Compound):
        return device._hold()
    is_exact = hasattr(device, "duty_cycle") and hasattr(device, "minimum_duty_cycle")
    return Light(device) if is_exact else _PlainPWM(device)
