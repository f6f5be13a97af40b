"""`machine.I2C` and `machine.SoftI2C`. On whatever pins, each is the bench's one bus."""

from sim._mcu.processor import bus_call, running
from sim._micropython.machine._pin import Pin, wire_of
from sim._micropython.machine._static import static_object
from sim.i2c import MachineI2C
from sim.pins._hardware import integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from sim.wire import Wire

_DEFAULT_HERTZ = 400_000


class I2C(MachineI2C):
    _wires: "Sequence[Wire]" = ()  # known only on a board
    _hertz = _DEFAULT_HERTZ

    def __new__(cls, *arguments: "Any", **settings: "Any") -> "Any":
        if cls is I2C and running().board.runtime:
            return static_object(cls, arguments[0] if arguments else settings.get("id", 0))
        return object.__new__(cls)

    def __init__(self, id: object = 0, **settings: "Any") -> None:
        self._processor = running()
        self._id = id
        super().__init__(self._processor.bench.bus, **dict(self._processor.board.i2c_options))
        self._set_up(**(settings or {"freq": self._hertz}))

    def init(self, *arguments: "Any", **settings: "Any") -> None:
        board = self._processor.board
        if "machine.I2C.init" in board.lacks and not isinstance(self, SoftI2C):
            raise OSError(f"I2C operation not supported: on the {board.name}, call I2C() again")
        self._set_up(*arguments, **settings)

    scan = bus_call(MachineI2C.scan)
    writeto = bus_call(MachineI2C.writeto)
    readfrom_into = bus_call(MachineI2C.readfrom_into)
    readfrom_mem_into = bus_call(MachineI2C.readfrom_mem_into)

    def _set_up(
        self,
        scl: "int | str | Pin | None" = None,
        sda: "int | str | Pin | None" = None,
        *,
        freq: int = _DEFAULT_HERTZ,
        timeout: int = 50_000,
    ) -> None:
        integer(freq, "freq")
        integer(timeout, "timeout")
        given = [None if pin is None else wire_of(Pin(pin)) for pin in (scl, sda)]
        if self._processor.board.runtime:
            wires = self._choose([new or old for new, old in zip(given, self._wires or given)])
            self._processor.pins.give_to_i2c(wires)
            self._wires = wires
        self._bus.frequency = self._hertz = freq

    def _choose(self, wires: "list[Any]") -> "list[Wire]":
        return self._processor.pins.choose_i2c(self._id, *wires)


class SoftI2C(I2C):
    def __init__(self, scl: "int | str | Pin", sda: "int | str | Pin", **settings: "Any") -> None:
        super().__init__(scl=scl, sda=sda, **settings)

    def _choose(self, wires: "list[Any]") -> "list[Wire]":
        return wires
