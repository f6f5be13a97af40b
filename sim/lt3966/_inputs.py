"""Checks and defaults for what a test wires to the chip."""

from sim.lt3966._datasheet import ADDRESSES
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim.clock import Clock

_INFINITY = float("inf")


def tied_high(clock: "Clock", name: str) -> Wire:
    wire = Wire(clock, name)
    wire.pull(wire, 1)
    return wire


def check_strap(address: int) -> None:
    if not isinstance(address, int):
        raise TypeError(f"address must be an int, not {address!r}")
    if address not in ADDRESSES:
        if address >> 1 in ADDRESSES:
            raise ValueError(f"0x{address:02X} is an 8-bit address: use 0x{address >> 1:02X}")
        choices = ", ".join([f"0x{choice:02X}" for choice in ADDRESSES])
        raise ValueError(f"no ADR strapping gives 0x{address:02X}: choose from {choices}")


def check_level(name: str, value: float) -> float:
    if not isinstance(value, (int, float)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not 0 <= value < _INFINITY:
        raise ValueError(f"{name} must be finite and at least 0, not {value}")
    return value


def check_positive(name: str, value: float) -> float:
    if not check_level(name, value):
        raise ValueError(f"{name} must be above 0")
    return value


def sense_resistors(ohms: "float | Sequence[float]") -> "list[float]":
    each = [ohms] * 4 if isinstance(ohms, (int, float)) else list(ohms)
    if len(each) != 4:
        raise ValueError("sense_ohms must be one resistance, or four")
    return [check_positive("sense_ohms", value) for value in each]
