"""Making sure that a small duty survives a timer with few bits."""

import time

from ledctl import _platform

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ledctl._backlight import Backlight

_COARSEST = 1024  # one step of a 6-bit timer


def extend(light: "Backlight", duty: int) -> None:
    """Raise the duty that was just written, until it reads back as a pulse that is long enough."""
    more = 0
    while more <= _COARSEST:
        tried = min(duty + more, 0xFFFF)
        _platform.duty(light._pwm, tried)
        time.sleep(1 / light._hertz + 0.002)  # an ESP32 shows a new duty only in its next period
        if (_platform.duty(light._pwm) or 0) >= light._pulse:
            light._proven = tried
            if more:
                light._minimum = tried
            return
        more = 2 * more or 1
    light._proven = 0  # no timer is that coarse, so the read-back means nothing
    _platform.duty(light._pwm, duty)
