"""The four faults, which are bits 3..0 of STAT."""

from lt3966._layout import FAULTS


class Faults(int):
    """A mask of faults that prints by name. All sixteen exist already, so none is allocated."""

    def __and__(self, other: int) -> int:
        return named(int(self) & int(other))

    def __or__(self, other: int) -> int:
        return named(int(self) | int(other))

    def __xor__(self, other: int) -> int:
        return named(int(self) ^ int(other))

    # MicroPython's int takes no subclass as its right operand, so each operator is spelled out.
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __repr__(self) -> str:
        names = ("OVERVOLTAGE", "OPEN", "SHORT", "OVERCURRENT")
        return "|".join([names[bit] for bit in range(4) if int(self) >> bit & 1]) or "none"

    __str__ = __repr__


def named(bits: int) -> int:
    return _MASKS[bits] if 0 <= bits <= FAULTS else bits


_MASKS: "tuple[int, ...]" = tuple([Faults(bits) for bits in range(16)])
try:
    _ = 1 | _MASKS[2] | _MASKS[4]
    _ |= _MASKS[8]  # old firmware never asks `__or__` for this
except TypeError:  # a build without operator methods gets plain ints
    _MASKS = tuple(range(16))

OVERVOLTAGE = _MASKS[1]
OPEN = _MASKS[2]
SHORT = _MASKS[4]
OVERCURRENT = _MASKS[8]
