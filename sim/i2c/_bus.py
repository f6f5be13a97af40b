"""The bus, at the level of START, byte, ACK and STOP."""

from errno import ETIMEDOUT

from sim.clock import SECOND
from sim.history import History
from sim.i2c._device import ALERT_RESPONSE
from sim.i2c._message import Message
from sim.i2c._trouble import LOST_ACK, NACK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Clock
    from sim.i2c._device import Device
    from sim.i2c._trouble import Trouble

_TIMEOUT = 0.025  # assumed: hosts differ, and this is the shortest timeout that SMBus allows


class I2CBus:
    """One host and any number of devices.

    A byte takes nine clocks. START and STOP take one each, which includes the bus-free time.
    Two devices at one address both answer, or without `collisions` are refused.
    """

    def __init__(
        self, clock: "Clock", frequency: float = 400_000, *, collisions: bool = True
    ) -> None:
        self._collisions = collisions
        self.clock = clock
        self.frequency = frequency
        self.trace = History()
        self.trouble: Trouble | None = None
        self._devices: list[Device] = []
        self._listeners: list[Device] = []  # those still taking part in this message
        self._log: list[int] | None = None  # this message's bytes, while the bus is held
        self._start_ns = 0
        self._bit_ns = self._next_bit_ns
        self._script: list[int] = []  # a mishap, or 0, for each of the coming bytes
        self.disturbed = False  # whether this message met a mishap
        self._stuck = False

    @property
    def frequency(self) -> float:
        """The SCL rate. A change applies from the next START."""
        return self._frequency

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        if not 0 < hertz <= 5_000_000:
            raise ValueError(f"an I2C frequency is above 0 and at most 5 MHz, not {hertz} Hz")
        self._frequency = hertz
        self._next_bit_ns: int = round(SECOND / hertz)

    @property
    def held(self) -> bool:
        """True between a START and its STOP."""
        return self._log is not None

    @property
    def stuck(self) -> bool:
        """While true, a line is held low and every operation times out."""
        return self._stuck

    @stuck.setter
    def stuck(self, stuck: bool) -> None:
        freed = self._stuck and not stuck
        self._stuck = stuck
        if freed:
            self.stop()  # SDA rising under a released SCL ends whatever was cut short

    def attach(self, device: "Device") -> None:
        if device in self._devices:
            return
        taken = [other.address for other in self._devices if other.connected]
        if device.address in taken and not self._collisions:
            raise ValueError(f"the bus already has a device at 0x{device.address:02X}")
        self._devices = self._devices + [device]

    def has_device(self, address: int) -> bool:
        return any(device.address == address for device in self._devices)

    def detach(self, device: "Device") -> None:
        if device not in self._devices:
            raise ValueError("that device is not on this bus")
        self._devices = [other for other in self._devices if other is not device]
        self._listeners = [other for other in self._listeners if other is not device]

    def inject(
        self,
        skip: int = 0,
        *,
        flip: int = 0,
        nack: bool = False,
        lost_ack: bool = False,
        count: int = 1,
    ) -> None:
        """Let `skip` bytes pass, addresses included, then spoil the next `count`.

        `flip` is a mask of bits to invert. `nack` and `lost_ack` are as in `Trouble`, and do
        nothing to a byte that the host reads. Calls add up.
        """
        if skip < 0 or count < 1:
            raise ValueError("skip must be at least 0, and count at least 1")
        if not 0 <= flip <= 0xFF:
            raise ValueError(f"flip is a mask of bits, 0x00 to 0xFF, not {flip}")
        mishap = flip | (NACK if nack else 0) | (LOST_ACK if lost_ack else 0)
        if not mishap:
            raise ValueError("name a mishap: flip, nack or lost_ack")
        self._script.extend([0] * (skip + count - len(self._script)))
        for index in range(skip, skip + count):
            self._script[index] |= mishap

    def start(self) -> None:
        """Send a START, or a repeated START if the bus is held."""
        if self._stuck:
            raise self._refusal()
        clock = self.clock
        if self._log is not None:
            self.trace.append(Message(self._start_ns, clock.ns, self._bit_ns, self._log, False))
        self._log = []
        self._start_ns = clock.ns
        self._bit_ns = self._next_bit_ns
        clock.advance(self._bit_ns)
        for device in self._devices:
            if device.connected:
                device.on_start()
        self.disturbed = False

    def write(self, byte: int) -> bool:
        """Send a byte, and return whether it was ACKed."""
        log = self._log
        if log is None or self._stuck:
            raise self._refusal()
        if byte >> 8:
            raise ValueError(f"a byte is 0 to 255, not {byte}")
        began = self.clock.ns
        self.clock.advance(9 * self._bit_ns)
        mishap = self._mishap(True) if self.trouble or self._script else 0
        byte ^= mishap & 0xFF
        listeners = []
        if mishap & NACK:
            pass
        elif not log:
            for device in self._devices:
                if device.connected and device.on_address(byte >> 1, byte & 1 == 1):
                    listeners.append(device)
        elif log[1] & 1:  # the devices think that they are being read, so they drive SDA too
            byte &= self._devices_byte(log[1])
        else:
            for device in self._listeners:
                if device.connected and device.on_write(byte):
                    listeners.append(device)
        self._listeners = listeners
        ack = not mishap & LOST_ACK if listeners else False
        log += (began, byte, ack)
        return ack

    def read(self, ack: bool) -> int:
        """Clock a byte in, and ACK it to ask for another."""
        log = self._log
        if log is None or self._stuck:
            raise self._refusal()
        if not log:
            raise RuntimeError("write an address before reading")
        began = self.clock.ns
        self.clock.advance(9 * self._bit_ns)
        flip = self._mishap(False) & 0xFF if self.trouble or self._script else 0
        if log[1] & 1:
            byte = self._devices_byte(log[1]) ^ flip
            if not ack:
                self._listeners = []
        else:  # the devices think that they are being written, and see SDA left high
            byte = 0xFF ^ flip
            self._listeners = [d for d in self._listeners if d.connected and d.on_write(byte)]
            ack = ack or bool(self._listeners)
        log += (began, byte, ack)
        return byte

    def stop(self) -> None:
        """Send a STOP. Nothing happens if the bus is free."""
        log = self._log
        if log is None:
            return
        if self._stuck:
            raise self._refusal()
        self.clock.advance(self._bit_ns)
        self._log = None
        self.trace.append(Message(self._start_ns, self.clock.ns, self._bit_ns, log, True))
        for device in self._devices:
            if device.connected:
                device.on_stop()

    def _devices_byte(self, address_byte: int) -> int:
        if address_byte >> 1 == ALERT_RESPONSE:
            return self._arbitrate()
        byte = 0xFF
        for device in self._listeners:
            if device.connected:
                byte &= device.on_read()
        return byte

    def _arbitrate(self) -> int:
        # Whoever sends a 1 against a 0 drops out, top bit first: so the lowest byte survives.
        offers = [(device.on_read(), device) for device in self._listeners if device.connected]
        lowest = min([0xFF] + [byte for byte, _ in offers])
        self._listeners = []
        for byte, device in offers:
            if byte == lowest:
                device.on_alert_won()
        return lowest

    def _mishap(self, writing: bool) -> int:
        mishap = self._script.pop(0) if self._script else 0
        if self.trouble:
            mishap |= self.trouble.deal(writing)
        if mishap:
            self.disturbed = True
        return mishap

    def _refusal(self) -> Exception:
        if not self._stuck:
            return RuntimeError("the bus is free: send a START first")
        self.clock.sleep(_TIMEOUT)
        return OSError(ETIMEDOUT, "timed out: an I2C line is stuck low")
