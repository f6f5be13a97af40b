"""Yielding to another program that has dimmed the light, such as `lt3966 off`.

The chip does not say who wrote a register. But a setting that was seen to have arrived, and has
changed since without a reset, was changed by somebody else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from lt3966._cache import Cache
from lt3966._inspector import Inspector
from lt3966._layout import (
    ADCCFG,
    ADIM,
    BANKS,
    CFG,
    CHANNELS,
    DIMEN,
    DIMH,
    DIML,
    GLBCFG,
    POWER_ON,
    SETTINGS,
    adopt_duty,
    get_duty,
    level,
    mask_of,
)
from lt3966._link import Link

_FULLY_ON_LEVEL = 8192
_MOST_ROUNDS = 4
_ADC_RUN, _ADC_AUTO = 0x80, 0x40


class WitnessingInspector(Inspector):
    """It also knows which settings it has seen in the chip since they were last written."""

    def __init__(
        self, link: Link, want: bytearray, held: bytearray, if_no_reset: Callable[[bytearray], None]
    ) -> None:
        super().__init__(link, want, held)
        self._if_no_reset = if_no_reset
        self._seen_at = link.write_marks()
        self._calls = 0

    def unseen(self) -> list[int]:
        marks = self._link.write_marks()
        return [register for register in SETTINGS if marks[register] != self._seen_at[register]]

    def see(self, register: int) -> bool:
        """Whether it holds. Only after `intact`: it may have been written since a reset."""
        mark = self._link.write_marks()[register]
        if not self.holds(register):
            return False
        self._seen_at[register] = mark
        return True

    def see_all(self) -> None:
        self._seen_at = self._link.write_marks()

    def holds(self, register: int) -> bool:
        held = self._held[register]
        if register == ADCCFG and not held & _ADC_RUN:  # `lt3966 monitor` borrows an idle ADC
            spared = self._link.read(register) or not held
            return bool(spared or self._link.read_confirmed(register))
        return super().holds(register)

    def holds_next(self) -> bool:
        """Unseen settings go first, but a fade's must not take every turn."""
        self._calls += 1
        unseen = self.unseen()
        if unseen and self._calls % 4:
            return self.see(max(unseen, key=self._link.age))
        self._turn = (self._turn + 1) % len(SETTINGS)
        return self.see(SETTINGS[self._turn])

    def read_all(self, image: bytearray) -> int:
        """Until a round changes nothing, or finds a blank chip.

        Two corrupted pointers may agree on a 0, and a reset may come halfway through a round.
        Either would look like somebody's dimming.
        """
        for _ in range(_MOST_ROUNDS):
            before = bytearray(image)
            flagged = super().read_all(image)
            if image[ADCCFG] and not self._held[ADCCFG] & _ADC_RUN:
                image[ADCCFG] = self._held[ADCCFG]
            if _is_blank(image, SETTINGS) or image == before:
                return flagged
        raise self._link.garbled("the settings read differently every time")

    def shows_reset(self, found: bytearray) -> bool:
        """Going dark blanks some registers, but a reset blanks all that were not written since."""
        seen = set(SETTINGS) - {ADCCFG, *self.unseen()}
        lost = any(found[register] != self._held[register] for register in seen)
        if _is_blank(found, seen) and (lost or super().shows_reset(found)):
            return True
        self._if_no_reset(found)
        return False


class YieldingCache(Cache):
    """Its settings follow what others have dimmed, unless it has a newer order of its own."""

    def __init__(self, link: Link, *arguments: Any) -> None:
        self._raised: set[int] = set()  # unlike a lower ADIM, a higher one is not read back
        super().__init__(link, *arguments)
        self._witness = self._inspector = WitnessingInspector(
            link, self._want, self._held, self._follow
        )
        self._raised.clear()
        self._repairing = False
        if not self._held[ADCCFG] & _ADC_AUTO:  # at most, another program's reading
            self._held[ADCCFG] = self._want[ADCCFG] = 0

    def _reload(self) -> None:
        super()._reload()
        self._witness.see_all()
        self._raised.clear()

    def _follow(self, found: bytearray) -> None:
        unseen = self._witness.unseen()
        self._follow_off_bits(found, unseen)
        for bank in BANKS:
            self._follow_current(found, unseen, bank + ADIM)
            self._follow_duty(found, unseen, bank)
        if not self._want[ADCCFG] & _ADC_RUN:
            self._held[ADCCFG] = found[ADCCFG]  # that is no loss
        self._repairing = True

    def _long_way(self) -> None:
        super()._long_way()
        if self._repairing:  # seen at once, so that another try at dimming is followed
            self._repairing = False
            if self._witness.intact():
                for register in self._witness.unseen():
                    self._witness.see(register)

    def _settle(self, glbcfg: int) -> None:
        for register in (bank + ADIM for bank in BANKS):
            if self._want[register] > self._held[register]:
                self._raised.add(register)
            elif self._want[register] < self._held[register]:
                self._raised.discard(register)
        super()._settle(glbcfg)

    def _follow_off_bits(self, found: bytearray, unseen: list[int]) -> None:
        if GLBCFG not in unseen:
            switched_off = found[GLBCFG] & ~self._held[GLBCFG] & CHANNELS
            self._want[GLBCFG] |= switched_off
            self._held[GLBCFG] |= switched_off

    def _follow_current(self, found: bytearray, unseen: list[int], register: int) -> None:
        maybe_ours = self._undelivered or (register in self._raised and register in unseen)
        if found[register] < self._held[register] == self._want[register] and not maybe_ours:
            self._want[register] = self._held[register] = found[register]

    def _follow_duty(self, found: bytearray, unseen: list[int], bank: int) -> None:
        dimming = slice(bank + CFG, bank + DIML + 1)
        dimmer = not _level(found, bank) or _level(found, bank) < _level(self._held, bank)
        if found[dimming] == self._held[dimming] or not dimmer:
            return
        if get_duty(self._want, bank) != get_duty(self._held, bank):  # a newer order
            return
        if any(dimming.start <= register < dimming.stop for register in unseen):
            return
        if not _level(found, bank):
            self.count_off(mask_of(bank))
        for image in (self._want, self._held, found):
            image[bank + CFG] = image[bank + CFG] & ~DIMEN | found[bank + CFG] & DIMEN
            image[bank + DIMH], image[bank + DIML] = found[bank + DIMH], found[bank + DIML]
            adopt_duty(image, bank)


def _is_blank(image: bytearray, registers: Iterable[int]) -> bool:
    return all(image[register] == POWER_ON[register & 0x0F] for register in registers)


def _level(image: bytearray, bank: int) -> int:
    return level(image, bank) if image[bank + CFG] & DIMEN else _FULLY_ON_LEVEL
