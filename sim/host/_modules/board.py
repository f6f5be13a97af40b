"""CircuitPython's `board`, with the bench's pins."""

from __future__ import annotations

from sim._processor import Processor as _Processor
from sim._processor import running as _running
from sim.host._modules import busio as _busio
from sim.host._modules.microcontroller import Pin as _Pin

board_id = "simulated_bench"


class _UnknownPinError(AttributeError):
    pass


def I2C() -> _busio.I2C:
    """The same object each time, until it is deinitialized."""
    owned = _running().owned
    if "i2c" not in owned or owned["i2c"]._deinited:
        owned["i2c"] = _busio.I2C(__getattr__("SCL"), __getattr__("SDA"))
    i2c: _busio.I2C = owned["i2c"]
    return i2c


STEMMA_I2C = I2C


def __dir__() -> list[str]:
    pins = _running().bench._pin_names() if _Processor.current else []
    return ["I2C", "STEMMA_I2C", "board_id", *pins]


def __getattr__(name: str) -> object:
    if name == "__all__":
        return __dir__()
    if name.startswith("_") or _Processor.current is None:
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    processor = _running()
    wire = processor.bench._existing_wire(name)
    if wire is None:
        raise _UnknownPinError(processor.bench._no_such_pin(name))
    return processor.owned.setdefault(("pin", wire.name), _Pin(wire))
