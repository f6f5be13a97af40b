"""One fade: where it leaves from, where it goes, and where it should be by now."""

from micropython import const

from ledctl import _platform
from ledctl._light import Light
from ledctl.curve import brightness_of, duty_for

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ledctl._crossfade import Crossfade
    from ledctl._mix import Mix, Shares

_JITTER = 0.02  # of a knob: a target this near to the last is the same fade
_LONGEST_HEAD_START_MS = const(100)

# A fade moves evenly along (L* + 16) / 116, whose cube is the light. With 15 bits for that
# position, every product fits a small int.
_TOP = const(32767)
_DARK = const(4520)  # L* = 0
_CUBE_FROM = const(6780)  # L* = 8


def _position(brightness: float) -> int:
    return _DARK + round(brightness * (_TOP - _DARK))


class Course:
    """The lamp is a `Light` or a group's `Mixer`, and the mark is one that it has given."""

    def __init__(self, lamp: "Any", mark: "Any") -> None:
        self._lamp = lamp
        self.mark = mark
        self.running = False
        self.duty = -1  # of the last step, once it is plotted
        self._target = 0
        self._origin = self._end = 0.0  # as brightness, within the range that the light has
        self._from = self._distance = 0  # the same as positions
        self._began = self._length_ms = self._shift = 0
        self._elapsed_ms = -1  # at the last step, if there has been one
        self._asked: tuple[float, ...] = ()  # the brightness and mix that began the fade
        self._crossfade: Crossfade | None = None
        self._from_dark = self._unsent = self._arrived = False

    def plot(
        self, last: "Course", brightness: float, length_ms: int, shares: "Shares | None"
    ) -> None:
        """From the light as it is, and from the last course, if that was still under way."""
        lamp = self._lamp
        duty = lamp.read()
        self._target = duty_for(brightness)
        self._length_ms = length_ms
        while length_ms >> self._shift > _TOP:  # cuts the time down to 15 bits as well
            self._shift += 1
        under_way = last._is_under_way(duty, self._target)
        if not isinstance(lamp, Light):
            if duty and not self._target:
                lamp.leave_dark(self.mark)
            self._crossfade = lamp.begin_fade(shares, last._crossfade if under_way else None)
        self._asked = (brightness,) + (self._crossfade.target.shares if self._crossfade else ())
        self._began = _platform.ticks_ms()
        self._from_dark = not duty
        self._origin = -1
        if under_way and self._is_same_as(last):
            self._go_on_with(last)
            duty = last.duty
        elif under_way and last._elapsed_ms >= 0:
            self._turn_from(last, duty)
        self._fit_to_range(duty)
        self.duty = duty

    def advance(self) -> bool:
        """Move on to now. True if that is to be written."""
        if not self.running or self.duty < 0:
            return False
        # What is left of a group goes on to the dark, since ending would leave it lit.
        if self._lamp.was_switched_off(self.mark) and (self._target or not self._lamp.read()):
            self.running = False
            return False
        elapsed = self._elapsed_ms = _platform.ms_since(self._began)
        if elapsed >= self._length_ms:
            self._arrived = True
        elif elapsed:
            self._step(elapsed >> self._shift, self._length_ms >> self._shift)
        if not self._arrived:  # after a step too: a callback's last one may have overtaken it
            return self._unsent
        self.duty = self._target
        if self._crossfade:
            self._crossfade.arrive()
        return True

    def shown(self) -> None:
        self._unsent = False
        if self._arrived:
            self.running = False

    def abandon(self) -> None:
        """Nobody is moving it on, so the next fade must not try to make up its time."""
        self._asked, self._elapsed_ms = (), -1

    def _is_under_way(self, duty: int, next_target: int) -> bool:
        if not self.running or self.duty < 0:
            return False
        fades_out_still = not (self._target or next_target) and duty == self.duty
        return fades_out_still or not self._lamp.was_switched_off(self.mark)

    def _is_same_as(self, last: "Course") -> bool:
        if self._length_ms != last._length_ms or len(self._asked) != len(last._asked):
            return False
        return all(abs(new - old) <= _JITTER for new, old in zip(self._asked, last._asked))

    def _go_on_with(self, last: "Course") -> None:
        self._asked, self._origin, self._from_dark = last._asked, last._origin, last._from_dark
        self._began, self._elapsed_ms = last._began, last._elapsed_ms
        if self._crossfade and last._crossfade:
            self._crossfade.carry_on(last._crossfade, 0, 0)

    def _turn_from(self, last: "Course", duty: int) -> None:
        """A loop that changes course on every pass must lose nothing, or it would stand still:
        neither the time since its last step, nor a move that was too small to show.
        """
        unused_ms = _platform.ms_since(last._began) - last._elapsed_ms
        self._began -= min(unused_ms, _LONGEST_HEAD_START_MS)
        if duty == last.duty and last._elapsed_ms < last._length_ms:
            done = last._elapsed_ms / last._length_ms
            self._origin = last._origin + (last._end - last._origin) * done
            if self._crossfade and last._crossfade:
                self._crossfade.carry_on(last._crossfade, done, duty_for(self._origin))

    def _fit_to_range(self, duty: int) -> None:
        """Spend no time below the smallest pulse or above a limit, of the mix at either end."""
        crossfade = self._crossfade
        if crossfade:
            crossfade.skip_the_dark(self._from_dark, not self._target)
        lowest, highest = self._span(crossfade.origin if crossfade else None)
        if self._origin < 0:
            self._origin = brightness_of(max(duty, lowest))
        self._origin = max(0, min(self._origin, brightness_of(highest)))
        lowest, highest = self._span(crossfade.end if crossfade else None)
        end = min(max(self._target, lowest), highest)
        self._end = brightness_of(end)
        self._from = _position(self._origin)
        self._distance = _position(self._end) - self._from
        if crossfade:
            crossfade.lay(duty_for(self._origin), end)

    def _span(self, mix: "Mix | None") -> "tuple[int, int]":
        if isinstance(self._lamp, Light):
            return self._lamp.minimum(), 0xFFFF
        mix = mix or self._lamp.mix()
        return self._lamp.minimum(mix), mix.highest

    def _step(self, elapsed: int, length: int) -> None:
        duty = self._from + self._distance * elapsed // length
        if duty < _CUBE_FROM:
            duty = (duty - _DARK) * 263 >> 10
        else:
            duty = (duty * duty >> 15) * duty >> 14
        if self._crossfade and self._crossfade.move(duty, (elapsed << 15) // length):
            self.duty, self._unsent = self._crossfade.duty, True
        # The integer curve is a few counts off, which must not turn the fade back or past its end.
        elif self.duty < self._target:
            duty = duty if duty < self._target else self._target
            if duty > self.duty:
                self.duty, self._unsent = duty, True
        else:
            duty = duty if duty > self._target else self._target or 1
            if duty < self.duty:
                self.duty, self._unsent = duty, True


_platform.tidy_heap()
