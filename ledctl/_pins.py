"""A chip's enable, supply and fault pins, on the calls of `machine.Pin`."""

from micropython import const

from ledctl import _platform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


def as_pin(pin: object, on_level: "bool | None" = None) -> "Any":
    """`pin` as a `machine.Pin`, untouched so far. Only an output has an `on_level`."""
    if hasattr(pin, "switch_to_output"):
        from ledctl import _digitalio

        return _digitalio.Pin(pin)
    if pin is None or hasattr(pin, "OUT"):
        return pin
    from ledctl import _adapters

    return _adapters.as_pin(pin, on_level)


def drive(pin: "Any", level: bool) -> None:
    if pin is not None:
        pin.init(pin.OUT, value=level)  # in one call, so that it never shows the other level


class Pins:
    """Any of the pins may be None. The outputs are left alone until they are first switched.

    :param faults: each fault's name, and the pin that shows it at `fault_level`
    :param start_ms: how long after enabling those pins mean nothing
    """

    def __init__(
        self,
        enable: object,
        enable_level: bool,
        power: object,
        power_level: bool,
        faults: "Iterable[tuple[str, object]]",
        fault_level: bool,
        pull_up: bool,
        start_ms: int,
    ) -> None:
        self._enable = as_pin(enable, enable_level)
        self._power = as_pin(power, power_level)
        self.has_outputs = (enable is not None, power is not None)
        self._faults = []
        for name, pin in faults:
            self._faults.append((name, as_pin(pin)))
        self._levels = (enable_level, power_level, fault_level)
        self._start_ms = start_ms
        self._started: int | None = _platform.ticks_ms()
        self._enabled = self._switched_on = True
        for _, pin in self._faults:
            if pin is not None:
                pin.init(pin.IN, pin.PULL_UP if pull_up else getattr(pin, "PULL_DOWN", None))

    def switch(self, on: bool) -> None:
        """The user's order. To repeat an "on" would restart the start-up, or cut a reset short."""
        if not (on and self._switched_on):
            self._switched_on = False  # until it is sure to be
            self.enable(on)
            self._switched_on = on

    def enable(self, on: bool) -> None:
        if self._enable is not None:
            drive(self._enable, on == self._levels[0])
            self._enabled = on
            self._started = _platform.ticks_ms()

    def power(self, on: bool) -> None:
        drive(self._power, on == self._levels[1])

    def faults(self) -> "tuple[list[str], list[str]]":
        """The faults that show, and those whose pins were not given."""
        if self._started is not None and _platform.ms_since(self._started) >= self._start_ms:
            self._started = None  # so that the ticks cannot wrap back into start-up
        running = self._enabled and self._started is None
        found, unwatched = [], []
        for name, pin in self._faults:
            if pin is None:
                unwatched.append(name)
            elif running and bool(pin.value()) == self._levels[2]:
                found.append(name)
        return found, unwatched
