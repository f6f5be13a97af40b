"""The lights of a group: who gets what, and in which batch."""

from builtins import len  # MicroPython finds a global much sooner than a builtin

from micropython import const

from ledctl import _platform
from ledctl._mix import Mix

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from ledctl._crossfade import Crossfade
    from ledctl._light import Light
    from ledctl._mix import Members, Shares

    Mark = list[int]  # that of each light

_SPOILED = const(-0x3FFFFFFF)  # a mark that no light has

# A step mostly counts with `while`, because `for` soon makes a call frame too large for the stack.


class Mixer:
    """Its members are lights and inner groups. `lights` has those of the inner groups too.

    To a fader it looks like one `Light`.
    """

    def __init__(self, members: "Members", limit: "float | None", adopt: bool) -> None:
        self._members = members
        self._mixers = [self]  # and those within it, each before its own members
        self.lights: list[Light] = []
        sizes, duties = [], []
        for member in members:
            if isinstance(member, Mixer):
                self._mixers += member._mixers
            some = member.lights if isinstance(member, Mixer) else [member]
            self.lights += some
            sizes.append(len(some))
            duties.append(member.read())
        self._first_chip = _by_chip(self.lights)
        self._is_limited = limit is not None
        self._floors = [1] * len(members)  # for each member, the lowest part that is not dark
        self._undisturbed = False  # set as a job begins, and cleared by any other that breaks in
        self.off_count = 0
        self.order_mark = self.mark()  # of the last `order()`
        self.duty = whole = max(duties) if adopt else min(duties)
        shares = [duty / whole if adopt and whole else 1 for duty in duties]
        self._slot: list[Mix | Crossfade] = [Mix(tuple(shares), limit, sizes)]

    def read(self) -> int:
        """0 once every light has been switched off elsewhere."""
        lost = 0
        index = len(self.lights)
        while index:
            index -= 1
            if self.lights[index].read():
                return self.duty
            lost |= self.lights[index].sent
        return 0 if lost else self.duty

    def minimum(self, mix: "Mix | None" = None) -> int:
        """The duty at which the light with the largest share reaches its smallest pulse."""
        mix = mix or self.mix()
        minimum = 0
        for index in range(len(self._members)):
            if mix.slopes[index] == mix.largest:
                minimum = max(minimum, self._members[index].minimum())
        share = (mix.largest or 0) >> 2 or 1  # 14 bits, to keep to small ints
        return max(1, min(((minimum << 14) + share - 1) // share, 0xFFFF))

    def mark(self) -> "Mark":
        return [light.mark() for light in self.lights]

    def was_switched_off(self, mark: "Mark") -> bool:
        """Whether any of its lights has been."""
        index = 0
        for light in self.lights:
            if light.mark() != mark[index]:
                return True
            index += 1  # enumerate() would allocate
        return False

    def count_off(self) -> None:
        self.off_count += 1
        for member in self._members:
            member.count_off()

    def order(self, duty: int) -> None:
        if duty:
            self.duty = duty
            self._renew_mark()
        else:
            self._undisturbed = False
            while not self._undisturbed:  # an order that comes halfway would keep some lights lit
                self._undisturbed = True
                self.count_off()
            self.duty = 0
        mark = self.order_mark if duty else None
        while not self.send(mark):
            mark = self.order_mark

    def send(self, mark: "Mark | None") -> bool:
        """False if another caller has done the same meanwhile, so that it must be done again."""
        self._plan()
        if self._first_chip.next:
            _send_to_all(self._first_chip, mark)
        else:
            self._first_chip.send(mark)
        undisturbed = True
        for mixer in self._mixers:
            undisturbed &= mixer._undisturbed
            mixer._undisturbed = False
        return undisturbed

    def mix(self) -> Mix:
        return self._slot[0].present()

    def set_shares(self, shares: "Shares") -> None:
        self._renew_mark()
        if self.duty and not self.read():
            self.order(0)
        self._slot = [self.mix().with_shares(shares)]
        while not self.send(self.order_mark):
            pass

    def checked_mix(self, mix: "Iterable[float]") -> "Shares":
        if type(mix) in (tuple, list) and len(mix) == len(self._members):  # type: ignore[arg-type]
            for share in mix:
                if not (type(share) in (int, float) and 0 <= share <= 1):
                    break
            else:
                return tuple(mix)
        from ledctl._arguments import as_shares

        return as_shares(mix, len(self._members))

    def leave_dark(self, mark: "Mark") -> None:
        """Spoil the mark for the lights that something else has already switched off."""
        for index, light in enumerate(self.lights):
            if light.sent and not light.read():
                mark[index] = _SPOILED

    def begin_fade(self, shares: "Shares | None", last: "Crossfade | None") -> "Crossfade | None":
        """With no shares, a crossfade that is under way goes on to its end."""
        self._undisturbed = False
        self._measure_floors()
        slot = self._slot
        if shares is not None:
            target = self.mix().with_shares(shares)
        elif last and last.slot is slot:
            target = last.target
        else:
            return None
        from ledctl._crossfade import Crossfade

        return Crossfade(slot, target)

    def _plan(self) -> None:
        for mixer in self._mixers:
            mixer._undisturbed = True
            mixer._slot[0].share_out(mixer.duty, mixer._members, mixer._floors)

    def _renew_mark(self) -> None:
        """In place, and again if an off comes halfway, which would leave some lights out."""
        for _ in range(3):
            for index in range(len(self.lights)):
                self.order_mark[index] = self.lights[index].mark()
            if not self.was_switched_off(self.order_mark):
                break
        self._measure_floors()

    def _measure_floors(self) -> None:
        """A light raises any duty to its smallest pulse. From half of that down, dark is nearer."""
        for mixer in self._mixers:
            for index in range(len(mixer._members)):
                minimum = mixer._members[index].minimum()
                mixer._floors[index] = minimum if mixer._is_limited else (minimum + 1) // 2


class _Chip:
    """The lights that share a batch, or one light that has none."""

    def __init__(self, batch: "Any", lights: "list[Light]") -> None:
        self.batch = batch
        self.indexes: list[int] = []  # of its own, among the group's lights
        self.next: _Chip | None = None
        self._lights = lights

    def send(self, mark: "Mark | None") -> None:
        if self.batch is None:
            self._send_each(mark)
        else:
            with self.batch:
                self._send_each(mark)

    def _send_each(self, mark: "Mark | None") -> None:
        for index in self.indexes:
            self._lights[index].send(None if mark is None else mark[index])


def _send_to_all(chip: "_Chip | None", mark: "Mark | None") -> None:
    """From this chip on. One that fails must not keep the others lit."""
    try:
        while chip:
            chip.send(mark)
            chip = chip.next
    finally:
        if chip:
            _send_to_all(chip.next, mark)


def _by_chip(lights: "list[Light]") -> _Chip:
    """Gives the first of the chips."""
    chips: list[_Chip] = []
    for index, light in enumerate(lights):
        for other in lights[:index]:
            if other.device is light.device:
                raise ValueError("a light can be in a Group only once: " + repr(light.device))
        batch = light.device.batch() if hasattr(light.device, "batch") else None
        for chip in chips:
            if batch is not None and batch is chip.batch:
                break
        else:
            chip = _Chip(batch, lights)
            if chips:
                chips[-1].next = chip
            chips.append(chip)
        chip.indexes.append(index)
    return chips[0]


_platform.tidy_heap()
