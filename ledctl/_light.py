"""Getting a duty to a light, so that an off always wins.

Every light counts its orders to go dark, before it obeys them. Whoever is going to light it takes a
mark of that count, and looks at the count again after each write. If it has moved, the write may
have undone an off, and is taken back. There is no lock, because a callback could not wait for one.
"""

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


class Light:
    """One light, and the `duty` that it is about to get. A group's `Mixer` has the same methods."""

    def __init__(self, device: "Any") -> None:
        self.device = self._light = device
        if not (hasattr(device, "off_count") and hasattr(device, "minimum_duty_cycle")):
            from ledctl.pwm import PWMLight

            self._light = PWMLight(device)
        self.duty = 0
        self.sent = self.read()  # the last duty, even if an off has overruled it
        self._own_offs = 0  # a fade or a mix may write 0, which is no order to end a fade
        self._held_mark: int | None = None  # while it does: the light may not have counted yet
        self.order_mark = self.mark()  # of the last `order()`

    def read(self) -> int:
        duty: int = self._light.duty_cycle
        return duty

    def minimum(self) -> int:
        """The duty below which it gets no dimmer, short of dark."""
        duty: int = self._light.minimum_duty_cycle
        return duty

    def mark(self) -> int:
        mark: int = self._light.off_count - self._own_offs
        return mark if self._held_mark is None else self._held_mark

    def was_switched_off(self, mark: int) -> bool:
        return self.mark() != mark

    def count_off(self) -> None:
        self._own_offs -= 1

    def order(self, duty: int) -> None:
        """A new duty, which overrules every earlier off. 0 is an off, and ends any fade."""
        if duty:
            self.order_mark = self.mark()
        else:
            self.count_off()
        self.duty = duty
        self.send(self.order_mark if duty else None)

    def send(self, mark: "int | None") -> bool:
        """Write `duty`, but not over an off that has come since the mark. None is an off."""
        light = self._light
        duty = 0 if mark is None else self.duty
        if not duty:
            if mark is None or self.sent or self.read():
                self._darken()
        elif light.off_count - self._own_offs == mark:
            light.duty_cycle = duty
            # Someone else's light counts as off because it reads 0, and then it needs no more.
            if light.off_count - self._own_offs != mark and (light is self.device or self.read()):
                self._darken()
        self.sent = duty
        return True

    def _darken(self) -> None:
        self._held_mark = self.mark()
        try:
            self._light.duty_cycle = 0
        finally:
            self._own_offs += 1
            self._held_mark = None


class Composite:
    """A light that is made of lights, and so brings its own `Mixer`."""

    _lamp: "Any"


def lamp_of(light: object) -> "Any":
    """A `Light`, or a group's `Mixer`."""
    return light._lamp if isinstance(light, Composite) else Light(light)


_platform.tidy_heap()
