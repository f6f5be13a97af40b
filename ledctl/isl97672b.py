"""The ISL97672B: six strings of up to 50 mA."""

from ledctl._backlight import Backlight

FLAG = "string fault, over-voltage, output short or over-temperature"


class ISL97672B(Backlight):
    """An ISL97672B. Its enable must not float, so the board needs a pull-down on it.

    :param flag: the pin on /FLAG, which latches until `reset()`
    """

    _HERTZ = (200, 30_000)
    _PULSE = (400e-9, 0)
    _ROUNDING = 0.5  # the nearest count still meets the chip's limit of 350 ns
    _CURRENT = (410.5, 0, 0.05)
    _START_MS = 10  # soft start takes 8 ms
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
    ) -> None:
        super().__init__(pwm, enable, (flag,), set_ohms, power, power_inverted)
