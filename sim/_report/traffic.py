"""Who was spoken to on the bus, and who did not answer."""

from sim._report.words import counted, hex_bytes
from sim.i2c._device import ALERT_RESPONSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.i2c import I2CBus, Message

# A scan goes up through at least the LT3966's nine addresses, and expects to meet silence.
_SCAN_LENGTH = 9
_SCAN_STEP = 8


class _Tally:
    def __init__(self) -> None:
        self.reads = self.writes = self.nacks = 0
        self.last_write = b""

    def add(self, message: "Message") -> None:
        data = message.data
        if message.read:
            self.reads += 1
        elif message.stop or len(data) > 1:  # or it only names the register of a read
            self.writes += 1
            self.last_write = data or self.last_write


class Traffic:
    """Counts from the start of the bus's trace, and goes on counting when that forgets.

    At the `ignored` addresses it counts only NACKs, which is quicker.
    """

    def __init__(self, bus: "I2CBus", ignored: "set[int]") -> None:
        self._bus = bus
        self._ignored = ignored
        self._tallies: dict[int, _Tally] = {}
        self._rising: list[int] = []  # the latest addresses, for as long as they may be a scan
        self._meant: set[int] = set()  # those that were tried outside a scan
        for message in bus.trace:
            self._count(message)
        bus.trace.watch(self._count)

    def addresses(self) -> "list[int]":
        """Of the devices that were addressed."""
        return sorted(address for address in self._tallies if self._bus.has_device(address))

    def silent_addresses(self) -> "list[int]":
        """Those where the program looked for a chip, and the bench has none."""
        tried = self._meant | set(self._rising if len(self._rising) < _SCAN_LENGTH else ())
        return sorted(
            address
            for address in tried
            if self._tallies[address].nacks and not self._bus.has_device(address)
        )

    def describe(self, address: int) -> str:
        tally = self._tallies[address]
        text = f"{counted(tally.writes, 'write')}, {counted(tally.reads, 'read')}"
        if tally.last_write:
            text += f", last written {hex_bytes(tally.last_write)}"
        return text

    def nacks(self) -> "list[str]":
        """A line for each device that is on the bench, and still refused something."""
        return [
            f"{counted(self._tallies[address].nacks, 'message')} to 0x{address:02X} met a NACK"
            for address in self.addresses()
            if self._tallies[address].nacks
        ]

    def _count(self, message: "Message") -> None:
        address = message.address
        if address is None or address == ALERT_RESPONSE:  # where silence is an answer
            return
        if not self._rising or address != self._rising[-1]:
            self._turn_to(address)
        if message.nacked:
            self._tallies[address].nacks += 1
        elif address not in self._ignored:
            self._tallies[address].add(message)

    def _turn_to(self, address: int) -> None:
        if address not in self._tallies:
            self._tallies[address] = _Tally()
        if self._rising and not 0 < address - self._rising[-1] <= _SCAN_STEP:
            if len(self._rising) < _SCAN_LENGTH:
                self._meant.update(self._rising)
            self._rising = []
        self._rising.append(address)
