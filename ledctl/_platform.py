"""Time, imports and PWM, as each platform offers them."""

import gc
import sys
import time

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    ticks_ms: Callable[[], int]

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


def tidy_heap() -> None:
    """For the end of a module. The next would load around its garbage, which wastes 2 kB in all."""
    if hasattr(gc, "mem_free"):  # a board
        gc.collect()


def compile_ahead(*modules: str) -> None:
    """From source, a board takes longer to load one than an LT3966's watchdog will wait."""
    try:
        if __file__.endswith(".py"):
            open(__file__).close()  # a frozen module has such a name too, but no file
            for module in modules:
                __import__("ledctl." + module)
    except (NameError, OSError, MemoryError):
        pass


def has_whole_percents(pwm: object) -> bool:
    """Blinka 9 on a Raspberry Pi has, and its read-back hides that."""
    return bool(getattr(pwm, "__module__", "").endswith("gpio_pwmout"))


def as_pwm(pwm: object) -> "Any":
    """`pwm` with either `duty_u16()` or `duty_cycle`."""
    if hasattr(pwm, "duty_u16") or hasattr(pwm, "duty_cycle"):
        return pwm
    from ledctl import _adapters

    return _adapters.as_pwm(pwm)


def read_duty(pwm: "Any") -> int:
    """What the PWM claims, which may be rounded, out of date or just the last request."""
    duty = pwm.duty_u16() if hasattr(pwm, "duty_u16") else pwm.duty_cycle
    return max(0, min(int(duty or 0), 0xFFFF))  # some ports give -1 until a duty is set


def write_duty(pwm: "Any", duty: int) -> None:
    if hasattr(pwm, "duty_u16"):
        pwm.duty_u16(duty)
    else:
        pwm.duty_cycle = duty
