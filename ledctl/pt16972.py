"""The PT16972: four strings of 10 to 100 mA."""

from ledctl import _pins
from ledctl._backlight import Backlight

LED_FAULT = "open or shorted string"
CHIP_FAULT = "over-voltage or over-temperature"


class PT16972(Backlight):
    """A PT16972. Its enable is active low, and turns it on when it floats.

    :param led_fault: the pin on /FLT1
    :param chip_fault: the pin on /FLT2
    :param strings: 4, or 3 if LED4 is not used. Two strings on joined pins count as 4
    :param three_strings: the pin on SET, unless the board straps it
    """

    _ENABLE_LEVEL = False
    _HERTZ = (1, 500_000)  # none is given; above this, the smallest pulse is the whole period
    _PULSE = (2e-6, 0, 0)
    _CURRENT = (18, 0.01, 0.1)
    _START_MS = (20, 250)  # assumed: the soft-start capacitor sets it, and 1 uF takes 240 ms
    _OFF_MS = 10  # assumed
    _FAULTS = (LED_FAULT, CHIP_FAULT)
    _NEED_POWER_CYCLE = _FAULTS  # an enable pulse ends an over-voltage by the text, not the table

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
        enable_inverted: bool = False,
        start_up_time: "float | None" = None,
        timer_steps: "int | None" = None,
        minimum_duty_cycle: "int | None" = None,
    ) -> None:
        if strings not in (3, 4):
            from ledctl import _explain

            raise _explain.bad_strings(strings)
        strap = _pins.as_pin(three_strings, True)
        super().__init__(
            pwm,
            enable,
            (led_fault, chip_fault),
            set_ohms=set_ohms,
            power=power,
            power_inverted=power_inverted,
            enable_inverted=enable_inverted,
            start_up_time=start_up_time,
            timer_steps=timer_steps,
            minimum_duty_cycle=minimum_duty_cycle,
        )
        self.strings = strings
        _pins.drive(strap, strings == 3)  # before any light, or LED4 counts as open

    def has_fault(self, name: str) -> bool:
        """Whether `LED_FAULT` or `CHIP_FAULT` shows, for a board that wires only one of them."""
        found, unwatched = self._pins.faults()
        if name in unwatched or name not in self._FAULTS:
            from ledctl import _explain

            raise _explain.faults_unknown(type(self).__name__, [name], self._FAULTS)
        return name in found
