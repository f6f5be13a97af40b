"""One LED channel: its units and their meaning."""

from builtins import int, type  # MicroPython finds a global much sooner than a builtin

from micropython import const

from lt3966._faults import Faults, named
from lt3966._layout import (
    ADIM,
    BAM,
    BITS,
    CFG,
    FAULTS,
    FULLY_ON,
    GLBCFG,
    INPH,
    LATOFF,
    STANDALONE,
    STAT,
    get_duty,
    mask_of,
    set_bits,
    set_resolution,
)

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from contextlib import AbstractContextManager
    from typing import Any

    from lt3966 import LT3966
    from lt3966._cache import Cache

_FULL_SENSE_VOLTS = 0.25


def checked(name: str, value: int, low: int, high: int) -> int:
    """`value` as a plain int, or an error that says what is wrong with it."""
    if type(value) is Faults:
        value = int(value)
    if type(value) is int and low <= value <= high:
        return value
    from lt3966._explain import as_int

    return as_int(name, value, low, high)


def checked_flag(name: str, on: bool) -> bool:
    if on not in (True, False):
        from lt3966._explain import not_a_flag

        raise not_a_flag(name, on)
    return bool(on)


def _config_flag(name: str, bit: int) -> "Any":
    """A property that is one bit of CFG."""

    # Defaults, because closures would take twice the memory.
    def get(self: "Channel", bit: int = bit) -> bool:
        return bool(self._cache.wanted()[self._bank + CFG] & bit)

    def put(self: "Channel", on: bool, name: str = name, bit: int = bit) -> None:
        self._cache.change(set_bits, bit << 8 | self._bank + CFG, bit * checked_flag(name, on))

    return property(get, put)


class Channel:
    """One of `LT3966.channels`. It can stand in for a `pwmio.PWMOut`."""

    bam: bool = _config_flag("bam", BAM)
    latch_off: bool = _config_flag("latch_off", LATOFF)
    in_phase: bool = _config_flag("in_phase", INPH)

    def __init__(
        self, chip: "LT3966", cache: "Cache", number: int, sense_ohms: "float | None"
    ) -> None:
        self.number = number
        self._chip = chip
        self._cache = cache
        self._bank = number << 4
        self._standalone = chip.address == STANDALONE
        self._sense_ohms = sense_ohms
        # Its orders to go dark, by which a fade knows to end. As a property, it slows a fade down.
        self.off_count = 0
        cache.add_off_counter(self._count_off)

    @property
    def duty_cycle(self) -> int:
        """0 to 65535. Only 0 is dark, and only 65535 is fully on."""
        return FULLY_ON if self._standalone else get_duty(self._cache.wanted(), self._bank)

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        if type(duty) is not int or duty >> 16 or self._standalone:
            duty = self._dimming("duty_cycle", duty, 0, FULLY_ON)
        if not duty:
            self._count_off()
        self._cache.set_duty(self._bank, duty)

    @property
    def minimum_duty_cycle(self) -> int:
        """The smallest pulse at this resolution. A lower duty, other than 0, gives the same."""
        return 0x10000 >> self.resolution

    @property
    def resolution(self) -> int:
        """The bits of the dimming generator, 6 to 13. Changing it keeps the duty."""
        return self._cache.wanted()[self._bank + BITS]

    @resolution.setter
    def resolution(self, bits: int) -> None:
        self._cache.change(set_resolution, self._bank, self._dimming("resolution", bits, 6, 13))

    @property
    def frequency(self) -> "float | None":
        """The dimming frequency in hertz, or None if the chip's `clock` was not given."""
        clock = self._chip.clock
        return clock and clock / (1 << self.resolution)

    @property
    def analog(self) -> int:
        """The ADIM code, 0 to 255, for (code + 1) / 256 of the full current. 0 is not off."""
        return self._cache.wanted()[self._bank + ADIM]

    @analog.setter
    def analog(self, code: int) -> None:
        code = self._dimming("analog", code, 0, 255)
        self._cache.change(set_bits, 0xFF << 8 | self._bank + ADIM, code)

    @property
    def current(self) -> float:
        """`analog` in amperes, while the channel is on. Needs the chip's `sense_ohms`."""
        return (self.analog + 1) * self._amperes_per_code()

    @current.setter
    def current(self, amperes: float) -> None:
        step = self._amperes_per_code()
        if not (is_number(amperes) and 0.5 <= amperes / step < 256.5):
            from lt3966._explain import bad_current

            raise bad_current(amperes, step, 256 * step)
        self.analog = int(amperes / step - 0.5)  # the nearest code

    @property
    def enabled(self) -> bool:
        """Whether the channel's converter runs. Switching it off keeps the other settings."""
        return not self._cache.wanted()[GLBCFG] & mask_of(self._bank)

    @enabled.setter
    def enabled(self, on: bool) -> None:
        off_bit = mask_of(self._bank)
        off = not checked_flag("enabled", on)
        self._cache.change(set_bits, off_bit << 8 | GLBCFG, off_bit * off)

    @property
    def alert_mask(self) -> int:
        """The faults that latch and pull ALERT. Taking one out also clears it."""
        return named(self._cache.wanted()[self._bank + STAT] >> 4)

    @alert_mask.setter
    def alert_mask(self, faults: int) -> None:
        faults = checked("alert_mask", faults, 0, FAULTS)
        self._cache.change(set_bits, 0xF0 << 8 | self._bank + STAT, faults << 4)

    @property
    def faults(self) -> int:
        """Read from the chip: latched if in `alert_mask`, and as they are right now if not."""
        return named(self._cache.read(self._bank + STAT, True) & FAULTS)

    def clear_faults(self, faults: int = FAULTS) -> None:
        """Clear latched faults, and leave the others. This also ends a latch-off."""
        faults = checked("faults", faults, 0, FAULTS)
        self._cache.change(set_bits, faults << 8 | self._bank + STAT, FAULTS)

    def batch(self) -> "AbstractContextManager[None]":
        """The chip's `batch()`: one object for all four channels, by which a group knows them."""
        return self._cache

    def deinit(self) -> None:
        """Go dark at once, even in a batch, and read that back."""
        self._cache.darken(mask_of(self._bank))

    def __enter__(self) -> "Channel":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()

    def _count_off(self) -> None:
        self.off_count = (self.off_count + 1) & 0x1FFFFFFF

    def _dimming(self, name: str, value: int, low: int, high: int) -> int:
        if self._standalone:
            from lt3966._explain import standalone

            raise standalone(name)
        return checked(name, value, low, high)

    def _amperes_per_code(self) -> float:
        if self._sense_ohms is None:
            from lt3966._explain import not_given

            raise not_given("sense_ohms")
        return _FULL_SENSE_VOLTS / 256 / self._sense_ohms


def is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and type(value) is not bool
