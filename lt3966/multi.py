"""Several chips: finding them, synchronising them, and asking which one is alerting."""

from collections import namedtuple

from micropython import const

from lt3966._channel import checked
from lt3966._layout import ADDRESSES, STANDALONE
from lt3966._link import BROADCAST, Link, open_port
from lt3966._platform import THREADS, TIMED_OUT
from lt3966.errors import BusError, NoAnswerError, WrongDeviceError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from lt3966 import LT3966
    from lt3966._link import Port

__all__ = ("Alert", "address_for", "drain_alerts", "find", "sync")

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
            raise ValueError('{} must be "gnd", "float" or "vcc", not {!r}'.format(name, strap))
        index = 3 * index + _STRAPS.index(strap.lower())
    return ADDRESSES[index]


def find(i2c: object) -> "list[int]":
    """The addresses of the LT3966s on a bus.

    Unlike a general scan, it writes no data, and keeps away from the broadcast address.
    """
    found = []
    for address in ADDRESSES:
        try:
            _alone_on(i2c, Link(i2c, address, 3).identify)
        except (NoAnswerError, WrongDeviceError):
            continue
        found.append(address)
    return found


def sync(i2c: object, *, retries: int = 3) -> None:
    """Restart the dimming cycles of every LT3966 on the bus together."""
    link = Link(i2c, BROADCAST, checked("retries", retries, 0, 100))
    # A chip that is there may have taken the broadcast, and refused only a data byte after it.
    if not (_alone_on(i2c, link.sync) or find(i2c)):
        raise NoAnswerError("no answer from 0x0C, and no LT3966 on this bus; check VIN and EN")


def drain_alerts(chips: "Iterable[LT3966]", pin: "Any" = None) -> "list[Alert]":
    """Ask who is pulling ALERT until nobody is, and give an `Alert` for each faulty channel.

    The chips may be on several buses. With `pin`, an input on the ALERT line, the buses stay
    quiet while the line is high. Nothing is cleared, since that would end a latch-off; a fault
    alerts again only after `clear_faults()`.
    """
    chips = list(chips)
    if not chips:
        raise ValueError("drain_alerts() needs at least one chip")
    if pin is not None and _is_high(pin):
        return []
    drain = _Drain(chips)
    asked: list[object] = []
    for chip in chips:
        if chip.i2c not in asked:
            asked.append(chip.i2c)
            drain.ask(chip.i2c)
    return drain.finish(pin is not None and not _is_high(pin))


class _Drain:
    """The alerts so far, and the chips whose faults have not been read."""

    def __init__(self, chips: "list[LT3966]") -> None:
        self._unread = list(chips)
        self._alerts: list[Alert] = []
        self._error: BusError | None = None
        self._in_doubt = False

    def ask(self, i2c: object) -> None:
        answered: list[int] = []
        while len(answered) < _MOST_ANSWERS:
            try:
                address = ask_who_alerts(i2c)
            except BusError as error:
                self._error = error
                break
            if address is None:
                return
            if address in answered:
                break
            answered.append(address)
            self._explain(address, i2c)
        self._in_doubt = True

    def finish(self, still_alerting: bool) -> "list[Alert]":
        # Those that have answered will not do so again, so an error must not lose their alerts.
        if self._error and not self._alerts:
            raise self._error
        # The answer has no PEC, and a device that never lets go hides those at higher addresses.
        # So unless the answers ended cleanly and all made sense, ask the other chips directly.
        if self._in_doubt or still_alerting:
            for chip in self._unread:
                self._alerts += _faults_of(chip)
        return self._alerts

    def _explain(self, address: int, i2c: object) -> None:
        # One bus can have several objects, and a multiplexer's channels all reach its trunk.
        there = [chip for chip in self._unread if chip.address == address]
        here = [chip for chip in there if chip.i2c is i2c]
        alerts = []
        for chip in here or there:
            found = _faults_of(chip)
            if found or here:
                self._unread.remove(chip)
                alerts += found or [Alert(address, chip, None, None)]
        for alert in alerts or [Alert(address, None, None, None)]:
            self._in_doubt |= alert.channel is None
            if alert not in self._alerts:
                self._alerts.append(alert)


def _alone_on(i2c: object, function: "Callable[..., object]", *arguments: object) -> "Any":
    """Call a function while no other thread has the bus."""
    if THREADS:
        from lt3966.host._locks import lock_of

        return lock_of(i2c).call(function, *arguments)
    return function(*arguments)


def _is_high(pin: "Any") -> bool:
    value = pin.value
    return bool(value() if callable(value) else value)


def ask_who_alerts(i2c: object) -> "int | None":
    """The address of one device that pulls ALERT. A retry would use up the next one's turn."""
    address: int | None = _alone_on(i2c, _alert_response, open_port(i2c))
    return address


def _alert_response(port: "Port") -> "int | None":
    reply = bytearray(1)
    try:
        port.readfrom_into(BROADCAST, reply)
    except OSError as error:
        if TIMED_OUT in error.args:
            raise BusError("cannot ask who is alerting: the bus is not free ({})".format(error))
        return None
    return reply[0] >> 1


def _faults_of(chip: "LT3966") -> "list[Alert]":
    alerts = []
    for channel in chip.channels:
        try:
            faults = channel.faults
        except BusError:
            alerts.append(Alert(chip.address, chip, None, None))
            break
        if chip.address != STANDALONE:  # there the masks are ignored
            faults &= channel.alert_mask
        if faults:
            alerts.append(Alert(chip.address, chip, channel, faults))
    return alerts
