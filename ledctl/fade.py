"""Perceived brightness and timed fades, for anything with a `duty_cycle`."""

import time

from micropython import const

from ledctl import _platform
from ledctl._course import Course
from ledctl._light import Light, lamp_of
from ledctl.curve import brightness_of, duty_for

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterable
    from typing import Any

_LONGEST_FADE = const(3 * 24 * 3600)  # seconds; half the period of the ticks
_STEP = 0.01  # seconds between the steps of a fade that is waited for


def _number(name: str, value: float, highest: float) -> float:
    if type(value) in (int, float) and 0 <= value <= highest:
        return value
    from ledctl._arguments import as_number

    return as_number(name, value, highest)


class Fader:
    """Fades a light: a backlight, an LT3966 channel, a `Group`, or a plain PWM.

    Callbacks and threads may share one. Each order takes the place of `_course` in one assignment,
    and a write that finds another course there afterwards is done again.
    """

    def __init__(self, light: object) -> None:
        self._lamp = lamp_of(light)
        # The course of a brightness that was set. It is made now, so that an off needs no heap.
        self._course = self._at_rest = Course(self._lamp, None)

    @property
    def brightness(self) -> float:
        """The light's perceived lightness, 0 to 1. Setting it ends a fade."""
        return brightness_of(self._lamp.read())

    @brightness.setter
    def brightness(self, value: float) -> None:
        duty = self._at_rest.duty = duty_for(value)
        self._course = self._at_rest
        self._lamp.order(duty)
        if self._course is not self._at_rest or duty != self._at_rest.duty:
            self._show()

    @property
    def fading(self) -> bool:
        return self._course.running

    def brightness_for(self, knob: float) -> float:
        """Spread 0 to 1 over the range that the light has: 0 is dark, and just above is dimmest."""
        knob = _number("knob", knob, 1)
        return knob and 1 - (1 - knob) * (1 - brightness_of(self._lamp.minimum()))

    def start(
        self, brightness: float, seconds: float, *, mix: "Iterable[float] | None" = None
    ) -> None:
        """Begin a fade from wherever the light is now. `update()` moves it on.

        Asking again for the fade that is under way lets it go on. With `mix`, a group crossfades.
        """
        self._start(self._lamp.mark(), brightness, seconds, mix, False)

    def update(self) -> bool:
        """Set the light to where the fade should be by now. False once it has ended.

        It also ends if something else has switched the light off.
        """
        course = self._course
        if course.advance():
            self._show()
            course.shown()
        return self._course.running

    def stop(self) -> None:
        """End a fade where it is."""
        self._course.running = False

    def fade(
        self,
        brightness: float,
        seconds: float,
        idle: "Callable[[], object] | None" = None,
        *,
        mix: "Iterable[float] | None" = None,
    ) -> None:
        """Fade, and return when it is over. `idle` is called between steps, as for a watchdog."""
        mark = self._lamp.mark()
        if idle and not callable(idle):
            from ledctl._arguments import not_a_function

            raise not_a_function(idle)
        self._start(mark, brightness, seconds, mix, True)
        try:
            while self.update():
                if idle:
                    idle()
                time.sleep(_STEP)
        finally:
            self._course.abandon()

    def wait(self) -> "Coroutine[object, object, None]":
        """Under asyncio, move the fade on until it is over."""
        from ledctl._wait import repeat

        return repeat(self.update, _STEP, lambda: self._course.abandon())

    def _start(
        self,
        mark: "Any",
        brightness: float,
        seconds: float,
        mix: "Iterable[float] | None",
        afresh: bool,
    ) -> None:
        """The mark is taken before all else, so that any off from then on ends the fade."""
        brightness = _number("brightness", brightness, 1)
        length_ms = round(1000 * _number("seconds", seconds, _LONGEST_FADE))
        if mix is not None and isinstance(self._lamp, Light):
            raise TypeError("only a Group has a mix to fade")
        shares = None if mix is None else self._lamp.checked_mix(mix)
        if afresh:
            self._course.abandon()
        course = Course(self._lamp, mark)
        course.running = True  # but it holds the light still until it is plotted
        try:
            last, self._course = self._course, course
            course.plot(last, brightness, length_ms, shares)
        except BaseException:
            course.running = False
            raise

    def _show(self) -> None:
        lamp = self._lamp
        while True:
            course = self._course
            duty = course.duty
            if duty < 0:  # another thread is plotting it, from the light as it is
                return
            lamp.duty = duty
            whole = lamp.send(lamp.order_mark if course is self._at_rest else course.mark)
            if whole and course is self._course and duty == course.duty:
                return


_platform.tidy_heap()
_platform.compile_ahead("_arguments", "pwm")
