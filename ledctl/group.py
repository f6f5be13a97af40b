"""Several lights as one lamp, which keeps its colour as it dims."""

from micropython import const

from ledctl._light import Compound, Light, hold
from ledctl._mix import Mix

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from contextlib import AbstractContextManager


class Group(Compound):
    """Any lights: LT3966 channels, backlights, PWMs and other groups.

    Making one changes no light. It starts at the duty of the dimmest, with a mix of all 1.
    """

    def __init__(self, lights: "Iterable[object]") -> None:
        if hasattr(lights, "duty_cycle") or hasattr(lights, "duty_u16"):
            raise TypeError("a Group takes a list of lights, not one light")
        self._members = [hold(light) for light in lights]
        if not self._members:
            raise ValueError("a Group needs at least one light")
        self._parts = [part for member in self._members for part in member.parts()]
        self._chips = _by_chip(self._parts)
        self._mix = Mix(len(self._members))
        self._duty = min([member.read() for member in self._members])
        self._watch()

    @property
    def duty_cycle(self) -> int:
        """0 to 65535, of which each light gets its share. 0 once all are switched off elsewhere."""
        if self._lost_a_light() and self._is_dark():
            self._duty = 0
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or not 0 <= value <= 0xFFFF:
            from ledctl._explain import as_duty

            value = as_duty(value)
        self._plan(value)
        self._send(0)

    @property
    def mix(self) -> "tuple[float, ...]":
        """Each light's share of the duty, 0 to 1."""
        return self._mix.present()

    @mix.setter
    def mix(self, shares: "Iterable[float]") -> None:
        duty = self.duty_cycle
        self._mix.jump(self._mix.checked(shares))
        self.duty_cycle = duty

    @property
    def minimum_duty_cycle(self) -> int:
        """The duty at which the light with the largest share reaches its smallest pulse."""
        minimum = index = 0
        while index < len(self._members):
            if self._mix.is_largest(index):
                minimum = max(minimum, self._members[index].minimum())
            index += 1
        return max(self._mix.whole(minimum), 1)

    def deinit(self) -> None:
        """Go dark."""
        self.duty_cycle = 0

    def __enter__(self) -> "Group":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    # A step counts with `while`, because `for` makes a call frame too large for the stack.

    def _plan(self, duty: int) -> None:
        self._duty = duty
        index = 0
        while index < len(self._members):
            self._members[index].plan(duty and self._part(index))
            index += 1

    def _part(self, index: int) -> int:
        part = self._mix.part(index, self._duty)
        if self._mix.is_largest(index):
            return part or 1  # only a duty of 0 is dark
        # A light raises any duty to its smallest pulse. From half of that down, dark is nearer.
        return part if 2 * part >= self._members[index].minimum() else 0

    def _send(self, index: int) -> None:
        """To the chips from `index` on. One that fails must not keep the others lit."""
        try:
            while index < len(self._chips):
                index += 1
                self._chips[index - 1].send()
        finally:
            if index < len(self._chips):
                self._send(index)

    def _lost_a_light(self) -> bool:
        index = len(self._members)
        while index and not self._members[index - 1].was_switched_off():
            index -= 1
        return index > 0

    def _is_dark(self) -> bool:
        index = len(self._members)
        while index and not self._members[index - 1].read():
            index -= 1
        return index == 0

    def _watch(self) -> None:
        self._duty = self.duty_cycle  # while the members still remember
        for member in self._members:
            member.watch()

    def _hold(self) -> Light:
        return _Held(self, self._mix)


class _Held(Light):
    """A group in the hands of a fader, or of an outer group."""

    def __init__(self, group: Group, mix: Mix) -> None:
        super().__init__(group)
        self._group = group
        self.mix = mix

    def watch(self) -> None:
        self._group._watch()
        super().watch()

    def was_switched_off(self) -> bool:
        return (self._lit and not self._group._duty) or self._group._lost_a_light()

    def parts(self) -> "list[Light]":
        return self._group._parts

    def plan(self, duty: int) -> None:
        self._group._plan(duty)
        self._lit = duty > 0


class _Chip:
    """The lights that share a batch, or one light that has none."""

    def __init__(
        self, batch: "AbstractContextManager[object] | None", parts: "list[Light]"
    ) -> None:
        self._batch = batch
        self._parts = parts

    def send(self) -> None:
        if self._batch is None:
            self._send_parts()
        else:
            with self._batch:
                self._send_parts()

    def _send_parts(self) -> None:
        index = 0
        while index < len(self._parts):
            self._parts[index].send()
            index += 1


def _by_chip(parts: "list[Light]") -> "list[_Chip]":
    chips: list[tuple[AbstractContextManager[object] | None, list[Light]]] = []
    for part in parts:
        if sum(other.device is part.device for other in parts) > 1:
            raise ValueError("a light can be in a Group only once: " + repr(part.device))
        batch = part.device.batch() if hasattr(part.device, "batch") else None
        for known, siblings in chips:
            if batch is not None and batch is known:
                siblings.append(part)
                break
        else:
            chips.append((batch, [part]))
    return [_Chip(batch, siblings) for batch, siblings in chips]
