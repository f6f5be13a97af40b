"""One entry of the bus trace."""

from sim.clock import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class Message:
    """What the wires carried from a START to the next START or STOP."""

    __slots__ = ("_end_ns", "_log", "_start_ns", "bit_ns", "stop")

    def __init__(
        self, start_ns: int, end_ns: int, bit_ns: int, log: "list[int]", stop: bool
    ) -> None:
        self._start_ns = start_ns
        self._end_ns = end_ns
        self.bit_ns = bit_ns
        self._log = log  # time, value and ACK of each byte: flat, because that is cheapest to keep
        self.stop = stop

    @property
    def time(self) -> float:
        return self._start_ns / SECOND

    @property
    def address(self) -> "int | None":
        """The 7-bit address, or None if no byte followed the START."""
        return self._log[1] >> 1 if self._log else None

    @property
    def read(self) -> bool:
        return bool(self._log and self._log[1] & 1)

    @property
    def data(self) -> bytes:
        """The bytes after the address."""
        return bytes(self._log[4::3])

    @property
    def acks(self) -> "tuple[bool, ...]":
        """One for each byte, the address included."""
        return tuple(bool(ack) for ack in self._log[2::3])

    @property
    def nacked(self) -> bool:
        """Whether the address was refused, or the last byte of a write."""
        return bool(self._log) and not self._log[2 if self._log[1] & 1 else -1]

    def edges(self) -> "Iterator[tuple[int, str, int]]":
        """The waveform in time order, as (nanoseconds, "scl" or "sda", level).

        Both lines idle high. An entry may repeat the level that its line already has.
        """
        bit = self.bit_ns
        quarter, half = bit // 4, bit // 2
        start = self._start_ns
        yield start + quarter, "sda", 1
        yield start + half, "scl", 1
        yield start + half + quarter, "sda", 0
        yield start + bit, "scl", 0
        for index in range(0, len(self._log), 3):
            ns, byte, ack = self._log[index : index + 3]
            bits = byte << 1 | (0 if ack else 1)
            for shift in range(8, -1, -1):
                yield ns + quarter, "sda", bits >> shift & 1
                yield ns + half, "scl", 1
                ns += bit
                yield ns, "scl", 0
        if self.stop:
            yield self._end_ns - bit + quarter, "sda", 0
            yield self._end_ns - bit + half, "scl", 1
            yield self._end_ns, "sda", 1

    def __str__(self) -> str:
        words = [f"{self.time:.6f}"]
        acks = self.acks
        if acks:
            words.append(f"0x{self.address:02X} " + ("read" if self.read else "write"))
            if not acks[0]:
                words.append("NACK")
        for byte, ack in zip(self.data, acks[1:]):
            words.append(f"{byte:02X}")
            if not ack and not self.read:  # a host ends every read with a NACK
                words.append("NACK")
        if self.stop:
            words.append("STOP")
        return " ".join(words)

    def __repr__(self) -> str:
        return f"<Message {self}>"
