"""Several chips on one bus: finding them, synchronising them, and asking which one is alerting."""

from collections import namedtuple

from micropython import const

from lt3966 import _ADDRESSES
from lt3966._channel import checked
from lt3966._link import Link, explain
from lt3966.errors import BusError, NoAnswerError, WrongDeviceError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from lt3966 import LT3966

__all__ = ("Alert", "address_for", "drain_alerts", "find", "sync")

_BROADCAST = const(0x0C)  # the datasheet's 0x18 and 0x19
_STANDALONE = const(0x50)
_MOST_ANSWERS = const(32)
_STRAPS = ("gnd", "float", "vcc")

# `chip` is None for a device that is not among the given chips. `channel` and `faults` are None
# then, and also when a chip answered but no fault could be read from it.
Alert = namedtuple("Alert", ("address", "chip", "channel", "faults"))


def address_for(*, adr2: str, adr1: str) -> int:
    """The 7-bit address for a strapping. Each pin is "gnd", "float" or "vcc"."""
    index = 0
    for name, strap in (("adr2", adr2), ("adr1", adr1)):
        if not isinstance(strap, str) or strap.lower() not in _STRAPS:
            raise ValueError(f'{name} must be "gnd", "float" or "vcc", not {strap!r}')
        index = 3 * index + _STRAPS.index(strap.lower())
    return _ADDRESSES[index]


def find(i2c: object) -> "list[int]":
    """The addresses of the LT3966s on a bus.

    Unlike a general scan, it writes no data, and keeps away from the broadcast address.
    """
    found = []
    for address in _ADDRESSES:
        try:
            Link(i2c, address, 3).identify()
        except (NoAnswerError, WrongDeviceError):
            continue
        found.append(address)
    return found


def sync(i2c: object, *, retries: int = 3) -> None:
    """Restart the dimming cycles of every LT3966 on the bus together."""
    link = Link(i2c, _BROADCAST, checked("retries", retries, 0, 100))
    tries = 0
    while True:
        tries += 1
        try:
            link.port.writeto(_BROADCAST, b"", True)
            return
        except OSError as error:
            link.failed(tries, error)


def drain_alerts(chips: "Iterable[LT3966]", pin: "Any" = None) -> "list[Alert]":
    """Ask who is pulling ALERT until nobody is, and give an `Alert` for each faulty channel.

    The chips share one bus. With `pin`, an input on the ALERT line, the bus stays quiet while
    the line is high. Nothing is cleared, since that would end a latch-off; a fault alerts again
    only after `clear_faults()`.
    """
    known = {chip.address: chip for chip in chips}
    if not known:
        raise ValueError("drain_alerts() needs at least one chip")
    if pin is not None and _is_high(pin):
        return []
    port = next(iter(known.values()))._cache.link.port
    alerts: list[Alert] = []
    answered: list[int] = []
    address = None
    while len(answered) < _MOST_ANSWERS:
        try:
            address = _ask(port)
        except BusError:
            if not answered:
                raise
            break  # those that have answered will not do so again, so they must be reported
        if address is None or address in answered:
            break
        answered.append(address)
        chip = known.get(address)
        alerts += (chip and _faults_of(chip)) or [Alert(address, chip, None, None)]
    # The answer has no PEC, and a device that never lets go hides those at higher addresses.
    # So unless the answers ended cleanly and all made sense, ask the other chips directly.
    unexplained = address in answered or any(alert.channel is None for alert in alerts)
    if unexplained or (pin is not None and not _is_high(pin)):
        for address, chip in known.items():
            if address not in answered:
                alerts += _faults_of(chip)
    return alerts


def _is_high(pin: "Any") -> bool:
    value = pin.value
    return bool(value() if callable(value) else value)


def _ask(port: "Any") -> "int | None":
    reply = bytearray(1)
    try:
        port.readfrom_into(_BROADCAST, reply)
    except OSError as cause:
        error = explain().gave_up(_BROADCAST, 1, cause)
        if isinstance(error, NoAnswerError):
            return None
        raise error
    return reply[0] >> 1


def _faults_of(chip: "LT3966") -> "list[Alert]":
    alerts = []
    for channel in chip.channels:
        try:
            faults = channel.faults
        except BusError:
            alerts.append(Alert(chip.address, chip, None, None))
            break
        if chip.address != _STANDALONE:  # there the masks are ignored
            faults &= channel.alert_mask
        if faults:
            alerts.append(Alert(chip.address, chip, channel, faults))
    return alerts
