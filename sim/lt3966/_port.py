"""The LT3966's side of the bus: frames, PEC, broadcasts and the commit at STOP."""

from sim.chip import Chip
from sim.clock import SECOND
from sim.i2c import Device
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
    from sim.lt3966._adc import ADC
    from sim.lt3966._status import Status

# The byte that the port expects to take or to give next.
_NOTHING, _REGISTER, _DATA, _PEC, _SEND_DATA, _SEND_PEC, _SEND_ADDRESS = range(7)

_SHORTEST_BIT_NS = SECOND // FASTEST_SCL


class Port(Chip, Device):
    """The base of the model, which supplies what lies behind the port."""

    _adc: "ADC"
    _status: "Status"
    _next: int
    _pending: "dict[int, int]"  # writes that wait for the STOP

    def __init__(self, bus: "I2CBus", address: int, name: str) -> None:
        Chip.__init__(self, bus.clock, name)
        Device.__init__(self, bus, address)
        self._awake = False
        self._last_start_ns = 0
        self._commit_watchers: list[Callable[[], object]] = []
        self._pec = self._data = 0
        self._reset_port()

    def watch_commits(self, callback: "Callable[[], object]") -> None:
        """Call `callback` after each STOP that committed writes."""
        self._commit_watchers.append(callback)

    def on_start(self) -> None:
        self._last_start_ns = self.clock.ns
        if self._next == _PEC:
            self._missed_pec()
        self._next = _NOTHING
        if self._adc.watches_bus:
            self._adc.on_start()

    def on_address(self, address: int, read: bool) -> bool:
        if not self._awake:
            return False
        if address == self.address:
            if self.bus._bit_ns < _SHORTEST_BIT_NS:
                self._misused("clocked the bus faster than 400 kHz")
            self._pec = CRC[address << 1 | read]
            self._next = _SEND_DATA if read else _REGISTER
            return True
        if address != BROADCAST:
            return False
        if read:
            self._next = _SEND_ADDRESS
            return self._status.responding
        self._sync_pending = True
        return True

    def on_write(self, byte: int) -> bool:
        expected = self._next
        if expected == _REGISTER:
            self._pointer = byte
            self._next = _DATA
        elif expected == _DATA:
            self._data = byte
            self._next = _PEC
        else:
            self._next = _NOTHING
            if expected != _PEC or byte != self._pec:  # assumed: bytes after the PEC get a NACK
                return False
            self._pending[self._pointer] = self._data  # assumed: the last write wins
        self._pec = CRC[self._pec ^ byte]
        return True

    def on_read(self) -> int:
        expected = self._next
        if expected == _SEND_DATA:
            byte = self._read(self._pointer)
            if self._adc.watches_bus:
                self._adc.on_read(self._pointer)
            self._pec = CRC[self._pec ^ byte]
            self._next = _SEND_PEC
            return byte
        self._next = _NOTHING
        if expected == _SEND_ADDRESS:
            return self.address << 1 | ALERT_RESPONSE_BIT_0
        return self._pec if expected == _SEND_PEC else 0xFF

    def on_alert_won(self) -> None:
        self._status.answered()

    def on_stop(self) -> None:
        if self._next == _PEC:
            self._missed_pec()
        self._next = _NOTHING
        if self._adc.watches_bus:
            self._adc.on_stop()
        writes, sync = self._pending, self._sync_pending
        if not (writes or sync):
            return
        self._pending, self._sync_pending = {}, False
        self._commit(writes)
        if sync:  # assumed: at the STOP, after the writes
            self._synchronize()
        if writes:
            for watcher in self._commit_watchers:
                watcher()

    def _reset_port(self) -> None:
        self._next = _NOTHING
        self._pointer = 0
        self._pending = {}
        self._sync_pending = False

    def _missed_pec(self) -> None:
        if not self.bus._disturbed:  # a host is right to give up after a mishap
            self._misused(f"wrote {register_name(self._pointer)} without a PEC, so it was ignored")

    def _read(self, register: int) -> int:
        raise NotImplementedError

    def _commit(self, writes: "dict[int, int]") -> None:
        raise NotImplementedError

    def _synchronize(self) -> None:
        raise NotImplementedError
