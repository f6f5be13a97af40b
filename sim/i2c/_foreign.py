"""Other people's devices, of the kinds that an LT3966 driver must not disturb."""

from sim.clock import to_ns
from sim.i2c._device import ALERT_RESPONSE, Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.i2c._bus import I2CBus
    from sim.wire import Wire

_PAGE = 8
_WRITE_CYCLE_NS = to_ns(0.005)


class EEPROM(Device):
    """A blank 24C02. `memory` is its content, and `writes` counts the data bytes it has stored.

    It stores at the STOP, within one 8-byte page, and then answers nothing for 5 ms.
    """

    def __init__(self, bus: "I2CBus", address: int = 0x50) -> None:
        super().__init__(bus, address)
        self.memory = bytearray(b"\xff" * 256)
        self.writes = 0
        self._pointer = 0
        self._wants_pointer = True
        self._page: dict[int, int] = {}
        self._busy_until_ns = 0

    def on_start(self) -> None:
        self._wants_pointer = True
        self._page = {}

    def on_address(self, address: int, read: bool) -> bool:
        return address == self.address and self.bus.clock.ns >= self._busy_until_ns

    def on_write(self, byte: int) -> bool:
        if self._wants_pointer:
            self._wants_pointer = False
            self._pointer = byte
        else:
            self._page[self._pointer] = byte
            self._pointer = self._pointer // _PAGE * _PAGE + (self._pointer + 1) % _PAGE
        return True

    def on_read(self) -> int:
        byte = self.memory[self._pointer]
        self._pointer = (self._pointer + 1) % len(self.memory)
        return byte

    def on_stop(self) -> None:
        while self._page:
            pointer, byte = self._page.popitem()
            self.memory[pointer] = byte
            self.writes += 1
            self._busy_until_ns = self.bus.clock.ns + _WRITE_CYCLE_NS


class AlertingDevice(Device):
    """An SMBus part that starts out `alerting`, and stops once it wins an alert response.

    Without `lets_go` it never stops by itself. It pulls the wire `alert` low meanwhile, if given
    one. At its own address it ACKs everything and reads as zeros.
    """

    def __init__(
        self, bus: "I2CBus", address: int, alert: "Wire | None" = None, lets_go: bool = True
    ) -> None:
        super().__init__(bus, address)
        self._alert = alert
        self._lets_go = lets_go
        self._responding = False
        self.alerting = True

    @property
    def alerting(self) -> bool:
        return self._alerting

    @alerting.setter
    def alerting(self, alerting: bool) -> None:
        self._alerting = alerting
        if self._alert:
            self._alert.drive(self, 0 if alerting else None)

    def on_address(self, address: int, read: bool) -> bool:
        self._responding = address == ALERT_RESPONSE and read and self._alerting
        return self._responding or address == self.address

    def on_read(self) -> int:
        return self.address << 1 if self._responding else 0

    def on_alert_won(self) -> None:
        if self._lets_go:
            self.alerting = False
