"""`machine.Pin` and `machine.Signal`."""

from sim import pins
from sim._mcu.missing import on_some_boards
from sim._mcu.processor import running

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.wire import Wire


class Pin(pins.Pin):
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = 0, 1, 2, 3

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

    def irq(
        self,
        handler: "Callable[[pins.Pin], object] | None" = None,
        trigger: int = pins.Pin.IRQ_FALLING | pins.Pin.IRQ_RISING,
        hard: bool = False,
    ) -> None:
        super().irq(handler, trigger, hard)
        self._processor.sources.pop(self._pad, None)
        if handler is not None:
            self._processor.pins.note_read(self._pad.wire)
            super().irq(lambda pin: self._processor.call_handler(handler, pin, hard), trigger, hard)
            self._processor.sources[self._pad] = self.irq
            self._processor.has_machine_handlers = True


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
