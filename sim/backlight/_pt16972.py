"""Princeton Technology PT16972: four strings, an active-low enable and two fault pins."""

from sim.backlight._facts import OPEN, OUTPUT_SHORT, OVER_TEMPERATURE, OVER_VOLTAGE, SHORT, Facts
from sim.backlight._model import BacklightModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.clock import Clock
    from sim.wire import Wire


class _PT16972(Facts):
    name = "PT16972"
    strings = 4
    set_volts = 1.2 * 15
    current_range = (0.010, 0.100)

    max_supply = 36.0
    starts_at = 4.2
    lockout_below = forgets_below = starts_at  # assumed: no hysteresis is given

    enable_level = 0
    floats_on = True
    start_up_time = 1.2 * 10e-9 / 5e-6  # 5 µA charges an assumed 10 nF on SST to 1.2 V
    shutdown_time = 10e-6  # assumed

    min_pulse = 2e-6

    headroom = 1.0
    open_below = 0.2
    short_above = 3.0
    ovp_volts = 34.0  # assumed: the board's divider sets it
    open_search_share = 0.92

    shuts_down_at = 150.0
    cooled_at = 130.0

    latching = (OVER_VOLTAGE,)
    stopping = (OVER_VOLTAGE, OVER_TEMPERATURE, OUTPUT_SHORT)
    cleared_by_enable = (OVER_VOLTAGE,)  # by the text; the summary table lists only power


class PT16972Model(BacklightModel):
    """A PT16972. `led_fault` is /FLT1, `chip_fault` is /FLT2 and `three_strings` is SET."""

    _facts = _PT16972

    def __init__(
        self,
        clock: "Clock",
        set_ohms: float = 900,
        *,
        led_fault: "Wire | None" = None,
        chip_fault: "Wire | None" = None,
        three_strings: "Wire | None" = None,
        **options: "Any",
    ) -> None:
        super().__init__(clock, set_ohms, **options)
        self.led_fault = self._wire(led_fault, "led_fault")
        self.chip_fault = self._wire(chip_fault, "chip_fault")
        self.three_strings = self._wire(three_strings, "three_strings")
        self.three_strings.watch(self._update)
        self._update()

    def _strings_used(self) -> int:
        return 3 if self.three_strings.level else 4

    def _drive_pins(self) -> None:
        # An owner for each pin, since a board may tie the two together.
        self.led_fault.drive((self, 1), self._open_drain(OPEN, SHORT))
        self.chip_fault.drive((self, 2), self._open_drain(OVER_VOLTAGE, OVER_TEMPERATURE))

    def _open_drain(self, *faults: str) -> "int | None":
        # Assumed: standby releases the pins, though it does not forget a lost string.
        return 0 if self._state.active and self._faults.intersection(faults) else None
