"""The ISL97672B: six strings of up to 50 mA."""

from ledctl._backlight import Backlight

FLAG = "string fault, over-voltage, output short or over-temperature"


class ISL97672B(Backlight):
    """An ISL97672B. Its enable must not float, so the board needs a pull-down on it.

    :param flag: the pin on /FLAG, which latches until `reset()`
    """

    _HERTZ = (200, 30_000)
    _PULSE = (350e-9, 0, 400e-9)  # the last is the datasheet's 0.8 % at 20 kHz
    _CURRENT = (410.5, 0, 0.05)
    _START_MS = (10, 10)  # soft start takes 8 ms
    _OFF_MS = 1  # 30 us typical
    _FAULTS = (FLAG,)

    def __init__(
        self,
        pwm: object,
        enable: object = None,
        flag: object = None,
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
            (flag,),
            set_ohms=set_ohms,
            power=power,
            power_inverted=power_inverted,
            enable_inverted=enable_inverted,
            start_up_time=start_up_time,
            timer_steps=timer_steps,
            minimum_duty_cycle=minimum_duty_cycle,
        )
