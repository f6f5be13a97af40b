"""Checks and defaults for what a test wires to the chip."""

from sim.lt3966._datasheet import ADDRESSES, PIN_ABSOLUTE_MAXIMUM, VIN_ABSOLUTE_MAXIMUM
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from sim.clock import Clock

_INFINITY = float("inf")


def tied_high(clock: "Clock", name: str) -> Wire:
    wire = Wire(clock, name)
    wire.pull(wire, 1)
    return wire


def check_board(address: int, mclk: float, controls: "Sequence[object]", leds: int) -> None:
    _check_strap(address)
    if not 300_000 <= check_level("mclk", mclk) <= 4_000_000:
        raise ValueError(f"mclk must be 300 kHz to 4 MHz, not {mclk} Hz")
    if len(controls) != 4:
        raise ValueError("controls must have a wire, or None, for each of the four channels")
    if leds not in range(1, 19):
        raise ValueError(f"a string has 1 to 18 LEDs, to stay below 60 V, not {leds}")


def _check_strap(address: int) -> None:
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


def check_flag(name: str, value: bool) -> None:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")


def check_rating(pin: str, volts: float, misused: "Callable[[str], None]") -> float:
    """Too high a voltage is misuse, not an error: a board could apply it."""
    maximum = VIN_ABSOLUTE_MAXIMUM if pin == "VIN" else PIN_ABSOLUTE_MAXIMUM
    if volts > maximum:
        misused(f"took {pin} above its absolute maximum of {maximum} V")
    return volts


def feedback_divider(resistors: "tuple[float, float] | None", leds: int) -> "tuple[float, float]":
    top, bottom = resistors or (32_500 * leds - 10_000, 10_000)  # 3.9 V for each LED
    check_level("the FB divider's top resistor", top)
    check_positive("the FB divider's bottom resistor", bottom)
    return top, bottom


def sense_resistors(ohms: "float | Sequence[float]") -> "list[float]":
    each = [ohms] * 4 if isinstance(ohms, (int, float)) else list(ohms)
    if len(each) != 4:
        raise ValueError("sense_ohms must be one resistance, or four")
    return [check_positive("sense_ohms", value) for value in each]
