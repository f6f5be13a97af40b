"""Perceived brightness and timed fades, for anything with a `duty_cycle`."""

import time

from micropython import const

from ledctl import _platform
from ledctl.curve import brightness_of, duty_for

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

_LONGEST_FADE = const(3 * 24 * 3600)  # seconds; half the period of the ticks
_LONGEST_LAG_MS = const(20)
_STEP = 0.01  # seconds between the steps of a fade that is waited for

# A fade moves evenly along (L* + 16) / 116, whose cube is the light. With 15 bits for that
# position, every product fits a small int.
_TOP = const(32767)
_DARK = const(4520)  # L* = 0
_CUBE_FROM = const(6780)  # L* = 8


def _position(duty: int) -> int:
    return _DARK + round(brightness_of(duty) * (_TOP - _DARK))


def _duty_at(position: int) -> int:
    if position < _CUBE_FROM:
        return (position - _DARK) * 263 >> 10
    return (position * position >> 15) * position >> 14


class Fader:
    """Fades a light: a backlight, an LT3966 channel, a `pwmio.PWMOut` or a `machine.PWM`."""

    def __init__(self, light: object) -> None:
        if not (hasattr(light, "duty_u16") or hasattr(light, "duty_cycle")):
            from ledctl._explain import not_a_pwm

            raise not_a_pwm(light)
        self._light = light
        self._fading = False
        self._stale: int | None = None

    @property
    def brightness(self) -> float:
        """The light's perceived lightness, 0 to 1. Setting it ends a fade."""
        return brightness_of(self._read())

    @brightness.setter
    def brightness(self, value: float) -> None:
        duty = duty_for(value)
        self._fading = False
        self._jump(duty)

    @property
    def fading(self) -> bool:
        return self._fading

    def start(self, brightness: float, seconds: float) -> None:
        """Begin a fade from wherever the light is now. `update()` moves it on."""
        target = duty_for(brightness)
        if type(seconds) not in (int, float) or not 0 <= seconds <= _LONGEST_FADE:
            from ledctl._explain import as_number

            seconds = as_number("seconds", seconds, _LONGEST_FADE)
        self._duty: int = self._read()
        self._target = target
        self._from = _position(self._duty)
        self._distance = _position(target) - self._from
        self._length_ms = round(seconds * 1000)
        self._shift = 0  # cuts the time down to 15 bits as well
        while self._length_ms >> self._shift > _TOP:
            self._shift += 1
        self._began = _platform.ticks_ms()
        self._fading = True

    def update(self) -> bool:
        """Set the light to where the fade should be by now. False once it has ended."""
        if not self._fading:
            return False
        elapsed = _platform.ms_since(self._began)
        if elapsed >= self._length_ms:
            self._jump(self._target)
            self._fading = False
            return False
        moved = self._distance * (elapsed >> self._shift) // (self._length_ms >> self._shift)
        duty = _duty_at(self._from + moved)
        # The integer curve is a few counts off, which must not turn the fade back or past its end.
        if moved and (self._duty < duty < self._target or self._target < duty < self._duty):
            _platform.duty(self._light, duty)
            self._duty = duty
        return True

    def stop(self) -> None:
        """End a fade where it is."""
        self._fading = False

    def fade(
        self, brightness: float, seconds: float, idle: "Callable[[], object] | None" = None
    ) -> None:
        """Fade, and return when it is over. `idle` is called between steps, as for a watchdog."""
        self.start(brightness, seconds)
        while self.update():
            if idle:
                idle()
            time.sleep(_STEP)

    async def wait(self) -> None:
        """Under asyncio, move the fade on until it is over."""
        import asyncio

        while self.update():
            await asyncio.sleep(_STEP)

    def _jump(self, duty: int) -> None:
        before = _platform.duty(self._light)
        _platform.duty(self._light, duty)
        self._stale = before if _platform.duty(self._light) == before else None
        self._jumped_to = duty
        self._jumped_at = _platform.ticks_ms()

    def _read(self) -> int:
        """The light's duty. An ESP32 goes on showing the old one until its next period."""
        duty: int = _platform.duty(self._light)
        lagging = duty == self._stale and _platform.ms_since(self._jumped_at) < _LONGEST_LAG_MS
        return self._jumped_to if lagging else duty
