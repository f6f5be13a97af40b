"""The way from one mix to another.

A straight line joins each light's first duty to its last, and all lights are equally far along
theirs. So every light moves steadily, and their sum stays between its two ends.
"""

from micropython import const

from ledctl._mix import Lines

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ledctl._mix import Members, Mix

_WHOLE = const(0x10000)


class Crossfade(Lines):
    """The mix of a group during one fade.

    :param slot: holds the mix in force. A group that is given a new mix takes a new slot, which
        leaves this crossfade without effect
    """

    def __init__(self, slot: "list[Mix | Crossfade]", target: "Mix") -> None:
        self.slot = slot
        self.origin = slot[0].present()
        self.end = self.target = target
        self._present: Mix | None = None
        self._first = self._last = self.duty = self._position = 0
        self._blends = self._by_time = False

    def carry_on(self, last: "Crossfade", done: float, duty: int) -> None:
        """Leave from a point of the last fade, unrounded, or tiny steps would add up to none."""
        if last.slot is self.slot:
            self.origin = last.origin
            if last._blends and done:
                by_duty = (duty - last._first) / ((last._last - last._first) or 1)
                self.origin = last._mix_at(done if last._by_time else min(max(by_duty, 0), 1))

    def skip_the_dark(self, from_dark: bool, to_dark: bool) -> None:
        """The dark has no colour, so a fade has that of its other end all the way."""
        if from_dark:
            self.origin = self.target
        elif to_dark:
            self.end = self.origin

    def lay(self, first: int, last: int) -> None:
        """Draw the lines, given the group's duty at each end."""
        self._first, self._last = first, last
        self._blends = self.origin.shares != self.end.shares
        # The lights follow the duty, unless that moves too little to make smooth steps.
        self._by_time = 8 * abs(last - first) < max(first, last)
        self.starts, self.slopes = [], []
        for old, new in zip(self.origin.parts(first), self.end.parts(last)):
            self.starts.append(old << 8)
            self.slopes.append(new - old)

    def move(self, duty: int, time: int) -> bool:
        """Go to a duty, at a time in 32,768ths. False if one mix serves the whole way."""
        if not self._blends:
            self.slot[0] = self.origin
            return False
        distance = abs(self._last - self._first)
        covered = duty - self._first if self._last > self._first else self._first - duty
        covered = max(0, min(covered, distance))
        if self._by_time:
            self._position = time << 1
        else:  # in two parts, which fit small ints
            self._position = (covered << 14) // distance << 2
            self._position += ((covered << 14) % distance << 2) // distance
        self.duty = self._first + (covered if self._last > self._first else -covered)
        self._present = None
        self.slot[0] = self
        return True

    def arrive(self) -> None:
        self.slot[0] = self.target

    def present(self) -> "Mix":
        present = self._present = self._present or self._mix_at(self._position / _WHOLE)
        return present

    def share_out(self, duty: int, members: "Members", floors: "list[int]") -> None:
        if duty == self.duty:
            Lines.share_out(self, self._position, members, floors)
        else:  # someone has set another. Going dark must need no heap, and any mix will do for it
            (self.present() if duty else self.origin).share_out(duty, members, floors)

    def _mix_at(self, progress: float) -> "Mix":
        # The brighter end has the greater say in the colour.
        new = progress * self._last
        new /= new + (1 - progress) * self._first
        pairs = zip(self.origin.shares, self.end.shares)
        return self.end.with_shares(tuple([old + (share - old) * new for old, share in pairs]))
