"""Error messages. Each names the cause and the cure."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ledctl._backlight import Backlight


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _chip(light: object) -> str:
    return type(light).__name__


def as_duty(value: "Any") -> int:
    """Return a whole number of another type, such as NumPy's, and raise for anything else."""
    message = f"duty_cycle must be an int from 0 to 65535, not {value!r}"
    if isinstance(value, bool) or not (isinstance(value, int) or hasattr(value, "__index__")):
        if isinstance(value, float):
            message += "; for a fraction, use brightness or int(65535 * fraction)"
        raise TypeError(message)
    if not 0 <= value <= 0xFFFF:
        raise ValueError(message)
    return int(value)


def as_number(name: str, value: "Any", highest: float) -> float:
    """Return a number from 0 to `highest`, and raise for anything else."""
    message = f"{name} must be a number from 0 to {highest}, not {value!r}"
    if isinstance(value, bool) or not (_is_number(value) or hasattr(value, "__float__")):
        raise TypeError(message)
    if not 0 <= value <= highest:
        raise ValueError(message)
    return float(value)


def not_a_flag(name: str, value: object) -> Exception:
    return TypeError(f"{name} must be True or False, not {value!r}")


def not_a_pwm(pwm: object) -> Exception:
    return TypeError(f"expected a pwmio.PWMOut, a machine.PWM or a light like them, not {pwm!r}")


def not_a_pin(pin: object) -> Exception:
    return TypeError(f"expected a digitalio.DigitalInOut or a machine.Pin, not {pin!r}")


def bad_frequency(light: "Backlight", hertz: float) -> Exception:
    lowest, highest = light._HERTZ
    return ValueError(
        f"the {_chip(light)} needs a PWM frequency of {lowest} to {highest} Hz, not {hertz:g} Hz"
    )


def bad_resistor(light: "Backlight", ohms: "Any") -> Exception:
    if not _is_number(ohms):
        return TypeError(f"set_ohms must be the current-set resistor in ohms, not {ohms!r}")
    gain, lowest, highest = light._CURRENT
    if lowest:
        currents = f"{lowest * 1000:g} to {highest * 1000:g} mA"
        resistors = f"{gain / highest:.0f} to {gain / lowest:.0f} ohms"
    else:
        currents = f"at most {highest * 1000:g} mA"
        resistors = f"at least {gain / highest:.0f} ohms"
    return ValueError(
        f"the {_chip(light)} drives {currents} a string, so set_ohms must be {resistors}, "
        + f"not {ohms!r}"
    )


def no_resistor(light: object) -> Exception:
    return ValueError(f"this needs the current-set resistor: {_chip(light)}(..., set_ohms=...)")


def cannot_reset(light: object) -> Exception:
    return RuntimeError(f"this {_chip(light)} cannot be reset: pass an enable or a power pin")
