"""Pins and PWM of either interface: CircuitPython's, or MicroPython's."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def frequency(pwm: "Any") -> "Any":
    return pwm.freq() if hasattr(pwm, "duty_u16") else pwm.frequency


def duty(pwm: "Any", value: "int | None" = None) -> "Any":
    """Set the duty cycle, or with no `value`, read it."""
    if hasattr(pwm, "duty_u16"):
        return pwm.duty_u16() if value is None else pwm.duty_u16(value)
    if value is None:
        return pwm.duty_cycle
    pwm.duty_cycle = value
    return None


def make_output(pin: "Any", value: bool) -> None:
    """In one call, so that the pin never shows the other level."""
    if hasattr(pin, "switch_to_output"):
        pin.switch_to_output(value=value)
    elif pin is not None:
        pin.init(pin.OUT, value=value)


def make_input(pin: "Any", pull_up: bool) -> None:
    if hasattr(pin, "switch_to_output"):
        from digitalio import Pull

        try:
            pin.switch_to_input(pull=Pull.UP if pull_up else Pull.DOWN)
        except (ValueError, NotImplementedError):  # an expander without pulls needs a resistor
            pin.switch_to_input()
    elif pin is not None:
        pin.init(pin.IN, pin.PULL_UP if pull_up else getattr(pin, "PULL_DOWN", None))


def write(pin: "Any", value: bool) -> None:
    if hasattr(pin, "switch_to_output"):
        pin.value = value
    else:
        pin.value(value)
