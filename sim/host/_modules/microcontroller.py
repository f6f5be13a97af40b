"""CircuitPython's `microcontroller`."""

from __future__ import annotations

from sim._processor import running as _running
from sim.wire import Wire as _Wire


class Pin:
    """A pin of `board`. Libraries know one by the name of this class."""

    def __init__(self, wire: _Wire) -> None:
        self._wire = wire

    def __repr__(self) -> str:
        return f"board.{self._wire.name}"


def delay_us(delay: int) -> None:
    _running().sleep(max(delay, 1) * 1000)


def _wire_of(pin: object) -> _Wire:
    if not isinstance(pin, Pin):
        raise TypeError(f"expected a pin such as board.D5, not {pin!r}")
    return pin._wire
