"""Checks of uncommon arguments, and error messages. Each names the cause and the cure."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def bad_number(name: str, value: object, kind: type, lowest: float, highest: float) -> Exception:
    what = "an int" if kind is int else "a number"
    message = "%s must be %s from %s to %s, not %r" % (name, what, lowest, highest, value)
    return ValueError(message) if type(value) in (int, kind) else TypeError(message)


def as_duty(value: "Any", name: str = "duty_cycle") -> int:
    """Return a whole number of another type, such as NumPy's, and raise for anything else."""
    if not isinstance(value, bool) and (isinstance(value, int) or hasattr(value, "__index__")):
        value = int(value)
        if 0 <= value <= 0xFFFF:
            return int(value)
    error = bad_number(name, value, int, 0, 0xFFFF)
    if isinstance(value, float) and name == "duty_cycle":
        raise TypeError(str(error) + "; for a fraction, use brightness or int(65535 * fraction)")
    raise error


def as_number(name: str, value: "Any", highest: float) -> float:
    """Return a number from 0 to `highest`, and raise for anything else."""
    if not isinstance(value, bool) and (_is_number(value) or hasattr(value, "__float__")):
        if 0 <= value <= highest:
            return float(value)
        value = value if type(value) is int else float(value)
    raise bad_number(name, value, float, 0, highest)


def as_limit(value: "Any") -> float:
    limit = as_number("limit, in lights fully on,", value, 1000)
    if not limit:
        raise ValueError("a limit of 0 would allow no light; for no limit, pass None")
    return limit


def not_a_flag(name: str, value: object) -> Exception:
    return TypeError("%s must be True or False, not %r" % (name, value))


def not_a_function(idle: object) -> Exception:
    return TypeError("idle must be a function, such as led.service without (), not %r" % (idle,))


def bad_frequency(chip: str, hertz: float, lowest: int, highest: int) -> Exception:
    # A tenth inside the range outlasts the rounding of a PCA9685, the coarsest that we know.
    safe = highest * 9 // 10 if hertz > highest else max(lowest, 100) * 11 // 10
    return ValueError(
        "the %s needs a PWM frequency of %d to %d Hz, not %g Hz; timers round, so ask for %d Hz"
        % (chip, lowest, highest, round(float(hertz), 1), safe)
    )


def bad_resistor(chip: str, ohms: "Any", gain: float, lowest: float, highest: float) -> Exception:
    if not _is_number(ohms):
        return TypeError("set_ohms must be the current-set resistor in ohms, not " + repr(ohms))
    if lowest:
        currents = "%g to %g mA" % (lowest * 1000, highest * 1000)
        resistors = "%.0f to %.0f ohms" % (gain / highest, gain / lowest)
    else:
        currents = "at most %g mA" % (highest * 1000)
        resistors = "at least %.0f ohms" % (gain / highest)
    return ValueError(
        "the %s drives %s a string, so set_ohms must be %s, not %r"
        % (chip, currents, resistors, ohms)
    )


def no_resistor(chip: str) -> Exception:
    return ValueError("this needs the current-set resistor: %s(..., set_ohms=...)" % chip)


def bad_strings(strings: object) -> Exception:
    message = "strings must be 3 or 4, not " + repr(strings)
    if strings == 2:
        message += (
            "; for two, join LED1 to LED2 and LED3 to LED4, leave strings at 4,"
            " and choose set_ohms for half of a string's current"
        )
    return ValueError(message)


def faults_unknown(chip: str, asked: "Sequence[str]", faults: "Sequence[str]") -> Exception:
    """`asked` are the faults that no pin vouches for, and `faults` those that the chip can show."""
    if not faults:
        return RuntimeError("the %s has no fault output, so its faults are unknown" % chip)
    if asked[0] not in faults:
        return ValueError("the %s has no fault %r" % (chip, asked[0]))
    names = ", and the one that shows ".join([repr(name) for name in asked])
    return RuntimeError(
        "the faults of this %s are unknown: pass the pin that shows %s" % (chip, names)
    )


def cannot_reset(chip: str) -> Exception:
    return RuntimeError("this %s cannot be reset: pass an enable or a power pin" % chip)
