"""Messages for mistakes. Each names the cause and the cure, and the caller raises it."""

from lt3966._layout import ADDRESSES
from lt3966.errors import StandaloneError, WrongDeviceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_RESISTORS = {
    "sense_ohms": "the current sense resistor in ohms, such as 0.33, or a list of four",
    "feedback_divider": "the FB resistors in ohms, such as (1e6, 30e3), or a list of four pairs",
}


def _refusal(value: object, types: "tuple[type, ...]", message: str) -> Exception:
    right_type = isinstance(value, types) and not isinstance(value, bool)
    return ValueError(message) if right_type else TypeError(message)


def as_int(name: str, value: "Any", low: int, high: int) -> int:
    """Return a whole number of another type, such as NumPy's, and raise for anything else."""
    message = "{} must be an int from {} to {}, not {!r}".format(name, low, high, value)
    if not isinstance(value, bool) and (isinstance(value, int) or hasattr(value, "__index__")):
        value = int(value)
        if low <= value <= high:
            return int(value)
    if isinstance(value, float) and name == "duty_cycle":
        if 0 <= value <= 1:
            message += "; for {:g} %, use {}".format(value * 100, round(value * high))
        else:
            message += "; round it with int()"
    elif name in ("faults", "alert_mask"):
        message += "; join OPEN, SHORT, OVERCURRENT and OVERVOLTAGE with |"
    raise _refusal(value, (int,), message)


def not_a_flag(name: str, value: object) -> Exception:
    return TypeError("{} must be True or False, not {!r}".format(name, value))


def not_a_bus(i2c: object) -> Exception:
    message = "i2c must be a busio.I2C, a machine.I2C or an smbus2.SMBus, not {!r}"
    return TypeError(message.format(i2c))


def wrong_device(address: int, part: int) -> Exception:
    evidence = "its replies lack a valid PEC"
    if part >= 0:
        evidence = "its part ID is {:06X}, not 039660".format(part)
    message = "0x{:02X} is not an LT3966: {}. Nothing was written to it; check the ADR straps"
    return WrongDeviceError(message.format(address, evidence))


def standalone(name: str) -> Exception:
    return StandaloneError(
        "cannot set {}: with ADR1 and ADR2 grounded (0x50) the chip is standalone, and "
        "only its CTRL/PWM pins dim it; strap it for another address".format(name)
    )


def bad_address(address: object) -> Exception:
    if type(address) is not int:
        return TypeError("address must be an int such as 0x5F, not {!r}".format(address))
    if address >> 1 in list(ADDRESSES):
        message = "0x{:02X} is an 8-bit address, as in the datasheet; use the 7-bit 0x{:02X}"
        return ValueError(message.format(address, address >> 1))
    choices = ", ".join(["0x{:02X}".format(choice) for choice in ADDRESSES])
    message = "an LT3966 cannot be at 0x{:02X}; its ADR pins give one of {}"
    return ValueError(message.format(address, choices))


def bad_clock(clock: object) -> Exception:
    message = "clock must be the master clock in hertz, 300000 to 4000000, not {!r}"
    return _refusal(clock, (int, float), message.format(clock))


def bad_resistor(name: str, value: object) -> Exception:
    message = "{} must be {}; got {!r}".format(name, _RESISTORS[name], value)
    return _refusal(value, (int, float, list, tuple), message)


def not_given(name: str) -> Exception:
    return ValueError("this needs LT3966(..., {}=...): {}".format(name, _RESISTORS[name]))


def bad_current(amperes: object, lowest: float, highest: float) -> Exception:
    message = "current must be {:.4g} to {:.4g} amperes with this sense resistor, not {!r}"
    if amperes == 0:
        message += "; for no light, set duty_cycle = 0"
    return _refusal(amperes, (int, float), message.format(lowest, highest, amperes))


def read_only(register: int) -> Exception:
    return ValueError(
        "register 0x{:02X} cannot be written; those that can are 0x00, 0x10 to 0x14, 0x20 to 0x24, "
        "0x30 to 0x34, 0x40 to 0x44 and 0x50".format(register)
    )
