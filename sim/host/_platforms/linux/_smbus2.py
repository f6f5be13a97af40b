"""Puts `smbus2.SMBus` on the bench's bus. The class is patched, since code may already hold it."""

from __future__ import annotations

import errno
from typing import Any

from sim._mcu.processor import bus_call, running
from sim.host._patches import Patches
from sim.i2c import SMBus
from sim.pins._wiring import spans
from sim.wire import Wire

_NOT_SIMULATED = ("block_process_call", "process_call", "read_block_data", "write_block_data")


def patch_smbus(patches: Patches) -> None:
    try:
        import smbus2
    except ImportError:  # it needs fcntl, which Windows lacks
        return

    def open_(self: Any, bus: object) -> None:
        if not isinstance(bus, (int, str)):
            raise TypeError(f"Unexpected type(bus)={type(bus)}")
        self._processor = running()
        self._wires = wires_of_bus(bus)
        self._simulated = SMBus(self._processor.bench.bus)
        self.funcs = smbus2.I2cFunc.I2C | smbus2.I2cFunc.SMBUS_EMUL

    patches.set(smbus2.SMBus, "open", open_)
    patches.set(smbus2.SMBus, "close", _close)
    for name in vars(SMBus):
        if not name.startswith("_") and name != "close":
            patches.set(smbus2.SMBus, name, _forward(name))
    for name in _NOT_SIMULATED:
        patches.set(smbus2.SMBus, name, _refuse)
    patches.set(smbus2.SMBus, "enable_pec", _enable_pec)
    patches.set(smbus2.SMBus, "pec", property(lambda _: 0, _enable_pec))


def wires_of_bus(bus: int | str) -> list[Wire]:
    """Without a board, any bus will do, and its pins are not known."""
    processor = running()
    board, path = processor.board, bus if isinstance(bus, str) else f"/dev/i2c-{bus}"
    for number, _, _ in board.i2c:
        if path == f"/dev/i2c-{number}":
            return processor.pins.choose_i2c(number, None, None)
    if board.runtime:
        having = spans([unit[0] for unit in board.i2c])
        raise FileNotFoundError(errno.ENOENT, f"the {board.name} has only I2C bus {having}", path)
    return []


def _forward(name: str) -> object:
    call = bus_call(lambda self, *args, **kwargs: getattr(self._simulated, name)(*args, **kwargs))

    def method(self: Any, *arguments: object, **keywords: object) -> object:
        if not hasattr(self, "_simulated"):
            raise OSError(errno.EBADF, "this SMBus was not opened during the simulation")
        return call(self, *arguments, **keywords)

    return method


def _close(self: Any) -> None:
    if hasattr(self, "_simulated"):
        self._simulated.close()


def _refuse(self: object, *arguments: object, **keywords: object) -> None:
    raise OSError(errno.EOPNOTSUPP, "SMBus block and process calls are not simulated")


def _enable_pec(self: object, enable: bool = True) -> None:
    if enable:
        raise OSError(errno.EOPNOTSUPP, "the kernel's PEC is not simulated")
