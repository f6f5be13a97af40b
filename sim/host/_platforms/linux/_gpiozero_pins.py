"""A pin factory that puts the real gpiozero on the bench. Imported only once gpiozero is."""

from __future__ import annotations

from typing import Any

from gpiozero import (  # type: ignore[import-untyped]
    Device,
    PinFixedPull,
    PinInvalidBounce,
    PinInvalidEdges,
    PinInvalidFunction,
    PinInvalidPull,
    PinInvalidState,
    PinSetInput,
    PinSPIUnsupported,
)
from gpiozero.pins.pi import PiFactory, PiPin  # type: ignore[import-untyped]

from sim._mcu.missing import not_simulated
from sim._mcu.processor import running
from sim.clock import Timer
from sim.host._platforms.linux._pin import LinuxPin, call_back

_PI_4B = 0xC03111
_PULLS = {"floating": None, "down": 0, "up": 1}
_LEVELS = {"none": (), "falling": (0,), "rising": (1,), "both": (0, 1)}


def ensure_pin_factory() -> None:
    """In place of gpiozero's own, which would look for a real Pi."""
    if Device.pin_factory is None:
        Device.pin_factory = factory = BenchFactory()

        def forget() -> None:
            if Device.pin_factory is factory:
                Device.pin_factory = None

        running().sources[factory] = forget


class BenchFactory(PiFactory):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.pin_class = BenchPin
        self._clock = running().clock

    def ticks(self) -> float:
        return self._clock.now

    def ticks_diff(self, later: float, earlier: float) -> float:
        return later - earlier

    def spi(self, **settings: object) -> None:
        raise PinSPIUnsupported(f"the bench has no SPI, so {not_simulated('gpiozero.MCP3008')}")

    def _get_revision(self) -> int:
        return _PI_4B


class BenchPin(PiPin):  # type: ignore[misc]
    def __init__(self, factory: BenchFactory, info: Any) -> None:
        super().__init__(factory, info)
        self._pin = LinuxPin(int(info.name.removeprefix("GPIO")), released_at_exit=True)
        self._pull = info.pull or "floating"
        self._edges = "both"
        self._bounce: float | None = None
        self._settling: Timer | None = None
        self._reported = 0

    def close(self) -> None:
        self.when_changed = None
        if self.factory.pins.get(self.info) is self:
            self.factory.pins = {key: pin for key, pin in self.factory.pins.items() if pin != self}
        self._pin.release()

    def output_with_state(self, state: object) -> None:
        self._pin.make_output(bool(state))

    def _get_function(self) -> str:
        return "output" if self._pin.pad.is_output else "input"

    def _set_function(self, value: str) -> None:
        if value == "output":
            self._pin.make_output()
        elif value == "input":
            self._pin.make_input(_PULLS[self._pull])
        else:
            raise PinInvalidFunction(f"{self!r} is an input or an output, not {value!r}")

    def _get_state(self) -> float:
        level = self._pin.read()
        return level if self._pin.frequency is None else self._pin.duty

    def _set_state(self, value: float) -> None:
        if not self._pin.pad.is_output:
            raise PinSetInput(f"{self!r} is an input, so its state cannot be set")
        if self._pin.frequency is None:
            self._pin.make_output(bool(value))
        elif not 0 <= value <= 1:
            raise PinInvalidState(f"the duty of {self!r} is 0 to 1, not {value}")
        else:  # on a real Pi, gpiozero's default factory cuts it down to a whole percent
            duty = int(value * 100) / 100 if self._pin.processor.board.runtime else value
            self._pin.set_pwm(self._pin.frequency, duty)

    def _get_frequency(self) -> float | None:
        return self._pin.frequency

    def _set_frequency(self, value: float | None) -> None:
        if value or self._pin.frequency:
            self._pin.set_pwm(value or None, self._pin.duty if value else 0)

    def _get_pull(self) -> str:
        return str(self._pull)

    def _set_pull(self, value: str) -> None:
        if value not in _PULLS:
            raise PinInvalidPull(f"a pull is up, down or floating, not {value!r}")
        if self._pin.pad.is_output or self.info.pull not in ("", value):
            raise PinFixedPull(f"{self!r} is an output, or has a resistor on the board")
        self._pull = value
        self._pin.make_input(_PULLS[value])

    def _get_bounce(self) -> float | None:
        return self._bounce

    def _set_bounce(self, value: float | None) -> None:
        if value is not None and value < 0:
            raise PinInvalidBounce(f"a bounce time is at least 0, not {value}")
        self._bounce = value

    def _get_edges(self) -> str:
        return self._edges

    def _set_edges(self, value: str) -> None:
        if value not in _LEVELS:
            raise PinInvalidEdges(f"edges are none, falling, rising or both, not {value!r}")
        self._edges = value

    def _enable_event_detect(self) -> None:
        self._reported = self._pin.pad.read()
        self._pin.on_edge = self._edge

    def _disable_event_detect(self) -> None:
        self._pin.on_edge = None

    def _edge(self, level: int) -> None:
        """With a bounce time, a level counts once it has lasted that long."""
        if self._settling:
            self._settling.cancel()
        if self._bounce:
            clock = self._pin.processor.clock
            self._settling = clock.call_later(self._bounce, lambda: self._report(level))
        else:
            self._report(level)

    def _report(self, level: int) -> None:
        ticks, before, self._reported = self.factory.ticks(), self._reported, level

        def deliver() -> None:
            if self.when_changed:
                self._call_when_changed(ticks, level)

        if self._pin.on_edge and level != before and level in _LEVELS[self._edges]:
            call_back(self._pin.processor, deliver)
