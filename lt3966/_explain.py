"""Error messages. Each names the cause and the cure, and the caller raises it."""

import errno

import lt3966.errors as errors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_RESISTORS = {
    "sense_ohms": "the current sense resistor in ohms, such as 0.33, or a list of four",
    "feedback_divider": "the FB resistors in ohms, such as (1e6, 30e3), or a list of four pairs",
}


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _refusal(right_type: bool, message: str) -> Exception:
    return ValueError(message) if right_type else TypeError(message)


def as_int(name: str, value: "Any", low: int, high: int) -> int:
    """Return a whole number of another type, such as NumPy's, and raise for anything else."""
    whole = not isinstance(value, bool) and (isinstance(value, int) or hasattr(value, "__index__"))
    if whole and low <= int(value) <= high:
        return int(value)
    message = f"{name} must be an int from {low} to {high}, not {value!r}"
    if isinstance(value, float) and name == "duty_cycle":
        if 0 <= value <= 1:
            message += f"; for {value * 100:g} %, use {round(value * high)}"
        else:
            message += "; round it with int()"
    elif name in ("faults", "alert_mask"):
        message += "; join OPEN, SHORT, OVERCURRENT and OVERVOLTAGE with |"
    raise _refusal(whole, message)


def not_a_flag(name: str, value: object) -> Exception:
    return TypeError(f"{name} must be True or False, not {value!r}")


def not_a_bus(i2c: object) -> Exception:
    return TypeError(f"i2c must be a busio.I2C, a machine.I2C or an smbus2.SMBus, not {i2c!r}")


def bad_address(address: "Any", valid: "tuple[int, ...]") -> Exception:
    if type(address) is not int:
        return TypeError(f"address must be an int such as 0x5F, not {address!r}")
    if address >> 1 in valid:
        return ValueError(
            f"0x{address:02X} is an 8-bit address, as the datasheet lists them; "
            + f"use the 7-bit 0x{address >> 1:02X}"
        )
    choices = ", ".join([f"0x{choice:02X}" for choice in valid])
    return ValueError(f"an LT3966 cannot be at 0x{address:02X}; its ADR pins give one of {choices}")


def bad_clock(clock: object) -> Exception:
    message = f"clock must be the master clock in hertz, 300000 to 4000000, not {clock!r}"
    return _refusal(_is_number(clock), message)


def bad_resistor(name: str, value: object) -> Exception:
    right_type = _is_number(value) or isinstance(value, (list, tuple))
    return _refusal(right_type, f"{name} must be {_RESISTORS[name]}; got {value!r}")


def not_given(name: str) -> Exception:
    return ValueError(f"this needs LT3966(..., {name}=...): {_RESISTORS[name]}")


def bad_current(amperes: object, lowest: float, highest: float) -> Exception:
    message = (
        f"current must be {lowest:.4g} to {highest:.4g} amperes with this sense resistor, "
        + f"not {amperes!r}"
    )
    if amperes == 0:
        message += "; for no light, set duty_cycle = 0"
    return _refusal(_is_number(amperes), message)


def in_batch(what: str) -> Exception:
    return RuntimeError(f"{what} may have to write at once; move it out of the batch() block")


def void_after_reset() -> Exception:
    return errors.ResetError("the chip was reset, so its ADC results are void; call service()")


def standalone(name: str) -> Exception:
    return errors.StandaloneError(
        f"cannot set {name}: with ADR1 and ADR2 both grounded (0x50) the chip is standalone, and "
        "only its CTRL/PWM pins dim it; strap it for another address"
    )


def gave_up(address: int, tries: int, cause: "OSError | None") -> Exception:
    if cause is None:
        return errors.GarbledError(
            f"the replies from 0x{address:02X} had a wrong PEC (tries: {tries}); "
            "check the pull-ups and the wiring, or slow the bus down"
        )
    if cause.args and cause.args[0] == errno.ETIMEDOUT:
        return errors.BusError(
            f"cannot reach 0x{address:02X}, because the bus is not free ({cause}); "
            "check for missing pull-ups, or a device that holds SDA or SCL low"
        )
    return errors.NoAnswerError(
        f"no answer from 0x{address:02X} (tries: {tries}; {cause}); check VIN and the EN pin, "
        "the ADR straps, SDA and SCL and their pull-ups"
    )


def unsteady(address: int, register: int) -> Exception:
    return errors.GarbledError(
        f"register 0x{register:02X} at 0x{address:02X} read differently every time; "
        "check the pull-ups and the wiring, or slow the bus down"
    )


def wrong_device(address: int, part: "int | OSError") -> Exception:
    """`part` is the ID that was read, or the error that kept it from being read."""
    if isinstance(part, int):
        evidence = f"its part ID is {part:06X}, not 039660"
    elif isinstance(part, errors.GarbledError):
        evidence = "its replies lack a valid PEC (or the bus is very noisy)"
    else:
        return part
    return errors.WrongDeviceError(
        f"the device at 0x{address:02X} is not an LT3966: {evidence}. Nothing was written to it; "
        "check the address against the ADR straps"
    )
