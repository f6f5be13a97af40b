"""The four faults, and the STAT register that holds them."""

from micropython import const

from lt3966._channel import checked

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import LT3966

_ALL = const(0x0F)  # STAT has the faults in bits 3..0, and their masks in bits 7..4


class Faults(int):
    """A mask of faults that prints by name. All sixteen exist already, so none is allocated."""

    def __and__(self, other: int) -> "Faults":
        return _MASKS[int(self) & int(other)]

    def __or__(self, other: int) -> int:
        return _named(int(self) | int(other))

    def __xor__(self, other: int) -> int:
        return _named(int(self) ^ int(other))

    # MicroPython's int takes no subclass as its right operand, so each operator is spelled out.
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __repr__(self) -> str:
        names = ("OVERVOLTAGE", "OPEN", "SHORT", "OVERCURRENT")
        return "|".join([names[bit] for bit in range(4) if self & 1 << bit]) or "none"

    __str__ = __repr__


_MASKS = tuple(map(Faults, range(16)))
OVERVOLTAGE = _MASKS[1]
OPEN = _MASKS[2]
SHORT = _MASKS[4]
OVERCURRENT = _MASKS[8]


def _named(bits: int) -> int:
    return _MASKS[bits] if 0 <= bits <= _ALL else bits


def _bits(name: str, faults: int) -> int:
    return checked(name, int(faults) if isinstance(faults, Faults) else faults, 0, _ALL)


class Status:
    """The STAT registers, each by its address."""

    def __init__(self, chip: "LT3966") -> None:
        self._cache = chip._cache

    def read(self, stat: int) -> Faults:
        return _MASKS[self._cache.link.read_confirmed(stat) & _ALL]

    def clear(self, stat: int, faults: int) -> None:
        self._cache.change(stat, _bits("faults", faults), 0)

    def mask(self, stat: int) -> Faults:
        return _MASKS[self._cache.want[stat] >> 4]

    def set_mask(self, stat: int, faults: int) -> None:
        self._cache.change(stat, _ALL << 4, _bits("alert_mask", faults) << 4)


Part = Status
