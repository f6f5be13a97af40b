"""The PT16972: four strings of 10 to 100 mA."""

from ledctl import _platform
from ledctl._backlight import Backlight, load

LED_FAULT = "open or shorted string"
CHIP_FAULT = "over-voltage or over-temperature"


class PT16972(Backlight):
    """A PT16972. Its enable is active low, and turns it on when it floats.

    :param led_fault: the pin on /FLT1
    :param chip_fault: the pin on /FLT2
    :param strings: 4, or 3 if LED4 is not used
    :param three_strings: the pin on SET, unless the board straps it
    """

    _ENABLE_LEVEL = False
    _HERTZ = (1, 500_000)  # none is given; above this, the smallest pulse is the whole period
    _PULSE = (2e-6, 0)
    _CURRENT = (18, 0.01, 0.1)
    _START_MS = 20  # assumed; the soft-start capacitor sets it
    _OFF_MS = 10  # assumed
    _FAULTS = (LED_FAULT, CHIP_FAULT)
    _NEED_POWER_CYCLE = (LED_FAULT,)

    def __init__(
        self,
        pwm: object,
        enable: object = None,
        led_fault: object = None,
        chip_fault: object = None,
        *,
        strings: int = 4,
        three_strings: object = None,
        set_ohms: "float | None" = None,
        power: object = None,
        power_inverted: bool = False,
    ) -> None:
        if strings not in (3, 4):
            raise ValueError(f"strings must be 3 or 4, not {strings!r}")
        pins = (led_fault, chip_fault)
        super().__init__(pwm, enable, pins, set_ohms, power, power_inverted, strap=three_strings)
        self.strings = strings
        # Before any light, or LED4 counts as open.
        _platform.make_output(three_strings, strings == 3)

    def has_fault(self, name: str) -> bool:
        """Whether `LED_FAULT` or `CHIP_FAULT` shows, for a board that wires only one of them."""
        return bool(load("_faults").faults(self, name))
