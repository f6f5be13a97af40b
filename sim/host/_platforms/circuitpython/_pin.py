"""The pins that CircuitPython's `board` and `microcontroller` hand out."""

from __future__ import annotations

from sim._mcu.processor import running
from sim.wire import Wire


class UnknownPinName(AttributeError):
    """Firmware asked `board` for a pin that it lacks."""


class Pin:
    """A pin of `board`. Libraries know one by the name of this class."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire

    def __repr__(self) -> str:
        return f"board.{self._wire.name}"


class _BoardPins(dict[Wire, Pin]):
    """So that `board.D5 is board.D5`."""


def pin_on(wire: Wire) -> Pin:
    return running().retained.get(_BoardPins).setdefault(wire, Pin(wire))


def wire_of(pin: object) -> Wire:
    if not isinstance(pin, Pin):
        raise TypeError(f"expected a pin such as board.D5, not {pin!r}")
    return pin._wire
