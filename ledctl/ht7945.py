"""The HT7945: eight strings of 15 to 30 mA."""

from ledctl._backlight import Backlight


class HT7945(Backlight):
    """An HT7945. Its enable turns it on when it floats, and it has no fault output."""

    _HERTZ = (100, 20_000)
    _PULSE = (5e-6, 0.01, 0)  # given only as 1 % at 2 kHz; for other frequencies, assumed
    _CURRENT = (480, 0.015, 0.03)
    _START_MS = (20, 20)  # assumed
    _OFF_MS = 10  # assumed
    _NEED_POWER_CYCLE = ("open or shorted string",)

    def __init__(
        self,
        pwm: object,
        enable: object = None,
        *,
        set_ohms: "float | None" = None,
        power: object = None,
        power_inverted: bool = False,
        enable_inverted: bool = False,
        start_up_time: "float | None" = None,
        timer_steps: "int | None" = None,
        minimum_duty_cycle: "int | None" = None,
    ) -> None:
        super().__init__(
            pwm,
            enable,
            set_ohms=set_ohms,
            power=power,
            power_inverted=power_inverted,
            enable_inverted=enable_inverted,
            start_up_time=start_up_time,
            timer_steps=timer_steps,
            minimum_duty_cycle=minimum_duty_cycle,
        )
