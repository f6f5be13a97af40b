"""Time, PWM and pins, as each platform offers them."""

import sys
import time

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

if sys.implementation.name == "micropython":
    ticks_ms = time.ticks_ms  # type: ignore[attr-defined]
elif sys.implementation.name == "circuitpython":
    import supervisor

    ticks_ms = supervisor.ticks_ms
else:

    def ticks_ms() -> int:
        return time.monotonic_ns() // 1_000_000


def ms_since(start: int) -> int:
    """Ticks wrap, so this is the only way to compare them."""
    return (ticks_ms() - start) & 0x1FFFFFFF  # CircuitPython's period, 6.2 days, is the shortest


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


def write(pin: "Any", value: bool) -> None:
    if hasattr(pin, "switch_to_output"):
        pin.value = value
    else:
        pin.value(value)
