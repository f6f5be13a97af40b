"""Intersil ISL97672B: six strings, timed string faults and one latched flag."""

from sim.backlight._facts import (
    OPEN,
    OUTPUT_SHORT,
    OVER_CURRENT,
    OVER_TEMPERATURE,
    OVER_VOLTAGE,
    SHORT,
    Facts,
)
from sim.backlight._model import BacklightModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.clock import Clock
    from sim.wire import Wire

_TIMEOUT_CYCLES = 6
_FULLY_ON_FREQUENCY = 200  # assumed: a steady high has no cycles, so it counts as the slowest PWM
_WARM = 130.0  # the lower thermal threshold
_WARM_TIMEOUT = 800e-6
_THERMAL_STEPS = (1.0, 0.75, 0.5, 0.25)  # by the text; Table 1 also says 76 %
_INSTANT = 1e-9


class _ISL97672B(Facts):
    name = "ISL97672B"
    strings = 6
    set_volts = 410.5
    current_range = (0.0, 0.050)

    max_supply = 26.5
    lockout_below = forgets_below = 2.6  # assumed: the top of the 2.1 to 2.6 V given
    starts_at = lockout_below + 0.2

    enable_level = 1
    floats_on = False  # assumed: it must not float
    start_up_time = 0.008  # by the text; the table says 7 ms
    shutdown_time = 30e-6
    runs_until_shutdown = True

    frequency_range = (200, 30_000)
    min_pulse = 350e-9

    headroom = 0.5
    open_below = headroom  # assumed: with any less, a string misses its target current
    short_above = 7.5  # by the text; the table has that as its minimum, and 8.2 V as typical
    ovp_volts = 40.0  # assumed: the board's divider sets it
    lowest_output_share = 0.6

    shuts_down_at = 150.0
    cooled_at = 100.0  # by the text; the table's hysteresis would make it 127
    output_short_time = 0.031

    latching = (OUTPUT_SHORT,)
    stopping = (OUTPUT_SHORT, OVER_TEMPERATURE)
    cleared_by_enable = (OPEN, SHORT, OUTPUT_SHORT, OVER_VOLTAGE, OVER_TEMPERATURE)


class ISL97672BModel(BacklightModel):
    """An ISL97672B. `flag` is its open-drain /FLAG pin."""

    _facts = _ISL97672B

    def __init__(
        self,
        clock: "Clock",
        set_ohms: float = 20_525,
        *,
        flag: "Wire | None" = None,
        **options: "Any",
    ) -> None:
        super().__init__(clock, set_ohms, **options)
        self.flag = self._wire(flag, "flag")
        self._flagged = False
        self._thermal_step = 0
        self._enable_was_driven = False
        self._update()

    def _is_enabled(self) -> bool:
        if self.enable.duty is not None:
            self._enable_was_driven = True
        elif self._state.powered and (self._enable_was_driven or self.pwm.duty):
            # Pins are set up one after another, so floating counts only once time passes.
            if self._timeouts.lasted("floating", _INSTANT):
                self._misused("enable is floating")
        return super()._is_enabled()

    def _detected(self, fault: str, text: str) -> None:
        super()._detected(fault, text)
        # Assumed: a string fault flags only once its time-out has ended.
        if fault != OVER_CURRENT:  # the cycle-by-cycle limit is not among what /FLAG monitors
            self._flagged = True
        if fault == OVER_TEMPERATURE:
            self._thermal_step = min(self._thermal_step + 1, len(_THERMAL_STEPS) - 1)

    def _reset(self, by_power: bool) -> None:
        super()._reset(by_power)
        self._flagged = False
        self._thermal_step = 0

    def _string_current(self) -> float:
        return self._set_current * _THERMAL_STEPS[self._thermal_step]

    def _string_timeout(self, fault: str) -> float:
        timeout = _TIMEOUT_CYCLES / (self.pwm.frequency or _FULLY_ON_FREQUENCY)
        if fault == OPEN and self._temperature >= _WARM:
            return min(timeout, _WARM_TIMEOUT)
        return timeout

    def _drive_pins(self) -> None:
        # Assumed: the flag stays low in standby, since it "resets" only on re-enabling.
        self.flag.drive(self, 0 if self._flagged else None)
