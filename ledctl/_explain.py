"""The backlight helpers' error messages. Each names the cause and the cure."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


def bad_frequency(chip: str, hertz: float, lowest: int, highest: int) -> Exception:
    # A tenth inside the range outlasts the rounding of a PCA9685, the coarsest that we know.
    safe = highest * 9 // 10 if hertz > highest else max(lowest, 100) * 11 // 10
    return ValueError(
        "the %s needs a PWM frequency of %d to %d Hz, not %g Hz; timers round, so ask for %d Hz"
        % (chip, lowest, highest, round(float(hertz), 1), safe)
    )


def bad_resistor(chip: str, ohms: "Any", gain: float, lowest: float, highest: float) -> Exception:
    if type(ohms) is bool or not isinstance(ohms, (int, float)):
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
