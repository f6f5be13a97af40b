"""`machine.I2C` and `machine.SoftI2C`. On whatever pins, each is the bench's one bus."""

from sim._mcu.processor import bus_call, running
from sim._micropython.machine._pin import Pin, wire_of
from sim.i2c import MachineI2C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sim.wire import Wire


class I2C(MachineI2C):
    def __init__(self, id: object = 0, **settings: "Any") -> None:
        self._processor = running()
        self._id = id
        self._wires: list[Wire] = []  # known only on a board
        super().__init__(self._processor.bench.bus, **dict(self._processor.board.i2c_options))
        self.init(**settings)

    def init(
        self,
        scl: "int | str | Pin | None" = None,
        sda: "int | str | Pin | None" = None,
        *,
        freq: int = 400_000,
        timeout: int = 50_000,
    ) -> None:
        given = [None if pin is None else wire_of(Pin(pin)) for pin in (scl, sda)]
        if self._processor.board.runtime:
            wires = self._choose([new or old for new, old in zip(given, self._wires or given)])
            self._processor.pins.give_to_i2c(wires)
            self._wires = wires
        self._bus.frequency = freq

    scan = bus_call(MachineI2C.scan)
    writeto = bus_call(MachineI2C.writeto)
    readfrom_into = bus_call(MachineI2C.readfrom_into)
    readfrom_mem_into = bus_call(MachineI2C.readfrom_mem_into)

    def _choose(self, wires: "list[Any]") -> "list[Wire]":
        return self._processor.pins.choose_i2c(self._id, *wires)


class SoftI2C(I2C):
    def __init__(self, scl: "int | str | Pin", sda: "int | str | Pin", **settings: "Any") -> None:
        super().__init__(scl=scl, sda=sda, **settings)

    def _choose(self, wires: "list[Any]") -> "list[Wire]":
        return wires
