"""Random mishaps that repeat exactly for a seed."""

# A mishap is an int: the bits to flip in its low byte, and these flags.
NACK = 0x100
LOST_ACK = 0x200

_RANGE = 1 << 32


class Trouble:
    """The chances, for each byte on the bus, of three mishaps.

    `flip` inverts one bit, in either direction. With `nack` the devices miss a byte that the host
    writes. With `lost_ack` they take it, but the host sees a NACK. `count` says how many mishaps
    have been dealt.
    """

    def __init__(
        self, seed: int, flip: float = 0.0, nack: float = 0.0, lost_ack: float = 0.0
    ) -> None:
        if not isinstance(seed, int):
            raise TypeError(f"seed must be an int, not {seed!r}")
        for name, chance in (("flip", flip), ("nack", nack), ("lost_ack", lost_ack)):
            if not 0 <= chance <= 1:
                raise ValueError(f"{name} is a chance from 0 to 1, not {chance}")
        self.flip = flip
        self.nack = nack
        self.lost_ack = lost_ack
        self.count = 0
        self._state = seed % _RANGE

    def deal(self, writing: bool) -> int:
        mishap = 0
        if self._happens(self.flip):
            mishap = 1 << (self._random() >> 29)
        if writing:
            if self._happens(self.nack):
                mishap |= NACK
            elif self._happens(self.lost_ack):
                mishap |= LOST_ACK
        if mishap:
            self.count += 1
        return mishap

    def _happens(self, chance: float) -> bool:
        return chance > 0 and self._random() < chance * _RANGE

    def _random(self) -> int:
        # `random` differs between Pythons. Hashing a counter also keeps near seeds unrelated.
        value = self._state = (self._state + 0x9E3779B9) % _RANGE
        value = (value ^ value >> 16) * 0x85EBCA6B % _RANGE
        value = (value ^ value >> 13) * 0xC2B2AE35 % _RANGE
        return value ^ value >> 16
