"""Driver for the LT3966, a four-channel I2C LED driver, on MicroPython, CircuitPython and Linux."""

from micropython import const

from lt3966._cache import Cache
from lt3966._channel import Channel, checked, checked_flag, is_number
from lt3966._faults import OPEN, OVERCURRENT, OVERVOLTAGE, SHORT
from lt3966._layout import (
    ADCCFG,
    ADDRESSES,
    CHANNELS,
    CLKOUT,
    DEINIT,
    GLBCFG,
    MPHASE,
    STANDALONE,
    WDTEN,
    ask_for_check,
    set_bits,
)
from lt3966._link import Link
from lt3966._platform import THREADS
from lt3966.errors import LT3966Error

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from contextlib import AbstractContextManager
    from typing import Any

    from lt3966._adc import ADC
    from lt3966._health import Health

    Divider = tuple[float, float]

__all__ = ["LT3966", "OPEN", "OVERCURRENT", "OVERVOLTAGE", "SHORT", "LT3966Error"]
__version__ = "0.1.0"

_SLOWEST_CLOCK = const(300_000)
_FASTEST_CLOCK = const(4_000_000)
_FLICKER_FREE = const(200)  # Hz
_MOST_RETRIES = const(100)
_ADC_RESULTS = const(12)  # registers, after ADCCFG


def __getattr__(name: str) -> object:
    if name != "multi":
        raise AttributeError(name)
    import lt3966.multi as multi

    return multi


def _global_flag(name: str, bit: int) -> "Any":
    """A property that is one bit of GLBCFG."""

    def get(self: "LT3966", bit: int = bit) -> bool:
        return bool(self._cache.wanted()[GLBCFG] & bit)

    def put(self: "LT3966", on: bool, name: str = name, bit: int = bit) -> None:
        value = bit * checked_flag(name, on)
        _load_ahead(value)
        self._cache.change(set_bits, bit << 8 | GLBCFG, value)

    return property(get, put)


def _load_ahead(glbcfg: int) -> None:
    """Before the watchdog starts: a board can take longer than its 75 ms to compile a module."""
    if glbcfg & WDTEN and globals().get("__file__", "").endswith(".py"):
        try:
            open(__file__).close()  # a frozen module has such a name too, but no file
            import lt3966._optional  # noqa: F401
        except Exception:  # the watchdog matters more
            pass


def _for_each_channel(name: str, given: "Any") -> "Sequence[Any]":
    """Four resistors or dividers, from one or from four."""
    values = given if isinstance(given, (list, tuple)) and len(given) == 4 else [given] * 4
    for value in () if given is None else values:
        is_pair = isinstance(value, (list, tuple)) and len(value) == 2
        for ohms in value if is_pair else (value,):
            if is_pair == (name == "sense_ohms") or not (is_number(ohms) and 0 < ohms < 1e12):
                from lt3966._explain import bad_resistor

                raise bad_resistor(name, value)
    return tuple(values)


class LT3966:
    """An LT3966 on a `machine.I2C`, a `busio.I2C` or an `smbus2.SMBus`.

    Making one only reads: it adopts whatever the chip holds, so the light does not blink.

    :param address: the 7-bit address
    :param clock: the master clock in hertz, as RT or the SYNC input sets it
    :param sense_ohms: the current sense resistor, one for all channels or a sequence of four
    :param feedback_divider: the FB resistors as (top, bottom), one pair or a sequence of four
    :param retries: how often a failed frame is sent again
    :param stay_dark: after a reset, restore all but the duties, which become 0
    """

    clock_output: bool = _global_flag("clock_output", CLKOUT)
    multiphase: bool = _global_flag("multiphase", MPHASE)
    watchdog: bool = _global_flag("watchdog", WDTEN)

    def __init__(
        self,
        i2c: object,
        address: int = 0x5F,
        *,
        clock: "float | None" = None,
        sense_ohms: "float | Sequence[float] | None" = None,
        feedback_divider: "Divider | Sequence[Divider] | None" = None,
        retries: int = 3,
        stay_dark: bool = False,
    ) -> None:
        if type(address) is not int or address not in list(ADDRESSES):
            from lt3966._explain import bad_address

            raise bad_address(address)
        if clock is not None and not (
            is_number(clock) and _SLOWEST_CLOCK <= clock <= _FASTEST_CLOCK
        ):
            from lt3966._explain import bad_clock

            raise bad_clock(clock)
        self.i2c = i2c
        self.address = address
        self.clock = clock
        self._stay_dark = checked_flag("stay_dark", stay_dark)
        self.last_recovery: str | None = None  # "watchdog", "power" or "bus"
        self._losses_told = 0  # the recoveries that service() has reported
        ohms = _for_each_channel("sense_ohms", sense_ohms)
        self._resistors = (ohms, _for_each_channel("feedback_divider", feedback_divider))
        self._adc: ADC | None = None
        self._link = Link(i2c, address, checked("retries", retries, 0, _MOST_RETRIES))
        # 8192 clocks, and a tenth more because the oscillator may be 7.5 % slow.
        self._cycle_us = 8192 * 1100 // (int(clock or _SLOWEST_CLOCK) // 1000) + 1
        bits = 13
        while clock and clock < _FLICKER_FREE << bits:
            bits -= 1
        parts = (self._link, self._cycle_us, bits, address == STANDALONE, self._on_loss)
        if THREADS:  # the same methods, behind a lock and with a batch for each thread
            from lt3966.host._shared_cache import SharedCache

            self._cache: Cache = SharedCache(i2c, *parts)  # type: ignore[assignment]
        else:
            self._cache = Cache(*parts)
        self.retries = retries
        self.channels: tuple[Channel, ...] = ()
        for index in range(4):
            self.channels += (Channel(self, self._cache, index + 1, ohms[index]),)

    def batch(self) -> "AbstractContextManager[None]":
        """A `with` block whose changes are sent together at its end, or not at all if it raises."""
        return self._cache

    def service(self) -> bool:
        """Feed the watchdog, and restore the settings after a reset or a lost write.

        True if they had to be restored since the last call; `last_recovery` then says why.
        With the watchdog on, call it at least every 75 ms.
        """
        self._cache.change(ask_for_check, 0, 0)
        if not self._cache.settled():  # the check may have to wait, but the watchdog cannot
            self._cache.read(GLBCFG, False)
        told, self._losses_told = self._losses_told, self._cache.losses()
        return told != self._losses_told

    @property
    def stay_dark(self) -> bool:
        """Whether the duties become 0 after a reset, when all else is restored."""
        return self._stay_dark

    @stay_dark.setter
    def stay_dark(self, on: bool) -> None:
        self._stay_dark = on
        self._cache.configure(self.retries, on)

    @property
    def retries(self) -> int:
        """How often a failed frame is sent again before an error is raised."""
        return self._link.retries()

    @retries.setter
    def retries(self, count: int) -> None:
        self._cache.configure(checked("retries", count, 0, _MOST_RETRIES), self._stay_dark)

    @property
    def health(self) -> "Health":
        """The link's counters: `frames` sent, `errors` among them, and `failures` raised."""
        from lt3966._health import Health

        return Health(*self._link.counters())

    @property
    def adc(self) -> "ADC":
        """The analog-to-digital converter, which is loaded on first use."""
        if self._adc is None:
            if self.watchdog:  # so that the loading has its whole period
                self._cache.read(GLBCFG, False)
            from lt3966._adc import ADC

            resistors = zip(*self._resistors)
            self._adc = ADC(self, self._cache, self._link, self._cycle_us, resistors)
        return self._adc

    def alert_response(self) -> "int | None":
        """The address of one device that pulls ALERT on this bus, which then lets go of it."""
        from lt3966.multi import ask_who_alerts

        return ask_who_alerts(self.i2c)

    def read_register(self, register: int) -> int:
        """Read any register from the chip."""
        register = checked("register", register, 0, 0xFF)
        # Results move, and reading one can start a conversion. So they are read only once.
        value: int = self._cache.read(register, not ADCCFG < register <= ADCCFG + _ADC_RESULTS)
        return value

    def write_register(self, register: int, value: int) -> None:
        """Write one register exactly as given. The properties follow it."""
        from lt3966._raw import write_register

        if register == GLBCFG and type(value) is int:
            _load_ahead(value)
        write_register(self._cache, register, value)

    def deinit(self) -> None:
        """End any batch, go dark and read that back, and only then switch the watchdog off."""
        self._cache.darken(CHANNELS | DEINIT)

    def __enter__(self) -> "LT3966":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()

    def _on_loss(self, cause: str) -> None:
        if cause != "bus" or self._cache.losses() == self._losses_told:  # a reset says more
            self.last_recovery = cause
