"""`machine.Pin` and `machine.Signal`."""

from sim import pins
from sim._mcu.missing import on_some_boards
from sim._mcu.processor import running
from sim._micropython.machine._static import static_object
from sim.pins._machine import IRQ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.wire import Wire


class PinIRQ(IRQ):
    flags = on_some_boards("machine.Pin.irq.flags", IRQ.flags)


class _PinsByName:
    def __getattr__(self, name: str) -> "Pin":
        if name.startswith("_"):
            raise AttributeError(name)
        wiring = running().bench_state.wiring
        if wiring.existing(name) is None:
            raise AttributeError(wiring.no_such_pin(name))
        return Pin(name)


class Pin(pins.Pin):
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = 0, 1, 2, 3
    board = cpu = _PinsByName()
    _irq_class = PinIRQ

    def __new__(cls, *arguments: "Any", **settings: "Any") -> "Any":
        if cls is not Pin:  # a subclass has state and arguments of its own
            return object.__new__(cls)
        if not arguments:
            raise TypeError("a Pin takes its number or name first, and not as id=")
        return static_object(cls, wire_of(arguments[0]))

    def __init__(
        self,
        id: "int | str | Pin",
        mode: "int | None" = -1,
        pull: "int | None" = -1,
        value: object = None,
        *,
        drive: "int | None" = None,
    ) -> None:
        self._processor = running()
        super().__init__(wire_of(id), mode, pull, value)
        self._processor.pins.at_reset(self._pad, self._pad.reset)

    def init(
        self,
        mode: "int | None" = -1,
        pull: "int | None" = -1,
        value: object = None,
        *,
        drive: "int | None" = None,
    ) -> None:
        processor, wire = self._processor, self._pad.wire
        processor.poll()
        if mode in (Pin.OUT, Pin.OPEN_DRAIN):
            processor.pins.make_output(wire)
        if pull in (Pin.PULL_UP, Pin.PULL_DOWN) and not processor.pins.can_pull(wire):
            pull = None
        super().init(mode, pull, value)

    def value(self, value: object = None) -> "int | None":
        if value is None:  # a write pays in init()
            self._processor.poll()
            self._processor.pins.note_read(self._pad.wire)
        return super().value(value)

    high = on_some_boards("machine.Pin.high", pins.Pin.on)
    low = on_some_boards("machine.Pin.low", pins.Pin.off)

    def _set_handler(self, handler: "Callable[[pins.Pin], object] | None", hard: bool) -> None:
        processor, pad = self._processor, self._pad
        processor.sources.pop(pad, None)
        pad.handler = None
        if handler is not None:
            processor.pins.note_read(pad.wire)
            pad.handler = lambda: processor.call_handler(handler, self, hard)
            processor.sources[pad] = lambda: self.irq(None)
            processor.has_machine_handlers = True


class Signal:
    """A pin that may be active low. It takes a Pin, or the arguments of one."""

    def __init__(
        self, pin: "Any", *arguments: "Any", invert: object = False, **more: "Any"
    ) -> None:
        is_pin = hasattr(pin, "value") and not (arguments or more)
        self._pin = pin if is_pin else Pin(pin, *arguments, **more)
        self._invert = bool(invert)

    def value(self, value: object = None) -> "int | None":
        if value is None:
            return int(bool(self._pin.value()) != self._invert)
        self._pin.value(bool(value) != self._invert)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


def wire_of(pin: "int | str | Pin") -> "Wire":
    return pin._pad.wire if isinstance(pin, Pin) else running().pins.find(pin)
