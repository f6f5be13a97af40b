"""The shares of a group's lights, and the way from one set of shares to another."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

_WHOLE = const(0x10000)  # a share of 1
_PROGRESS_BITS = const(14)  # so that a share times the progress fits a small int


class Mix:
    def __init__(self, count: int) -> None:
        self._shares = [_WHOLE] * count
        self._from = self._to = list(self._shares)
        self._target: tuple[float, ...] = (1,) * count  # `_to`, as it was given
        self._largest = _WHOLE

    def checked(self, mix: "Iterable[float]") -> "tuple[float, ...]":
        count = len(self._shares)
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

    def present(self) -> "tuple[float, ...]":
        if self._shares == self._to:
            return self._target
        return tuple([share / _WHOLE for share in self._shares])

    def target(self) -> "tuple[float, ...]":
        return self._target

    def jump(self, mix: "tuple[float, ...]") -> None:
        """Take on a checked mix at once, which leaves a crossfade nothing to do."""
        self.aim(mix)
        self.arrive()

    def depart(self) -> None:
        """Start a crossfade from the present shares."""
        self._from = list(self._shares)

    def aim(self, mix: "tuple[float, ...]") -> None:
        """End it at a checked mix."""
        self._to = [round(share * _WHOLE) for share in mix]
        self._target = mix

    def blend(self, progress: int) -> None:
        """Go part of the way, in 16,384ths. It is a straight line, which keeps an equal sum."""
        self._largest = index = 0
        while index < len(self._shares):
            share = (self._to[index] - self._from[index]) * progress
            share = self._from[index] + ((share + 0x2000) >> _PROGRESS_BITS)
            self._shares[index] = share
            self._largest = max(self._largest, share)
            index += 1

    def arrive(self) -> None:
        self._from = self._to
        self.blend(0)

    def is_largest(self, index: int) -> bool:
        return 0 < self._largest == self._shares[index]

    def part(self, index: int, duty: int) -> int:
        """One light's share of a duty, to the nearest count."""
        share = self._shares[index]
        # A byte at a time, because the whole product would not fit a small int.
        return (duty * (share >> 8) + (duty * (share & 0xFF) >> 8) + 0x80) >> 8

    def whole(self, part: int) -> int:
        """The duty of which the largest share is `part`."""
        return min((part << 14) // max(self._largest >> 2, 1), 0xFFFF)
