"""The side of the bus that a device sees."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.i2c._bus import I2CBus

ALERT_RESPONSE = 0x0C


def check_address(address: int) -> None:
    if not isinstance(address, int):
        raise TypeError(f"an I2C address is an int, not {address!r}")
    if not 0 <= address <= 0x7F:
        raise ValueError(f"an I2C address has 7 bits, 0x00 to 0x7F: {address:#x} does not fit")


class Device:
    """A target that attaches itself and answers at its address. Override what you need.

    While `connected` is false it sees and answers nothing.
    """

    def __init__(self, bus: "I2CBus", address: int) -> None:
        check_address(address)
        self.bus = bus
        self.address = address
        self.connected = True
        bus.attach(self)
        if not type(self).__module__.startswith("sim."):  # our own need not pay for it
            _check_answers(self)

    def on_start(self) -> None:
        """A START or repeated START, whoever it is meant for."""

    def on_address(self, address: int, read: bool) -> bool:
        """Return True to ACK, and so to take part in the rest of the message."""
        return address == self.address

    def on_write(self, byte: int) -> bool:
        """Return True to ACK. After a NACK the device is out of the message."""
        return True

    def on_read(self) -> int:
        """The next byte to send."""
        return 0xFF

    def on_alert_won(self) -> None:
        """The byte just sent won the arbitration of an alert response."""

    def on_stop(self) -> None:
        """A STOP, whoever it is meant for."""


def _check_answers(device: "Any") -> None:
    """A forgotten `return` would otherwise pass for a NACK."""
    kind = type(device)

    def wrong(method: str, wanted: str, answer: object) -> str:
        return f"{kind.__name__}.{method}() must return {wanted}, not {answer!r}"

    def on_address(address: int, read: bool) -> object:
        answer = kind.on_address(device, address, read)
        if not (isinstance(answer, int) or (answer is None and address != device.address)):
            raise TypeError(wrong("on_address", "True to ACK, or False", answer))
        return answer

    def on_write(byte: int) -> object:
        answer = kind.on_write(device, byte)
        if not isinstance(answer, int):
            raise TypeError(wrong("on_write", "True to ACK, or False", answer))
        return answer

    def on_read() -> object:
        answer = kind.on_read(device)
        if not (isinstance(answer, int) or hasattr(answer, "__index__")):
            raise TypeError(wrong("on_read", "one byte as an int", answer))
        if not 0 <= answer <= 0xFF:
            raise ValueError(wrong("on_read", "0 to 255", answer))
        return answer

    device.on_address, device.on_write, device.on_read = on_address, on_write, on_read
