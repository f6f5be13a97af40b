"""MicroPython's `machine`, on the bench's pins and bus."""

from sim import pins as _pins
from sim._processor import bus_call as _bus_call
from sim._processor import pin_call as _pin_call
from sim._processor import running as _running
from sim.i2c import MachineI2C as _MachineI2C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.clock import Timer as _ClockTimer

_MILLISECOND = 1_000_000
_LONGEST_SLEEP = 3_600_000 * _MILLISECOND


class Pin(_pins.Pin):
    def __init__(
        self,
        id: "int | str | Pin",
        mode: "int | None" = -1,
        pull: "int | None" = -1,
        value: object = None,
    ) -> None:
        self._processor = _running()
        wire = id._pad.wire if isinstance(id, Pin) else self._processor.wire(id)
        super().__init__(wire, mode, pull, value)

    init = _pin_call(_pins.Pin.init)

    def value(self, value: object = None) -> "int | None":
        if value is None:  # a write pays in init()
            self._processor.poll()
        return super().value(value)

    def high(self) -> None:
        self.on()

    def low(self) -> None:
        self.off()

    def irq(
        self,
        handler: "Callable[[_pins.Pin], object] | None" = None,
        trigger: int = _pins.Pin.IRQ_FALLING | _pins.Pin.IRQ_RISING,
        hard: bool = False,
    ) -> None:
        super().irq(handler, trigger, hard)
        if handler is not None:
            super().irq(lambda pin: self._processor.interrupt(handler, pin), trigger, hard)
            self._processor.sources[self._pad] = self.irq


class PWM(_pins.PWM):
    def __init__(self, dest: "int | str | Pin", *arguments: "Any", **settings: "Any") -> None:
        self._processor = _running()
        super().__init__(Pin(dest), *arguments, **settings)

    init = _pin_call(_pins.PWM.init)
    deinit = _pin_call(_pins.PWM.deinit)
    freq = _pin_call(_pins.PWM.freq)
    duty_u16 = _pin_call(_pins.PWM.duty_u16)
    duty_ns = _pin_call(_pins.PWM.duty_ns)


class I2C(_MachineI2C):
    """Whatever its number and pins, it is the bench's one bus."""

    def __init__(self, id: object = 0, **settings: "Any") -> None:
        self._processor = _running()
        super().__init__(self._processor.bench.bus)
        self.init(**settings)

    def init(
        self,
        scl: "int | str | Pin | None" = None,
        sda: "int | str | Pin | None" = None,
        *,
        freq: int = 400_000,
        timeout: int = 50_000,
    ) -> None:
        for pin in (scl, sda):
            if pin is not None:
                Pin(pin)  # refuses an unknown one
        self._bus.frequency = freq

    scan = _bus_call(_MachineI2C.scan)
    writeto = _bus_call(_MachineI2C.writeto)
    readfrom_into = _bus_call(_MachineI2C.readfrom_into)
    readfrom_mem_into = _bus_call(_MachineI2C.readfrom_mem_into)


class SoftI2C(I2C):
    def __init__(self, scl: "int | str | Pin", sda: "int | str | Pin", **settings: "Any") -> None:
        super().__init__(scl=scl, sda=sda, **settings)


class Timer:
    ONE_SHOT = 0
    PERIODIC = 1

    def __init__(self, id: int = -1, **settings: "Any") -> None:
        self._processor = _running()
        self._next: _ClockTimer | None = None
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: "float | None" = None,
        period: int = -1,
        callback: "Callable[[Timer], object] | None" = None,
        hard: bool = False,
    ) -> None:
        period_ns = round(1e9 / freq) if freq else period * _MILLISECOND
        if period_ns <= 0:
            raise ValueError("a timer needs a period in milliseconds or a freq, above 0")
        processor, clock = self._processor, self._processor.clock

        def expire() -> None:
            if mode == Timer.PERIODIC:
                self._next = clock.call_at_ns(clock.ns + period_ns, expire)
            if callback:
                processor.interrupt(callback, self)

        self.deinit()
        self._next = clock.call_at_ns(clock.ns + period_ns, expire)
        processor.sources[self] = self.deinit

    def deinit(self) -> None:
        self._processor.sources.pop(self, None)
        if self._next:
            self._next.cancel()


def idle() -> None:
    """Wait for the next event, or the next millisecond tick."""
    _running().doze(_MILLISECOND)


def lightsleep(time_ms: "int | None" = None) -> None:
    """With no time given, wait for the next event."""
    if time_ms is None:
        _running().doze(_LONGEST_SLEEP)
    else:
        _running().sleep(max(time_ms, 0) * _MILLISECOND)


def disable_irq() -> int:
    _running().masked += 1
    return _running().masked - 1


def enable_irq(state: int) -> None:
    _running().masked = state
    _running().run_pending()


def __getattr__(name: str) -> object:
    raise AttributeError(f"the simulated machine module has no {name}")
