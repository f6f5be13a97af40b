"""MicroPython's `machine`, on the bench's pins and bus."""

from sim._mcu import limit as _limit
from sim._mcu.missing import attributes_of as _attributes_of
from sim._mcu.processor import running as _running
from sim._micropython.machine._adc import ADC as ADC
from sim._micropython.machine._bitstream import bitstream as bitstream
from sim._micropython.machine._i2c import I2C as I2C
from sim._micropython.machine._i2c import SoftI2C as SoftI2C
from sim._micropython.machine._pin import Pin as Pin
from sim._micropython.machine._pin import Signal as Signal
from sim._micropython.machine._pwm import PWM as PWM
from sim._micropython.machine._rtc import RTC as RTC
from sim._micropython.machine._static import static_object as _static_object
from sim._micropython.machine._timer import Timer as Timer
from sim.pins._hardware import integer as _integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MILLISECOND = 1_000_000
_LONGEST_SLEEP = 3_600_000 * _MILLISECOND

PWRON_RESET = 1
HARD_RESET = 2
WDT_RESET = 3
DEEPSLEEP_RESET = 4
SOFT_RESET = 5
_CAUSES = {
    _limit.POWER_ON: PWRON_RESET,
    _limit.SOFTWARE: HARD_RESET,
    _limit.WATCHDOG: WDT_RESET,
    _limit.DEEP_SLEEP: DEEPSLEEP_RESET,
    _limit.RELOAD: SOFT_RESET,
}


class _Settings:
    def __init__(self) -> None:
        self.cpu_hertz = _running().board.cpu_hertz
        self.watchdog_seconds: float | None = None  # every WDT is the same one


class WDT:
    """Once it is started, only a reset stops it."""

    def __new__(cls, *arguments: object, **settings: object) -> "Any":
        return _static_object(cls) if cls is WDT else object.__new__(cls)

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self._processor = _running()
        if id != 0:
            raise ValueError(f"WDT({id}) doesn't exist: the time is given as timeout={id}")
        if not isinstance(timeout, int):
            raise TypeError(f"timeout is a whole number of milliseconds, not {timeout!r}")
        self._processor.set_watchdog(timeout / 1000)
        self._processor.volatile.get(_Settings).watchdog_seconds = timeout / 1000

    def feed(self) -> None:
        self._processor.set_watchdog(self._processor.volatile.get(_Settings).watchdog_seconds)


def reset() -> None:
    _running().reset(_limit.SOFTWARE)


def soft_reset() -> None:
    _running().reset(_limit.RELOAD)


def reset_cause() -> int:
    processor = _running()
    if processor.board.resets_by_watchdog:
        return PWRON_RESET if processor.limit.last_hard_reset == _limit.POWER_ON else WDT_RESET
    return _CAUSES[processor.limit.last_reset]


def idle() -> None:
    """Wait for the next event, or the next millisecond tick."""
    _running().doze(_MILLISECOND)


def _sleep_ns(time_ms: int) -> int:
    return max(_integer(time_ms, "the time in milliseconds"), 0) * _MILLISECOND


def lightsleep(time_ms: "int | None" = None) -> None:
    """With no time given, wait for the next event."""
    if time_ms is None:
        _running().doze(_LONGEST_SLEEP)
    else:
        _running().sleep(_sleep_ns(time_ms))


def deepsleep(time_ms: "int | None" = None) -> None:
    """It ends in a reset. With no time given, it does not end."""
    processor = _running()
    if time_ms is not None and processor.board.deep_sleep_holds_pins:
        lightsleep(time_ms)
        time_ms = 0
    asleep_ns = None if time_ms is None else _sleep_ns(time_ms)
    processor.reset(_limit.DEEP_SLEEP, asleep_ns)


def freq(hz: "int | None" = None) -> "int | None":
    """A new value is kept, and changes no timing."""
    settings = _running().volatile.get(_Settings)
    if hz is None:
        return int(settings.cpu_hertz)
    if not isinstance(hz, int) or hz < 1_000_000:
        raise ValueError(f"cannot change frequency to {hz!r}: it is a whole number of hertz")
    settings.cpu_hertz = hz
    return None


def unique_id() -> bytes:
    return b"simbench"


def disable_irq() -> int:
    _running().masked += 1
    return _running().masked - 1


def enable_irq(state: int) -> None:
    _running().masked = state
    _running().run_pending()


__getattr__ = _attributes_of("machine")
