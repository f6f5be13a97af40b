"""The ways in which a real host's I2C port misreports a write, or sends another."""

from errno import EOPNOTSUPP

from sim.i2c._transfer import NO_ANSWER, send

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.i2c._bus import I2CBus

_EMPTY_WRITES = ("sent", "refused", "dropped", "padded")


class Sender:
    """Writes as one port does. The keywords are those of the three faces."""

    def __init__(
        self,
        bus: "I2CBus",
        empty_write: str = "sent",
        hides_last_nack: bool = False,
        hides_every_nack: bool = False,
    ) -> None:
        if empty_write not in _EMPTY_WRITES:
            raise ValueError(f"empty_write is one of {_EMPTY_WRITES}, not {empty_write!r}")
        self._bus = bus
        self._empty_write = empty_write
        self._hides_last_nack = hides_last_nack
        self._hides_every_nack = hides_every_nack

    def send(self, address: int, data: bytes) -> int:
        """What the port says of a write: a count of ACKs, which is short after any NACK."""
        if not data and self._empty_write != "sent":
            return self._replace_empty_write(address)
        count = send(self._bus, address, data)
        if self._hides_every_nack or (self._hides_last_nack and 0 <= count == len(data) - 1):
            return len(data)
        return count

    def _replace_empty_write(self, address: int) -> int:
        if self._empty_write == "refused":
            raise OSError(EOPNOTSUPP, "this port cannot send an empty write")
        if self._empty_write == "dropped":
            return 0
        return 0 if self.send(address, b"\x00") == 1 else NO_ANSWER
