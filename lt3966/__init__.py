"""Driver for the LT3966, a four-channel I2C LED driver, on MicroPython, CircuitPython and Linux."""

from micropython import const

from lt3966 import _cache, _channel, _link

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from contextlib import AbstractContextManager
    from typing import Any

    from lt3966._adc import ADC
    from lt3966._faults import OPEN, OVERCURRENT, OVERVOLTAGE, SHORT
    from lt3966._health import Health
    from lt3966._resistors import Divider

__all__ = ["LT3966", "OPEN", "OVERCURRENT", "OVERVOLTAGE", "SHORT", "LT3966Error"]

_SLOWEST_CLOCK = const(300_000)
_FASTEST_CLOCK = const(4_000_000)
_FLICKER_FREE = const(200)  # Hz
_MOST_RETRIES = const(100)

# By ADR2, then ADR1, each in the order ground, floating, INTVcc. The first is standalone.
_ADDRESSES = (0x50, 0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D, 0x5F)


def __getattr__(name: str) -> object:
    """Load the faults when they are first named."""
    if name in __all__:
        return getattr(_link.load("_faults"), name)
    if name in ["errors", "multi"]:  # MicroPython asks here for `from lt3966 import multi`
        return _link.load(name)
    raise AttributeError(name)


class LT3966Error(OSError):
    """The base of the driver's own errors. `lt3966.errors` has the kinds."""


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

    clock_output: bool = _channel.flag("clock_output", 0, 0x10)
    multiphase: bool = _channel.flag("multiphase", 0, 0x20)
    watchdog: bool = _channel.flag("watchdog", 0, 0x40)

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
        if type(address) is not int or address not in _ADDRESSES:
            raise _link.explain().bad_address(address, _ADDRESSES)
        if clock is not None and not (
            isinstance(clock, (int, float)) and _SLOWEST_CLOCK <= clock <= _FASTEST_CLOCK
        ):
            raise _link.explain().bad_clock(clock)
        if stay_dark not in (True, False):
            raise _link.explain().not_a_flag("stay_dark", stay_dark)
        self.address = address
        self._bank = 0  # GLBCFG, for the flags
        self.last_recovery: str | None = None  # "watchdog", "power" or "bus"
        self._parts: dict[str, Any] = {}
        self.clock = clock
        self.stay_dark = stay_dark
        if sense_ohms is not None or feedback_divider is not None:
            self._part("_resistors").fit(sense_ohms, feedback_divider)
        link = _link.Link(i2c, address, _channel.checked("retries", retries, 0, _MOST_RETRIES))
        link.identify()
        # 8192 clocks, and a tenth more because the oscillator may be 7.5 % slow.
        cycle_us = 8192 * 1100 // (int(clock or _SLOWEST_CLOCK) // 1000) + 1
        self._cache = _cache.Cache(link, cycle_us, self._part)
        resolution = 13
        while clock and clock < _FLICKER_FREE << resolution:
            resolution -= 1
        self.channels: tuple[_channel.Channel, ...] = ()
        for number in range(1, 5):
            self.channels += (_channel.Channel(self, number, resolution),)

    def batch(self) -> "AbstractContextManager[None]":
        """A `with` block whose changes are sent together at its end, or not at all if it raises."""
        return self._part("_batch")

    def service(self) -> bool:
        """Feed the watchdog, and restore the settings after a reset or a bus error.

        True if they had to be restored since the last call; `last_recovery` then says why.
        With the watchdog on, call it at least every 75 ms.
        """
        return self._part("_recovery").service()

    @property
    def retries(self) -> int:
        """How often a failed frame is sent again before an error is raised."""
        return self._cache.link.retries

    @retries.setter
    def retries(self, count: int) -> None:
        self._cache.link.retries = _channel.checked("retries", count, 0, _MOST_RETRIES)

    @property
    def health(self) -> "Health":
        """The link's counters: `frames` sent, `errors` among them, and `failures` raised."""
        return _link.load("_health").health(self._cache.link)

    @property
    def adc(self) -> "ADC":
        """The analog-to-digital converter, which is loaded on first use."""
        return self._part("_adc")

    def read_register(self, register: int) -> int:
        """Read any register from the chip."""
        return _link.load("_raw").read_register(self._cache, register)

    def write_register(self, register: int, value: int) -> None:
        """Write one register exactly as given. The properties follow it."""
        _link.load("_raw").write_register(self, register, value)

    def deinit(self) -> None:
        """Go dark, and only then switch the watchdog off."""
        with self.batch():
            for channel in self.channels:
                channel.deinit()
        self.watchdog = False

    def __enter__(self) -> "LT3966":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _part(self, module: str) -> "Any":
        """This chip's instance of the `Part` in an optional module, made on first use."""
        if module not in self._parts:
            self._parts[module] = _link.load(module).Part(self)
        return self._parts[module]
