"""CircuitPython's `board`, with the bench's pins."""

from __future__ import annotations

from sim._mcu.missing import require as _require
from sim._mcu.processor import Processor as _Processor
from sim._mcu.processor import running as _running
from sim.host._platforms.circuitpython import busio as _busio
from sim.host._platforms.circuitpython._i2c import default_i2c as _default_i2c
from sim.host._platforms.circuitpython._pin import UnknownPinName as _UnknownPinName
from sim.host._platforms.circuitpython._pin import pin_on as _pin_on

_BUSES = ("I2C", "STEMMA_I2C", "SPI", "UART")


def _has(name: str) -> bool:
    board = _running().board
    if name == "I2C" and {"SCL", "SDA"} <= dict(board.names).keys():  # whatever its base lacks
        return True
    return f"board.{name}" not in board.lacks


def __dir__() -> list[str]:
    if _Processor.current is None:
        return []
    names = [*_BUSES, "board_id", *_running().bench_state.wiring.all_names()]
    return [name for name in names if _has(name)]


def __getattr__(name: str) -> object:
    if name == "__all__":
        return __dir__()
    if name.startswith("_") or _Processor.current is None:
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    bench = _running().bench
    if name == "board_id":
        return bench.board.board_id
    if name in _BUSES:
        if not _has(name):
            _require(f"board.{name}", "Make the bus with busio, on pins of your choice")
        return _default_i2c if name.endswith("I2C") else getattr(_busio, name)
    _require(f"board.{name}", "That pin has another name: see dir(board)")
    wire = _running().bench_state.wiring.existing(name)
    if wire is None:
        raise _UnknownPinName(_running().bench_state.wiring.no_such_pin(name))
    return _pin_on(wire)
