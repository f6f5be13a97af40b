"""The lights of a group: who gets what, and in which batch."""

from builtins import len  # MicroPython finds a global much sooner than a builtin

from micropython import const

from ledctl._lamp import Lamp, Output
from ledctl._mix import Mix

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from ledctl._crossfade import Crossfade
    from ledctl._lamp import Mark
    from ledctl._mix import Shares

# A step mostly counts with `while`, because `for` soon makes a call frame too large for the stack.


class Mixer(Lamp):
    """Its members are lights and inner groups. Its outputs are all of their lights."""

    def __init__(self, members: "list[Output | Mixer]", limit: "float | None", adopt: bool) -> None:
        outputs, inner, sizes, duties = [], [], [], []
        for member in members:
            if isinstance(member, Mixer):
                inner.append(member)
            some = member.outputs if isinstance(member, Mixer) else [member]
            outputs += some
            sizes.append(len(some))
            duties.append(member.read())
        super().__init__(outputs)
        self._members = members
        self._inner: list[Mixer] = inner
        self._first_chip = _by_chip(outputs)
        self._is_limited = limit is not None
        self._floors = [1] * len(members)  # for each member, the lowest part that is not dark
        self.off_count = 0
        self.duty = whole = max(duties) if adopt else min(duties)
        shares = [duty / whole if adopt and whole else 1 for duty in duties]
        self._slot: list[Mix | Crossfade] = [Mix(tuple(shares), limit, sizes)]

    def read(self) -> int:
        """0 once every light has been switched off elsewhere."""
        lost = False
        index = len(self.outputs)
        while index:
            index -= 1
            if self.outputs[index].read():
                return self.duty
            lost = lost or self.outputs[index].should_be_lit()
        return 0 if lost else self.duty

    def minimum(self, mix: "Mix | None" = None) -> int:
        """The duty at which the light with the largest share reaches its smallest pulse."""
        mix = mix or self._slot[0].present()
        minimum = 0
        for index in range(len(self._members)):
            if mix.slopes[index] == mix.largest:
                minimum = max(minimum, self._members[index].minimum())
        share = (mix.largest or 0) >> 2 or 1  # 14 bits, to keep to small ints
        return max(1, min(((minimum << 14) + share - 1) // share, 0xFFFF))

    def span(self, mix: "Mix | None") -> "tuple[int, int]":
        mix = mix or self._slot[0].present()
        return self.minimum(mix), mix.highest

    def shares(self) -> "Shares":
        return self._slot[0].present().shares

    def set_shares(self, shares: "Shares") -> None:
        self._renew_mark()
        if self.duty and not self.read():
            self.order(0)
        self._slot = [self._slot[0].present().with_shares(shares)]
        self._carry_out(self.order_mark)

    def checked_mix(self, mix: "Iterable[float]") -> "Shares":
        count = len(self._members)
        wanted = "mix must be %d numbers from 0 to 1, one for each light, not %r"
        try:
            shares = tuple(mix)
        except TypeError:
            raise TypeError(wanted % (count, mix))
        if len(shares) != count:
            raise ValueError(wanted % (count, shares))
        if all(type(share) in (int, float) and 0 <= share <= 1 for share in shares):
            return shares
        from ledctl._explain import as_number

        return tuple([as_number("each share of a mix", share, 1) for share in shares])

    def begin_fade(self, shares: "Shares | None", last: "Crossfade | None") -> "Crossfade | None":
        """With no shares, a crossfade that is under way goes on to its end."""
        self._measure_floors()
        slot = self._slot
        if shares is not None:
            target = slot[0].present().with_shares(shares)
        elif last and last.slot is slot:
            target = last.target
        else:
            return None
        from ledctl._crossfade import Crossfade

        return Crossfade(slot, target)

    def count_off(self) -> None:
        self.off_count += 1
        for member in self._members:
            member.count_off()

    def plan(self) -> None:
        self._undisturbed = True
        self._slot[0].share_out(self.duty, self._members, self._floors)
        index = len(self._inner)
        while index:
            index -= 1
            self._inner[index].plan()

    def send(self, mark: "Mark | None") -> bool:
        if self._first_chip.next:
            _send_to_all(self._first_chip, mark)
        else:
            self._first_chip.send(mark)
        return self._finish()

    def _renew_mark(self) -> None:
        super()._renew_mark()
        self._measure_floors()

    def _measure_floors(self) -> None:
        """A light raises any duty to its smallest pulse. From half of that down, dark is nearer."""
        for index in range(len(self._members)):
            minimum = self._members[index].minimum()
            self._floors[index] = minimum if self._is_limited else (minimum + 1) // 2
        for inner in self._inner:
            inner._measure_floors()


class _Chip:
    """The lights that share a batch, or one light that has none."""

    def __init__(self, batch: "Any", outputs: "list[Output]") -> None:
        self.batch = batch
        self.indexes: list[int] = []  # of its own, among the group's outputs
        self.next: _Chip | None = None
        self._outputs = outputs

    def send(self, mark: "Mark | None") -> None:
        if self.batch is None:
            self._send_each(mark)
        else:
            with self.batch:
                self._send_each(mark)

    def _send_each(self, mark: "Mark | None") -> None:
        for index in self.indexes:
            self._outputs[index].send(None if mark is None else mark[index])


def _send_to_all(chip: "_Chip | None", mark: "Mark | None") -> None:
    """From this chip on. One that fails must not keep the others lit."""
    try:
        while chip:
            chip.send(mark)
            chip = chip.next
    finally:
        if chip:
            _send_to_all(chip.next, mark)


def _by_chip(outputs: "list[Output]") -> _Chip:
    """Gives the first of the chips."""
    chips: list[_Chip] = []
    for index, output in enumerate(outputs):
        if sum(other.device is output.device for other in outputs) > 1:
            raise ValueError("a light can be in a Group only once: " + repr(output.device))
        batch = output.device.batch() if hasattr(output.device, "batch") else None
        for chip in chips:
            if batch is not None and batch is chip.batch:
                break
        else:
            chip = _Chip(batch, outputs)
            if chips:
                chips[-1].next = chip
            chips.append(chip)
        chip.indexes.append(index)
    return chips[0]
