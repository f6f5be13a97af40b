"""How a group's duty is shared out among its lights."""

from builtins import len  # MicroPython finds a global much sooner than a builtin

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ledctl._light import Light
    from ledctl._mixer import Mixer

    Members = list[Light | Mixer]
    Shares = tuple[float, ...]

_WHOLE = const(0x10000)  # a share of 1


class Lines:
    """For each light, a straight line from a position, 0 to 65536, to its duty."""

    starts: "list[int]"  # in 256ths of a count
    slopes: "list[int]"
    largest: "int | None" = None  # the slope of the lights that stay lit however small their part
    highest = _WHOLE  # the position beyond which nothing changes

    def share_out(self, position: int, members: "Members", floors: "list[int]") -> None:
        """Give each member its duty. One below its floor is dark."""
        if position > self.highest:
            position = self.highest
        index = len(members)
        while index:
            index -= 1
            # A byte at a time, because the whole product would not fit a small int.
            part = self.slopes[index]
            part = part * (position >> 8) + (part * (position & 255) >> 8) + self.starts[index] >> 8
            if part < floors[index]:
                part = (part or 1) if position and self.slopes[index] == self.largest else 0
            members[index].duty = part


class Mix(Lines):
    """Its lines start at 0, and the position on them is the group's duty.

    It never changes, so a callback sees all of a new one or none of it.

    :param limit: the most that the duties may add up to, in lights fully on
    :param sizes: the number of lights that each share goes to
    """

    def __init__(self, shares: "Shares", limit: "float | None", sizes: "list[int]") -> None:
        self.shares = shares
        self._limit = limit
        self._sizes = sizes
        self.starts = [0 if limit else 128] * len(shares)  # under a limit, nothing is rounded up
        self.slopes = [round(share * _WHOLE) for share in shares]
        self.largest = max(self.slopes) or None
        load = sum([slope * size for slope, size in zip(self.slopes, sizes)]) / _WHOLE
        self.highest = max(1, int(int(limit * 0xFFFF) / load)) if limit and load > limit else 0xFFFF

    def with_shares(self, shares: "Shares") -> "Mix":
        return Mix(shares, self._limit, self._sizes)

    def present(self) -> "Mix":
        return self

    def parts(self, duty: int) -> "list[int]":
        duty = min(duty, self.highest)
        return [int(slope / _WHOLE * duty + self.starts[0] / 256) for slope in self.slopes]


_platform.tidy_heap()
