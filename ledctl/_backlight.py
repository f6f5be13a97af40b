"""What the backlight chips have in common. Each chip's module declares how it differs."""

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, TypeVar

    from ledctl._reset import Outcome

    _Self = TypeVar("_Self", bound="Backlight")

_FULLY_ON = const(0xFFFF)
_COARSEST = const(1024)  # one step of a 6-bit timer
_TIMER_STEP = const(64)  # of a 10-bit timer; this near the smallest pulse, a stale reading matters


def load(module: str) -> "Any":
    """One of this package's optional modules, which take memory only once they are used."""
    return __import__("ledctl." + module, None, None, ("*",))


def flag(name: str, value: bool) -> bool:
    if value not in (True, False):
        raise load("_explain").not_a_flag(name, value)
    return bool(value)


class Backlight:
    """A chip that is dimmed by PWM. A new one is dark and enabled.

    :param set_ohms: the current-set resistor, if currents are wanted
    :param power: a pin that switches the chip's supply, with which `reset()` can cycle it
    :param power_inverted: true if that switch is on when the pin is low
    """

    # The facts that a chip declares:
    _ENABLE_LEVEL = True
    _HERTZ: "tuple[int, int]"  # the range of the PWM frequency
    _PULSE: "tuple[float, float]"  # the smallest: in seconds, and as a share of the period
    _ROUNDING = 0.999  # of that pulse to a duty cycle: up, unless the pulse has a margin
    _CURRENT: "tuple[float, float, float]"  # set_ohms times amperes; the lowest and highest amperes
    _START_MS: int  # from enabling until it runs, and its fault pins can be believed
    _OFF_MS: int  # how long a reset holds it disabled
    _FAULTS: "tuple[str, ...]" = ()  # what each fault pin means
    _NEED_POWER_CYCLE: "tuple[str, ...]" = ()  # the faults that an enable pulse leaves

    def __init__(
        self,
        pwm: "Any",
        enable: "Any",
        fault_pins: "tuple[Any, ...]",
        set_ohms: "float | None",
        power: "Any",
        power_inverted: bool,
        fault_level: bool = False,
        pull_up: bool = True,
        strap: "Any" = None,  # any further pin, to be checked with the rest
    ) -> None:
        if not (hasattr(pwm, "duty_u16") or hasattr(pwm, "duty_cycle")):
            raise load("_explain").not_a_pwm(pwm)
        for pin in fault_pins + (enable, power, strap):
            if not (pin is None or hasattr(pin, "switch_to_output") or hasattr(pin, "OUT")):
                raise load("_explain").not_a_pin(pin)
        if set_ohms is not None:
            gain, lowest, highest = self._CURRENT
            valid = isinstance(set_ohms, (int, float)) and set_ohms > 0
            if not (valid and lowest * 0.99999 <= gain / set_ohms <= highest * 1.00001):
                raise load("_explain").bad_resistor(self, set_ohms)
        self._set_ohms = set_ohms
        self._enable = enable
        self._fault_pins = fault_pins
        self._fault_level = fault_level
        self._power = power
        self._power_level = not flag("power_inverted", power_inverted)
        self._duty = 0
        self._brightness = 0.0
        self._enabled = True
        self._pwm = pwm
        self._tune(_platform.frequency(pwm))
        _platform.duty(pwm, 0)  # first, so that nothing that follows can flash
        for pin in fault_pins:
            if pin is not None:
                load("_faults").make_input(pin, pull_up)
        _platform.make_output(power, self._power_level)
        _platform.make_output(enable, self._ENABLE_LEVEL)
        self._started: int | None = _platform.ticks_ms()

    @property
    def duty_cycle(self) -> int:
        """0 to 65535. Anything but 0 gives at least `minimum_duty_cycle`."""
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or not 0 <= value <= _FULLY_ON:
            value = load("_explain").as_duty(value)
        self._drive(value if self._enabled else 0)
        self._duty = value

    @property
    def brightness(self) -> float:
        """The perceived lightness, 0 to 1."""
        curve = load("curve")
        as_set = curve.duty_for(self._brightness) == self._duty
        return self._brightness if as_set else curve.brightness_of(self._duty)

    @brightness.setter
    def brightness(self, value: float) -> None:
        self.duty_cycle = load("curve").duty_for(value)
        self._brightness = value

    @property
    def enabled(self) -> bool:
        """False is standby, or just dark with no enable pin. The duty is kept for later."""
        return self._enabled

    @enabled.setter
    def enabled(self, value: bool) -> None:
        if flag("enabled", value):
            if not self._enabled:
                self._switch(True)
            self._drive(self._duty)
        else:
            self._drive(0)  # some chips stay lit for a while after they are disabled
            self._switch(False)

    @property
    def minimum_duty_cycle(self) -> int:
        """The chip's smallest pulse, at the PWM's present frequency."""
        hertz = _platform.frequency(self._pwm)
        if hertz != self._hertz:
            self._tune(hertz)
        return self._minimum

    @property
    def dimming_ratio(self) -> float:
        """Fully on, against the smallest pulse."""
        return _FULLY_ON / self.minimum_duty_cycle

    @property
    def full_scale_current(self) -> float:
        """Amperes in each string while it is on. Needs `set_ohms`."""
        if self._set_ohms is None:
            raise load("_explain").no_resistor(self)
        return self._CURRENT[0] / self._set_ohms

    @property
    def average_current(self) -> float:
        """Amperes in each string at the present duty. Needs `set_ohms`."""
        duty = self._enabled and self._duty and max(self._duty, self.minimum_duty_cycle)
        return self.full_scale_current * duty / _FULLY_ON

    @property
    def faults(self) -> "tuple[str, ...]":
        """The names of the faults that the pins show; none while starting up or in standby.

        Raises `RuntimeError` instead of claiming a health that it cannot see.
        """
        return load("_faults").faults(self)

    def reset(self, power_off_time: float = 0.5) -> "Outcome":
        """Restart the chip and restore the brightness. The result is true if no fault is left.

        If an enable pulse is not enough and there is a `power` pin, the supply goes off for
        `power_off_time` seconds, which must let the board's capacitors run down.
        """
        return load("_reset").reset(self, power_off_time)

    def deinit(self) -> None:
        """Go dark and into standby. The pins stay driven: some chips turn on if they float."""
        self.enabled = False
        self._duty = 0

    def __enter__(self: "_Self") -> "_Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _tune(self, frequency: float) -> None:
        lowest, highest = self._HERTZ
        if not lowest * 0.985 <= frequency <= highest * 1.015:  # 200 may read back as 199
            raise load("_explain").bad_frequency(self, frequency)
        seconds, share = self._PULSE
        # One hertz more, because a frequency is rounded down as it is read.
        pulse = int(max(seconds * (frequency + 1), share) * _FULLY_ON + self._ROUNDING)
        self._pulse = self._minimum = min(pulse, _FULLY_ON)
        self._proven = pulse + _COARSEST  # the lowest duty that is known to give that pulse
        self._hertz = frequency

    def _drive(self, duty: int) -> None:
        duty = duty and max(duty, self.minimum_duty_cycle)
        _platform.duty(self._pwm, duty)
        if 0 < duty < self._proven:  # a timer with few bits may cut this pulse too short
            shown = _platform.duty(self._pwm) or 0
            if shown < self._pulse or (shown != duty and duty < self._pulse + _TIMER_STEP):
                load("_timer").extend(self, duty)

    def _switch(self, on: bool) -> None:
        if self._enable is not None:
            _platform.write(self._enable, on == self._ENABLE_LEVEL)
            self._started = _platform.ticks_ms()
        self._enabled = on
