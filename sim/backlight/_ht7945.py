"""Holtek HT7945: eight strings, and no way to report a fault."""

from sim.backlight._facts import OUTPUT_SHORT, OVER_TEMPERATURE, OVER_VOLTAGE, Facts
from sim.backlight._model import BacklightModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.clock import Clock


class _HT7945(Facts):
    name = "HT7945"
    strings = 8
    set_volts = 480.0
    current_range = (0.015, 0.030)

    max_supply = 26.0
    starts_at = 3.8
    lockout_below = starts_at - 0.085
    forgets_below = 2.0  # assumed: after a mere lockout, the chip carries on as it was

    enable_level = 1
    floats_on = True
    start_up_time = 0.005  # assumed
    shutdown_time = 0.0  # assumed

    frequency_range = (100, 20_000)
    min_duty = 0.01  # both limits are assumed from the one figure given: 1 % at 2 kHz
    min_pulse = 5e-6

    headroom = 0.8
    open_below = 0.4
    short_above = 5.6
    ovp_volts = 32.0  # assumed: the board's divider sets it

    shuts_down_at = 140.0
    cooled_at = 90.0

    latching = ()
    stopping = (OVER_VOLTAGE, OVER_TEMPERATURE, OUTPUT_SHORT)
    cleared_by_enable = ()


class HT7945Model(BacklightModel):
    """An HT7945. `pwm` is its DIM pin."""

    _facts = _HT7945

    def __init__(self, clock: "Clock", set_ohms: float = 24_000, **options: "Any") -> None:
        super().__init__(clock, set_ohms, **options)
        self._update()
