"""The HT7945: eight strings of 15 to 30 mA."""

from micropython import const

from ledctl._backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ledctl._backlight import Options


class HT7945(Backlight):
    """An HT7945. Its enable turns it on when it floats, and it has no fault output."""

    _HERTZ = (100, 20_000)
    _PULSE = (5e-6, 0.01, 0)  # given only as 1 % at 2 kHz; for other frequencies, assumed
    _CURRENT = (480, 0.015, 0.03)
    _START_MS = (20, 20)  # assumed
    _OFF_MS = 10  # assumed
    _NEED_POWER_CYCLE = ("open or shorted string",)

    def __init__(self, pwm: object, enable: object = None, **options: "Unpack[Options]") -> None:
        super().__init__(pwm, enable, **options)
