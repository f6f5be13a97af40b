"""PT4112: six strings, and a Fault pin that swings up to the supply."""

from sim.backlight._facts import (
    ALL_STRINGS_OFF,
    OPEN,
    OUTPUT_SHORT,
    OVER_CURRENT,
    OVER_TEMPERATURE,
    SHORT,
    Facts,
)
from sim.backlight._model import BacklightModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.clock import Clock
    from sim.wire import Wire

_CHARGE_LIMIT = 0.032
_OPEN_STRING_GAIN = 1.2  # assumed to apply once, however many are open, and not for a short
_RUNNING_DROP = 8.0  # from the supply to the Fault pin
_STOPPED_DROP = 0.1
_GPIO_HIGH = 2.0  # assumed


class _PT4112(Facts):
    name = "PT4112"
    strings = 6
    set_volts = 0.020 * 62_000
    current_range = (0.015, 0.025)

    max_supply = 25.0
    lockout_below = 4.3
    starts_at = lockout_below + 0.5
    forgets_below = lockout_below  # assumed

    enable_level = 1
    floats_on = False
    start_up_time = _CHARGE_LIMIT  # assumed: the slowest start that the chip allows
    shutdown_time = 0.032
    runs_until_shutdown = True  # assumed

    frequency_range = (100, 1000)
    min_duty = 0.01

    headroom = 0.5
    open_below = 0.2
    short_above = 17.0
    ovp_volts = 39.0

    shuts_down_at = 160.0
    cooled_at = 145.0
    over_current_time = 0.016
    output_short_time = _CHARGE_LIMIT

    latching = (OVER_CURRENT, OUTPUT_SHORT, ALL_STRINGS_OFF)
    stopping = latching + (OVER_TEMPERATURE,)
    # The strings are assumed: shutdown turns the logic's regulator off, and start-up probes them.
    cleared_by_enable = latching + (OPEN, SHORT)


class PT4112Model(BacklightModel):
    """A PT4112. `pwm` is its BRT pin, and `fault` is the logic side of a level shifter.

    A stopped chip reads low through an "inverting" `shifter` and high through a "non-inverting"
    one. None wires the pin straight to the GPIO, which is misuse.
    """

    _facts = _PT4112

    def __init__(
        self,
        clock: "Clock",
        set_ohms: float = 62_000,
        *,
        shifter: "str | None" = "inverting",
        fault: "Wire | None" = None,
        **options: "Any",
    ) -> None:
        if shifter not in ("inverting", "non-inverting", None):
            raise ValueError(f"shifter is 'inverting', 'non-inverting' or None, not {shifter!r}")
        if options.get("ovp_volts") is not None:
            raise ValueError("the PT4112's over-voltage threshold is fixed at 39 V")
        if (options.get("start_up_time") or 0) > _CHARGE_LIMIT:
            raise ValueError("the PT4112 starts within 0.032 s or not at all")
        super().__init__(clock, set_ohms, **options)
        self._shifter = shifter
        self.fault = self._wire(fault, "fault")
        self._update()

    @property
    def fault_voltage(self) -> float:
        """Volts on the chip's own Fault pin. That overheating shows on it is assumed."""
        drop = _RUNNING_DROP if self._is_running() else _STOPPED_DROP
        return max(0.0, self._input_volts() - drop)

    def _string_current(self) -> float:
        return self._set_current * (_OPEN_STRING_GAIN if OPEN in self._faults else 1)

    def _drive_pins(self) -> None:
        if self._shifter is None:
            if self._input_volts():
                self._misused("Fault is wired to a GPIO with no level shifter")
            high = self.fault_voltage > _GPIO_HIGH
        else:
            # Assumed: the shifter drives both ways, and senses the drop below the supply as the
            # isolation FET does. So a chip with no power reads as stopped too.
            high = self._is_running() == (self._shifter == "inverting")
        self.fault.drive(self, int(high))
