"""Perceived brightness and timed fades, for anything with a `duty_cycle`."""

import time

from micropython import const

from ledctl import _platform
from ledctl._light import hold
from ledctl.curve import brightness_of, duty_for

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterable

_LONGEST_FADE = const(3 * 24 * 3600)  # seconds; half the period of the ticks
_STEP = 0.01  # seconds between the steps of a fade that is waited for
_JITTER = 0.02  # of a knob: a target this near to the last is the same fade
_LONGEST_HEAD_START_MS = const(100)

# A fade moves evenly along (L* + 16) / 116, whose cube is the light. With 15 bits for that
# position, every product fits a small int.
_TOP = const(32767)
_DARK = const(4520)  # L* = 0
_CUBE_FROM = const(6780)  # L* = 8


def _position(brightness: float) -> int:
    return _DARK + round(brightness * (_TOP - _DARK))


def _duty_at(position: int) -> int:
    if position < _CUBE_FROM:
        return (position - _DARK) * 263 >> 10
    return (position * position >> 15) * position >> 14


def _number(name: str, value: float, highest: float) -> float:
    if type(value) in (int, float) and 0 <= value <= highest:
        return value
    from ledctl._explain import as_number

    return as_number(name, value, highest)


class Fader:
    """Fades a light: a backlight, an LT3966 channel, a `Group`, or a plain PWM."""

    def __init__(self, light: object) -> None:
        self._light = hold(light)
        self._fading = False
        self._duty = self._target = 0  # the fade's last step, and its end
        self._origin = self._end = 0.0  # as brightness, within the range that the light has
        self._from = self._distance = 0  # the same as positions
        self._began = self._head_start_ms = self._length_ms = self._shift = 0
        self._elapsed_ms = -1  # at the last update, if there has been one
        self._asked: tuple[float, ...] = ()  # the brightness and mix that began the fade
        self._mix = self._light.mix
        self._crossfading = False

    @property
    def brightness(self) -> float:
        """The light's perceived lightness, 0 to 1. Setting it ends a fade."""
        return brightness_of(self._light.read())

    @brightness.setter
    def brightness(self, value: float) -> None:
        duty = duty_for(value)
        self._fading = False
        self._light.write(duty)

    @property
    def fading(self) -> bool:
        return self._fading

    def brightness_for(self, knob: float) -> float:
        """Spread 0 to 1 over the range that the light has: 0 is dark, and just above is dimmest."""
        knob = _number("knob", knob, 1)
        return knob and 1 - (1 - knob) * (1 - brightness_of(self._light.minimum()))

    def start(
        self, brightness: float, seconds: float, *, mix: "Iterable[float] | None" = None
    ) -> None:
        """Begin a fade from wherever the light is now. `update()` moves it on.

        Asking again for the fade that is under way lets it go on. With `mix`, a group crossfades.
        """
        target = duty_for(brightness)
        length_ms = round(1000 * _number("seconds", seconds, _LONGEST_FADE))
        under_way = self._fading and not self._light.was_switched_off()
        shares = self._shares_for(mix, under_way)
        asked = (brightness,) + shares
        lowest = self._light.minimum()
        if not (under_way and length_ms == self._length_ms and self._is_asked_again(asked)):
            self._depart(lowest, length_ms, under_way)
            self._asked = asked
        self._target = target
        self._end = brightness_of(max(target, lowest))
        self._distance = _position(self._end) - self._from
        if self._mix:
            self._crossfading = shares != self._mix.present() or (under_way and self._crossfading)
            self._mix.aim(shares)
        self._fading = True

    def update(self) -> bool:
        """Set the light to where the fade should be by now. False once it has ended.

        It also ends if something else has switched the light off.
        """
        if not self._fading or self._light.was_switched_off():
            self._fading = False
            return False
        self._elapsed_ms = _platform.ms_since(self._began) + self._head_start_ms
        if self._elapsed_ms >= self._length_ms:
            if self._mix:
                self._mix.arrive()
            self._light.write(self._target)
            self._fading = False
        elif self._elapsed_ms:
            self._step(self._elapsed_ms >> self._shift, self._length_ms >> self._shift)
        return self._fading

    def stop(self) -> None:
        """End a fade where it is."""
        self._fading = False

    def fade(
        self,
        brightness: float,
        seconds: float,
        idle: "Callable[[], object] | None" = None,
        *,
        mix: "Iterable[float] | None" = None,
    ) -> None:
        """Fade, and return when it is over. `idle` is called between steps, as for a watchdog."""
        self._asked, self._elapsed_ms = (), -1  # a fresh fade, which takes all of its time
        self.start(brightness, seconds, mix=mix)
        while self.update():
            if idle:
                idle()
            time.sleep(_STEP)

    def wait(self) -> "Coroutine[object, object, None]":
        """Under asyncio, move the fade on until it is over."""
        from ledctl._wait import repeat

        return repeat(self.update, _STEP)

    def _shares_for(self, mix: "Iterable[float] | None", under_way: bool) -> "tuple[float, ...]":
        if not self._mix:
            if mix is not None:
                raise TypeError("only a Group has a mix to fade")
            return ()
        if mix is None:
            return self._mix.target() if under_way else self._mix.present()
        return self._mix.checked(mix)

    def _is_asked_again(self, asked: "tuple[float, ...]") -> bool:
        changes = [abs(new - old) for new, old in zip(asked, self._asked)]
        return bool(changes) and max(changes) <= _JITTER

    def _depart(self, lowest: int, length_ms: int, under_way: bool) -> None:
        """Start the clock, from where the light is."""
        self._light.watch()
        duty = self._light.read()
        origin = brightness_of(max(duty, lowest))
        head_start_ms = 0
        if under_way and self._elapsed_ms >= 0:
            # A loop that changes course on every pass must lose nothing, or it would stand still:
            # neither the time since its last step, nor a move that was too small to show.
            unused_ms = _platform.ms_since(self._began) + self._head_start_ms - self._elapsed_ms
            head_start_ms = min(unused_ms, _LONGEST_HEAD_START_MS)
            if duty == self._duty and self._elapsed_ms < self._length_ms:
                done = self._elapsed_ms / self._length_ms
                origin = self._origin + (self._end - self._origin) * done
        self._began = _platform.ticks_ms()
        self._head_start_ms = head_start_ms
        self._elapsed_ms = -1
        self._length_ms = length_ms
        self._shift = 0  # cuts the time down to 15 bits as well
        while length_ms >> self._shift > _TOP:
            self._shift += 1
        self._duty = duty
        self._origin = origin
        self._from = _position(origin)
        if self._mix:
            self._mix.depart()

    def _step(self, elapsed: int, length: int) -> None:
        duty = _duty_at(self._from + self._distance * elapsed // length)
        # The integer curve is a few counts off, which must not turn the fade back or past its end.
        if self._duty < self._target:
            duty = max(self._duty, min(duty, self._target))
        else:
            duty = min(self._duty, max(duty, self._target, 1))
        if self._mix and self._crossfading:
            self._mix.blend(min((elapsed << 14) // length, 0x3FFF))
        elif duty == self._duty:
            return
        self._light.write(duty)
        self._duty = duty
