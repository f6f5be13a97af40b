"""Noticing that the chip has lost its settings, and finding out what it holds instead."""

from micropython import const

from lt3966._cache import BANKS
from lt3966._link import explain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import LT3966

_GLBCFG = const(0x00)
_WDTFLAG = const(0x80)
_WDTEN = const(0x40)
_ADCCFG = const(0x50)
_STAT = const(0)
_CFG = const(1)
_ADIM = const(4)
_FAULT_BITS = const(0x0F)
_DIMEN = const(0x01)


def _is_stat(register: int) -> bool:
    return register & 0x0F == _STAT and _GLBCFG < register < _ADCCFG


def _power_on_value(register: int) -> int:
    """As the cache would have it."""
    if _is_stat(register):
        return _FAULT_BITS
    offset = register & 0x0F
    return _DIMEN if offset == _CFG else 0xFF if offset == _ADIM else 0


class Recovery:
    def __init__(self, chip: "LT3966") -> None:
        self._chip = chip
        self._cache = chip._cache
        self._unreported = False

    def service(self) -> bool:
        cache = self._cache
        if cache.depth:
            raise explain().in_batch("service()")
        if cache.link.in_doubt or not self.intact():
            cache.link.in_doubt = True
            cache.commit()
        restored = self._unreported
        self._unreported = False
        return restored

    def intact(self) -> bool:
        """Whether the chip still has its settings, in two reads if it does.

        A later write hides a reset in the register that it touches. So the witness is the
        register, of those away from their power-on value, that was written longest ago.
        """
        held = self._cache.held
        if not self._holds(_GLBCFG, 0 if held[_GLBCFG] & _WDTEN else _WDTFLAG):
            return False
        for register in self._cache.by_age:
            if held[register] != _power_on_value(register):
                ignored = _FAULT_BITS if _is_stat(register) else 0
                return register == _GLBCFG or self._holds(register, ignored)
        return True

    def reload(self) -> None:
        """Make `held` true again, so that the next frames start from where the chip really is."""
        cache = self._cache
        found = self._read_steady()
        flagged = found[_GLBCFG] & _WDTFLAG
        found[_GLBCFG] &= ~_WDTFLAG
        if flagged and not cache.flagged:
            self._note_reset("watchdog")
        elif self._lost_a_setting(found):
            self._note_reset("power")
        elif (cache.queued or found != cache.held) and not self._unreported:
            self._chip.last_recovery = "bus"
            self._unreported = True
        cache.held[:] = found
        cache.flagged = flagged
        cache.queued = 0
        cache.falling = 0b11110  # nobody knows when the last frames landed
        cache.send()

    def _read_steady(self) -> bytearray:
        """Believe a change only if it is seen twice.

        Two corrupted pointers may agree, and a reset may come halfway through the registers.
        """
        cache = self._cache
        found = cache.read_all()
        if found == cache.held and not cache.queued:
            return found
        for _ in range(2):
            before, found = found, cache.read_all()
            if found == before:
                return found
        moving = [register for register in cache.by_age if found[register] != before[register]]
        raise explain().unsteady(cache.link.address, moving[0])

    def _holds(self, register: int, ignored: int) -> bool:
        link = self._cache.link
        expected = self._cache.held[register] | ignored
        return (
            link.read(register) | ignored == expected
            or link.read_confirmed(register) | ignored == expected
        )

    def _lost_a_setting(self, found: bytearray) -> bool:
        """Whether a register is back at its power-on value, and no lost frame explains that."""
        cache = self._cache
        blank = [
            register for register in cache.by_age if found[register] == _power_on_value(register)
        ]
        for at in range(0, cache.queued, 3):
            register, _, old = cache.queue[at : at + 3]
            if register in blank and old == found[register]:
                blank.remove(register)
        for bank in BANKS:  # a clear that was cut short is no lost setting
            cache.held[bank + _STAT] |= _FAULT_BITS
        return any(found[register] != cache.held[register] for register in blank)

    def _note_reset(self, cause: str) -> None:
        self._chip.last_recovery = cause
        self._unreported = True
        if self._chip.stay_dark:
            self._cache.depth += 1  # the commit that is under way will send this
            try:
                for channel in self._chip.channels:
                    channel.deinit()
            finally:
                self._cache.depth -= 1


Part = Recovery
