"""Getting duties to the lights, so that an off always wins.

Every light counts its orders to go dark, before it obeys them. Whoever is going to light it takes a
mark of that count, and looks at the count again after each write. If it has moved, the write may
have undone an off, and is taken back. There is no lock, because a callback could not wait for one.
"""

from builtins import len  # MicroPython finds a global much sooner than a builtin

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from ledctl._crossfade import Crossfade
    from ledctl._mix import Mix, Shares

    Mark = list[int]  # the `offs()` of each output of a lamp

_NONE = const(-0x3FFFFFFF)  # a count that no light has


class Output:
    """One light, and the duty that it is about to get."""

    def __init__(self, device: "Any") -> None:
        self.device = self._light = device
        if not (hasattr(device, "off_count") and hasattr(device, "minimum_duty_cycle")):
            from ledctl.pwm import PWMLight

            self._light = PWMLight(device)
        self.duty = 0
        self._sent = self.read()
        self._own_offs = 0  # a fade or a mix may write 0, which is no order to end a fade
        self._offs_before = _NONE  # while it does, when the light may or may not have counted yet

    def read(self) -> int:
        duty: int = self._light.duty_cycle
        return duty

    def minimum(self) -> int:
        duty: int = self._light.minimum_duty_cycle
        return duty

    def offs(self) -> int:
        offs: int = self._light.off_count - self._own_offs
        return offs if self._offs_before == _NONE else self._offs_before

    def count_off(self) -> None:
        self._own_offs -= 1

    def should_be_lit(self) -> bool:
        return self._sent > 0

    def send(self, offs: "int | None") -> None:
        """Write `duty`, but not over an off that has come since the count was `offs`.

        With None it goes dark, whatever is planned.
        """
        light = self._light
        duty = 0 if offs is None else self.duty
        if not duty:
            if offs is None or self._sent or self.read():
                self._darken()
        elif light.off_count - self._own_offs == offs:
            light.duty_cycle = duty
            # Someone else's light counts as off because it reads 0, and then it needs no more.
            if light.off_count - self._own_offs != offs and (light is self.device or self.read()):
                self._darken()
        self._sent = duty

    def confirm_dark(self) -> None:
        """A channel's `deinit()` does just that. A backlight's would also put it into standby."""
        if hasattr(self._light, "deinit") and not hasattr(self._light, "reset"):
            self._light.deinit()

    def _darken(self) -> None:
        self._offs_before = self.offs()
        try:
            self._light.duty_cycle = 0
        finally:
            self._own_offs += 1
            self._offs_before = _NONE


class Lamp:
    """What a fader drives: one light here, and the lights of a group in a subclass.

    `plan()` works out each light's duty, and `send()` writes them. If another caller has done the
    same meanwhile, `send()` says so, and both must be done again.
    """

    _inner: "Sequence[Lamp]" = ()  # the groups within a group

    def __init__(self, outputs: "list[Output]") -> None:
        self.outputs = outputs
        self.duty = 0
        self.order_mark = self.mark()  # of the last `order()`
        self._undisturbed = False

    def read(self) -> int:
        return self.outputs[0].read()

    def minimum(self) -> int:
        """The duty below which it gets no dimmer, short of dark."""
        return self.outputs[0].minimum()

    def span(self, mix: "Mix | None") -> "tuple[int, int]":
        """The duties beyond which it gets no dimmer and no brighter."""
        return self.minimum(), 0xFFFF

    def mark(self) -> "Mark":
        return [output.offs() for output in self.outputs]

    def was_switched_off(self, mark: "Mark") -> bool:
        """Whether any of its lights has been, since the mark."""
        outputs = self.outputs
        index = len(outputs)
        while index:
            index -= 1
            if outputs[index].offs() != mark[index]:
                return True
        return False

    def leave_dark(self, mark: "Mark") -> None:
        """Spoil the mark for the lights that something else has already switched off."""
        for index, output in enumerate(self.outputs):
            if output.should_be_lit() and not output.read():
                mark[index] = _NONE

    def order(self, duty: int) -> None:
        """A new duty, which overrules every earlier off. 0 is an off, and ends any fade."""
        if duty:
            self.duty = duty
            self._renew_mark()
        else:
            self.count_off()
            self.duty = 0
        self._carry_out(self.order_mark if duty else None)

    def count_off(self) -> None:
        self.outputs[0].count_off()

    def plan(self) -> None:
        self._undisturbed = True
        self.outputs[0].duty = self.duty

    def send(self, mark: "Mark | None") -> bool:
        """False if it was disturbed. With no mark, every light goes dark, whatever is planned."""
        self.outputs[0].send(None if mark is None else mark[0])
        return self._finish()

    # One light has no mix to fade.

    def checked_mix(self, mix: "Iterable[float]") -> "Shares":
        raise TypeError("only a Group has a mix to fade")

    def begin_fade(self, shares: "Shares | None", last: "Crossfade | None") -> "Crossfade | None":
        return None

    def _renew_mark(self) -> None:
        """In place, and again if an off comes halfway, which would leave some lights out."""
        for _ in range(3):
            for index in range(len(self.outputs)):
                self.order_mark[index] = self.outputs[index].offs()
            if len(self.outputs) == 1 or not self.was_switched_off(self.order_mark):
                return

    def _carry_out(self, mark: "Mark | None") -> None:
        self.plan()
        while not self.send(mark):
            mark = self.order_mark
            self.plan()

    def _finish(self) -> bool:
        undisturbed, self._undisturbed = self._undisturbed, False
        index = len(self._inner)
        while index:
            index -= 1
            undisturbed = self._inner[index]._finish() and undisturbed
        return undisturbed


class Composite:
    """A light that is made of lights, and so brings a `Lamp` of its own."""

    _lamp: Lamp


def lamp_of(light: object) -> Lamp:
    return light._lamp if isinstance(light, Composite) else Lamp([Output(light)])
