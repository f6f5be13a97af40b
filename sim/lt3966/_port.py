"""The LT3966's side of the bus: frames, PEC, broadcasts, and the writes that wait for a STOP."""

from sim.lt3966._datasheet import (
    ALERT_RESPONSE_BIT_0,
    BROADCAST,
    CRC,
    FASTEST_SCL,
    register_name,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.i2c import I2CBus

# The byte that the port expects to take or to give next.
_NOTHING, _REGISTER, _DATA, _PEC, _SEND_DATA, _SEND_PEC, _SEND_ADDRESS = range(7)
_BROADCAST_DATA, _MORE_BROADCAST_DATA = range(7, 9)


class Port:
    """It asks `read` for a register's value, and tells `sent` that the host has read it.

    `alerting` says whether to join an alert response.
    """

    def __init__(
        self,
        bus: "I2CBus",
        address: int,
        *,
        read: "Callable[[int], int]",
        sent: "Callable[[int], None]",
        alerting: "Callable[[], bool]",
        misused: "Callable[[str], None]",
        broadcast_data_acks: bool,
        broadcast_data_syncs: bool,
    ) -> None:
        self._bus = bus
        self._address = address
        self._read = read
        self._sent = sent
        self._alerting = alerting
        self._misused = misused
        self._broadcast_data_acks = broadcast_data_acks
        self._broadcast_data_syncs = broadcast_data_syncs
        self._pec = self._data = 0
        self.reset(listening=False)

    def reset(self, listening: bool) -> None:
        self._listening = listening
        self._next = _NOTHING
        self._pointer = 0
        self._writes: dict[int, int] = {}
        self._syncs = 0

    def on_start(self) -> None:
        if self._next == _PEC:
            self._missed_pec()
        self._next = _NOTHING

    def on_address(self, address: int, read: bool) -> bool:
        if not self._listening:
            return False
        if address == self._address:
            if self._bus.frequency > FASTEST_SCL:
                self._misused("clocked the bus faster than 400 kHz")
            self._pec = CRC[address << 1 | read]
            self._next = _SEND_DATA if read else _REGISTER
            return True
        if address != BROADCAST:
            return False
        if read:
            self._next = _SEND_ADDRESS
            return self._alerting()
        self._next = _BROADCAST_DATA
        self._syncs += 1
        return True

    def on_write(self, byte: int) -> bool:
        expected = self._next
        if expected == _REGISTER:
            self._pointer = byte
            self._next = _DATA
        elif expected == _DATA:
            self._data = byte
            self._next = _PEC
        elif expected == _PEC and byte == self._pec:
            self._writes[self._pointer] = self._data  # assumed: the last write wins
            self._next = _NOTHING
            return True
        elif expected in (_BROADCAST_DATA, _MORE_BROADCAST_DATA):
            return self._on_broadcast_data()
        else:  # a wrong PEC or, by assumption, any byte after the PEC
            self._next = _NOTHING
            return False
        self._pec = CRC[self._pec ^ byte]
        return True

    def on_read(self) -> int:
        expected = self._next
        if expected == _SEND_DATA:
            byte = self._read(self._pointer)
            self._sent(self._pointer)
            self._pec = CRC[self._pec ^ byte]
            self._next = _SEND_PEC
            return byte
        self._next = _NOTHING
        if expected == _SEND_ADDRESS:
            return self._address << 1 | ALERT_RESPONSE_BIT_0
        return self._pec if expected == _SEND_PEC else 0xFF  # assumed: SDA is let go

    def on_stop(self) -> "tuple[dict[int, int], int]":
        """Hand over the writes since the last STOP, and the number of broadcast syncs."""
        if self._next == _PEC:
            self._missed_pec()
        self._next = _NOTHING
        writes, syncs = self._writes, self._syncs
        self._writes, self._syncs = {}, 0
        return writes, syncs

    def _on_broadcast_data(self) -> bool:
        if self._next == _BROADCAST_DATA and not self._broadcast_data_syncs:
            self._syncs -= 1
        self._next = _MORE_BROADCAST_DATA
        return self._broadcast_data_acks

    def _missed_pec(self) -> None:
        if not self._bus.disturbed:  # a host is right to give up after a mishap
            self._misused(f"wrote {register_name(self._pointer)} without a PEC, so it was ignored")
