"""The ISL97672B: six strings of up to 50 mA."""

from micropython import const

from ledctl._backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ledctl._backlight import Options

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
        **options: "Unpack[Options]",
    ) -> None:
        super().__init__(pwm, enable, (flag,), **options)
