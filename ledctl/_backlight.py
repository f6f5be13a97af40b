"""What the backlight chips have in common. Each chip's module declares how it differs."""

import sys

from micropython import const

from ledctl import _pins, _platform, _timer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from ledctl._reset import Outcome

    _Self = TypeVar("_Self", bound="Backlight")


_FULLY_ON = const(0xFFFF)


def flag(name: str, value: bool) -> bool:
    if value not in (True, False):
        from ledctl import _arguments

        raise _arguments.not_a_flag(name, value)
    return bool(value)


class Backlight:
    """A chip that is dimmed by PWM. A new one is dark and enabled."""

    __name__ = "chip"  # for messages on CircuitPython's small builds, where classes have no names

    # The facts that a chip declares:
    _ENABLE_LEVEL = True
    _HERTZ: "tuple[int, int]"  # the range of the PWM frequency
    _PULSE: "tuple[float, float, float]"  # the smallest, as `Timer` takes it
    _CURRENT: "tuple[float, float, float]"  # set_ohms times amperes; the lowest and highest amperes
    _START_MS: "tuple[int, int]"  # from enabling until it runs: the usual time, and the longest
    _OFF_MS: int  # how long a reset holds it disabled
    _FAULTS: "tuple[str, ...]" = ()  # what each fault pin means
    _NEED_POWER_CYCLE: "tuple[str, ...]" = ()  # the faults that an enable pulse may leave

    def __init__(
        self,
        pwm: object,
        enable: object,
        fault_pins: "tuple[object, ...]" = (),
        fault_level: bool = False,
        pull_up: bool = True,
        *,
        set_ohms: "float | None" = None,
        power: object = None,
        power_inverted: bool = False,
        enable_inverted: bool = False,
        start_up_time: "float | None" = None,
        timer_steps: "int | None" = None,
        minimum_duty_cycle: "int | None" = None,
    ) -> None:
        """
        :param set_ohms: the current-set resistor, if currents are wanted
        :param power: a pin that switches the chip's supply, with which `reset()` can cycle it
        :param power_inverted: true if that switch is on when the pin is low
        :param enable_inverted: true if the board inverts the enable pin on its way to the chip
        :param start_up_time: the seconds from enabling until the fault pins can be believed
        :param timer_steps: the counts in one period of the PWM, such as 1024 for 10 bits
        :param minimum_duty_cycle: the lowest duty to use, if the chip's own is too low
        """
        if "lt3966" in sys.modules:  # whose watchdog may be running by the time these are needed
            _platform.compile_ahead("_arguments", "_explain", "_reset", "curve")
        name = type(self).__name__
        if (set_ohms, start_up_time, timer_steps, minimum_duty_cycle) != (None,) * 4:
            from ledctl import _options

            _options.check(
                name, self._CURRENT, set_ohms, start_up_time, timer_steps, minimum_duty_cycle
            )
        self._set_ohms = set_ohms
        self._start_ms = self._START_MS
        if start_up_time is not None:
            self._start_ms = (round(1000 * start_up_time),) * 2
        self._off_count = 0
        self._brightness = 0.0
        self._enabled = True
        self._timer = _timer.Timer(
            pwm, name, self._HERTZ, self._PULSE, timer_steps, minimum_duty_cycle
        )
        self._pins = _pins.Pins(
            enable,
            self._ENABLE_LEVEL != flag("enable_inverted", enable_inverted),
            power,
            not flag("power_inverted", power_inverted),
            zip(self._FAULTS, fault_pins),
            fault_level,
            pull_up,
            self._start_ms[0],
        )
        self._timer.drive(0)  # first, so that nothing that follows can flash
        self._pins.power(True)
        self._pins.enable(True)

    @property
    def duty_cycle(self) -> int:
        """0 to 65535. Anything but 0 gives at least `minimum_duty_cycle`."""
        return self._timer.duty

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or not 0 <= value <= _FULLY_ON:
            from ledctl import _arguments

            value = _arguments.as_duty(value)
        if not value:
            self._off_count += 1
        self._timer.drive(value)

    @property
    def off_count(self) -> int:
        """How often it has been told to go dark. That is how a fade knows to end."""
        return self._off_count

    @property
    def brightness(self) -> float:
        """The perceived lightness, 0 to 1."""
        from ledctl import curve

        as_set = curve.duty_for(self._brightness) == self._timer.duty
        return self._brightness if as_set else curve.brightness_of(self._timer.duty)

    @brightness.setter
    def brightness(self, value: float) -> None:
        from ledctl import curve

        self.duty_cycle = curve.duty_for(value)
        self._brightness = value

    @property
    def enabled(self) -> bool:
        """False is standby, or just dark with no enable pin. The duty is kept for later."""
        return self._enabled

    @enabled.setter
    def enabled(self, value: bool) -> None:
        if flag("enabled", value) and self._timer.duty:
            self._timer.minimum()  # refuses a frequency that is out of range
        self._enabled = bool(value)
        self._switch()

    @property
    def minimum_duty_cycle(self) -> int:
        """The lowest duty that gives the chip's smallest pulse, at the PWM's present frequency."""
        return self._timer.minimum()

    @property
    def dimming_ratio(self) -> float:
        """Fully on, against the smallest pulse."""
        return _FULLY_ON / self.minimum_duty_cycle

    @property
    def full_scale_current(self) -> float:
        """Amperes in each string while it is on. Needs `set_ohms`."""
        if self._set_ohms is None:
            from ledctl import _explain

            raise _explain.no_resistor(type(self).__name__)
        return self._CURRENT[0] / self._set_ohms

    @property
    def average_current(self) -> float:
        """Amperes in each string at the present duty. Needs `set_ohms`."""
        duty = self._enabled and self._timer.duty and max(self._timer.duty, self.minimum_duty_cycle)
        return self.full_scale_current * duty / _FULLY_ON

    @property
    def faults(self) -> "tuple[str, ...]":
        """The names of the faults that the pins show; none while starting up or in standby.

        Raises `RuntimeError` instead of claiming a health that it cannot see.
        """
        found, unwatched = self._pins.faults()
        if found or (self._FAULTS and not unwatched):
            return tuple(found)
        from ledctl import _explain

        raise _explain.faults_unknown(type(self).__name__, unwatched, self._FAULTS)

    def reset(
        self, power_off_time: float = 0.5, idle: "Callable[[], object] | None" = None
    ) -> "Outcome":
        """Restart the chip and restore the brightness. The result is true if no fault is left.

        If an enable pulse is not enough and there is a `power` pin, the supply goes off for
        `power_off_time` seconds, which must let the board's capacitors run down. `idle` is called
        every 10 ms meanwhile, as for a watchdog.
        """
        from ledctl._reset import Reset

        reset = Reset(self, self._pins, self._timer, power_off_time, idle)
        return reset.run(self._OFF_MS, self._start_ms[1], self._FAULTS, self._NEED_POWER_CYCLE)

    def deinit(self) -> None:
        """Go dark and into standby. The pins stay driven: some chips turn on if they float."""
        try:
            self.duty_cycle = 0
        finally:
            self.enabled = False

    def __enter__(self: "_Self") -> "_Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _switch(self) -> None:
        """Again, if a callback or a thread has given a newer order meanwhile."""
        on = None
        while on != self._enabled:
            on = self._enabled
            try:
                self._timer.enable(on)  # some chips stay lit for a while after they are disabled
            finally:
                self._pins.switch(on)


_platform.tidy_heap()
