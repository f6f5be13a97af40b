"""The PT4112. ITS FAULT PIN SWINGS UP TO VIN, AS MUCH AS 25 V: NEVER WIRE IT TO A GPIO.

Six strings of 15 to 25 mA.
"""

from ledctl._backlight import Backlight, flag

FAULT = "over-current, output short or over-temperature"


class PT4112(Backlight):
    """The Fault pin swings up to VIN, as much as 25 V, and destroys a GPIO: use a level shifter.

    Fault sits at VIN while the chip is stopped, and about 8 V lower while it runs. An open
    string does not show on it; the other strings then carry 20 % more.

    :param fault: the pin on the level shifter's output
    :param fault_inverted: true if that output is low while Fault is at VIN
    """

    _HERTZ = (100, 1000)
    _PULSE = (0, 0.01, 0)
    _CURRENT = (1240, 0.015, 0.025)
    _START_MS = (50, 50)  # 32 ms typical
    _OFF_MS = 50  # 32 ms typical
    _FAULTS = (FAULT,)

    def __init__(
        self,
        pwm: object,
        enable: object = None,
        fault: object = None,
        *,
        fault_inverted: bool = True,
        set_ohms: "float | None" = None,
        power: object = None,
        power_inverted: bool = False,
        enable_inverted: bool = False,
        start_up_time: "float | None" = None,
        timer_steps: "int | None" = None,
        minimum_duty_cycle: "int | None" = None,
    ) -> None:
        level = not flag("fault_inverted", fault_inverted)
        # A shifter conducts while the chip runs, so the pull supplies the level of a fault.
        super().__init__(
            pwm,
            enable,
            (fault,),
            level,
            level,
            set_ohms=set_ohms,
            power=power,
            power_inverted=power_inverted,
            enable_inverted=enable_inverted,
            start_up_time=start_up_time,
            timer_steps=timer_steps,
            minimum_duty_cycle=minimum_duty_cycle,
        )
