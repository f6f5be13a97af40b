"""Reading the chip, to find out whether it still holds what it was given."""

from micropython import const

from lt3966._layout import (
    ADIM,
    FIRST_BANK,
    GLBCFG,
    POWER_ON,
    SETTINGS,
    WDTEN,
    WDTFLAG,
    setting_bits,
)

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966._link import Link

_NONE = const(-1)


class Inspector:
    """It only reads `want` and `held`, and the chip."""

    def __init__(self, link: "Link", want: bytearray, held: bytearray) -> None:
        self._link = link
        self._want = want
        self._held = held
        self._turn = 0

    def holds(self, register: int) -> bool:
        """One read if it does. A difference has to be seen twice more."""
        expected = self._held[register]
        bits = setting_bits(register)
        if register == GLBCFG and expected & WDTEN:
            bits |= WDTFLAG
        return (
            self._link.read(register) & bits == expected
            or self._link.read_confirmed(register) & bits == expected
        )

    def holds_next(self) -> bool:
        """Check each setting in turn, for a write that was lost although the port said nothing."""
        self._turn = (self._turn + 1) % len(SETTINGS)
        return self.holds(SETTINGS[self._turn])

    def holds_protection(self, channels: int) -> bool:
        """Whether these channels still have their limits and OFF bits."""
        if channels & self._held[GLBCFG] and not self.holds(GLBCFG):
            return False
        while channels:
            if not self.holds(FIRST_BANK[channels] + ADIM):
                return False
            channels &= channels - 1
        return True

    def intact(self, _: None = None) -> bool:
        """Whether the chip has been spared a reset, in one read if it has."""
        witness = self._witness()
        return witness == _NONE or self.holds(witness)

    def shows_reset(self, found: bytearray) -> bool:
        """Whether an image from the chip looks like a reset, and not like a lost write."""
        witness = self._witness()
        if witness != _NONE:
            return found[witness] == POWER_ON[witness & 0x0F]
        # A change may have blanked the only witnesses, but it would not have blanked everything.
        for register in SETTINGS:
            if found[register] != POWER_ON[register & 0x0F]:
                return False
        return found != self._held and found != self._want

    def read_all(self, image: bytearray) -> int:
        """Fill an image from the chip, and give WDTFLAG."""
        flagged = 0
        for register in SETTINGS:
            value = self._link.read_confirmed(register)
            image[register] = value & setting_bits(register)
            if register == GLBCFG:
                flagged = value & WDTFLAG
        return flagged

    def _witness(self) -> int:
        """A register that is sure to show a reset, or _NONE if there is nothing to lose.

        A later write hides a reset in the register that it touches. So of those that are away
        from their power-on value, it is the one that was written longest ago.
        """
        witness = oldest = _NONE
        held = self._held
        for register in SETTINGS:
            blank = POWER_ON[register & 0x0F]
            if held[register] != blank and self._want[register] != blank:
                age = self._link.age(register)
                if age > oldest:
                    witness = register
                    oldest = age
        return witness
