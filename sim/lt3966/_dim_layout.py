"""The four ways in which DIMH and DIML can be read, since the datasheet contradicts itself."""

# The register that holds DIM's high bits, and the alignment of a DIM of fewer than 13 bits.
_NAMES = ("diml-left", "diml-right", "dimh-left", "dimh-right")


class DimLayout:
    def __init__(self, name: str) -> None:
        if name not in _NAMES:
            raise ValueError(f"dim_layout must be one of {', '.join(_NAMES)}, not {name!r}")
        self._high_bits_in_diml = name.startswith("diml")
        self._left_aligned = name.endswith("left")

    def cycle(self, dimh: int, diml: int) -> "tuple[int, int]":
        """The ticks in a dimming cycle, and how many of them are high."""
        scl, five_bits = dimh >> 5, dimh & 0x1F
        dim = (diml << 5) | five_bits if self._high_bits_in_diml else (five_bits << 8) | diml
        length = 64 << scl
        return length, dim >> (7 - scl) if self._left_aligned else dim % length
