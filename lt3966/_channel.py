"""One LED channel: its units and their meaning."""

from micropython import const

from lt3966._cache import dim_level
from lt3966._link import explain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from contextlib import AbstractContextManager
    from typing import Any

    from lt3966 import LT3966
    from lt3966._faults import Faults

_GLBCFG = const(0x00)
_OFF_BITS = const(0x0F)

# Offsets in a channel's bank.
_STAT = const(0)
_CFG = const(1)
_DIMH = const(2)
_DIML = const(3)
_ADIM = const(4)

_DIMEN = const(0x01)
_FINE = const(0x1F)
_FULLY_ON = const(0xFFFF)
_ALL_FAULTS = const(0x0F)
_STANDALONE = const(0x50)


def checked(name: str, value: "Any", low: int, high: int) -> int:
    """`value` as a plain int, or an error that says what is wrong with it."""
    if type(value) is int and low <= value <= high:
        return value
    return explain().as_int(name, value, low, high)


def flag(name: str, offset: int, bit: int) -> "Any":
    """A property that is one bit of a register in its owner's bank."""

    # Defaults, because closures would take twice the memory.
    def get(self: "Any", offset: int = offset, bit: int = bit) -> bool:
        return bool(self._cache.want[self._bank + offset] & bit)

    def put(self: "Any", on: bool, name: str = name, offset: int = offset, bit: int = bit) -> None:
        if on not in (True, False):
            raise explain().not_a_flag(name, on)
        self._cache.change(self._bank + offset, bit, bit if on else 0)

    return property(get, put)


class Channel:
    """One of `LT3966.channels`. It can stand in for a `pwmio.PWMOut`."""

    bam: bool = flag("bam", _CFG, 0x02)
    latch_off: bool = flag("latch_off", _CFG, 0x04)
    in_phase: bool = flag("in_phase", _CFG, 0x08)

    def __init__(self, chip: "LT3966", number: int, resolution: int) -> None:
        self.number = number
        self._chip = chip
        self._cache = chip._cache
        self._bank = number << 4
        self._cache.scales[number] = resolution - 6
        self._adopt()

    @property
    def duty_cycle(self) -> int:
        """0 to 65535. Only 0 is dark, and only 65535 is fully on."""
        return self._cache.duties[self.number]

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        cache = self._cache
        old = cache.duties[self.number]
        # From one dimmed level to another, only DIM changes.
        if type(duty) is int and 0 < duty < _FULLY_ON and 0 < old < _FULLY_ON:
            if not (cache.depth or cache.link.in_doubt):
                smallest = 128 >> cache.scales[self.number]
                cache.duties[self.number] = duty
                cache.step(self._bank + _DIMH, duty >> 3 & -smallest or smallest, duty < old)
                return
        duty = self._dimming("duty_cycle", duty, 0, _FULLY_ON)
        self._set_duty(duty)

    @property
    def minimum_duty_cycle(self) -> int:
        """The smallest pulse at this resolution. A lower duty, other than 0, gives the same."""
        return 0x10000 >> self.resolution

    def batch(self) -> "AbstractContextManager[None]":
        """The chip's `batch()`: one object for all four channels, by which a group knows them."""
        return self._chip.batch()

    @property
    def resolution(self) -> int:
        """The bits of the dimming generator, 6 to 13. Changing it keeps the duty."""
        return self._cache.scales[self.number] + 6

    @resolution.setter
    def resolution(self, bits: int) -> None:
        cache = self._cache
        scale = cache.scales[self.number] = self._dimming("resolution", bits, 6, 13) - 6
        cache.want[self._bank + _DIMH] = scale << 5 | cache.want[self._bank + _DIMH] & _FINE
        self._set_duty(self.duty_cycle)

    @property
    def frequency(self) -> "float | None":
        """The dimming frequency in hertz, or None if the chip's `clock` was not given."""
        clock = self._chip.clock
        return clock and clock / (1 << self.resolution)

    @property
    def analog(self) -> int:
        """The ADIM code, 0 to 255, for (code + 1) / 256 of the full current. 0 is not off."""
        return self._cache.want[self._bank + _ADIM]

    @analog.setter
    def analog(self, code: int) -> None:
        self._cache.change(self._bank + _ADIM, 0xFF, self._dimming("analog", code, 0, 255))

    @property
    def current(self) -> float:
        """`analog` in amperes, while the channel is on. Needs the chip's `sense_ohms`."""
        return self._chip._part("_resistors").current(self.number, self.analog)

    @current.setter
    def current(self, amperes: float) -> None:
        self.analog = self._chip._part("_resistors").code(self.number, amperes)

    @property
    def enabled(self) -> bool:
        """Whether the channel's converter runs. Switching it off keeps the other settings."""
        return not self._cache.want[_GLBCFG] >> self.number - 1 & 1

    @enabled.setter
    def enabled(self, on: bool) -> None:
        if on not in (True, False):
            raise explain().not_a_flag("enabled", on)
        self._cache.change(_GLBCFG, 1 << self.number - 1, 0 if on else _OFF_BITS)

    @property
    def alert_mask(self) -> int:
        """The faults that latch and pull ALERT. Taking one out also clears it."""
        return self._chip._part("_faults").mask(self._bank + _STAT)

    @alert_mask.setter
    def alert_mask(self, faults: int) -> None:
        self._chip._part("_faults").set_mask(self._bank + _STAT, faults)

    @property
    def faults(self) -> "Faults":
        """Read from the chip: latched if in `alert_mask`, and as they are right now if not."""
        return self._chip._part("_faults").read(self._bank + _STAT)

    def clear_faults(self, faults: int = _ALL_FAULTS) -> None:
        """Clear latched faults, and leave the others. This also ends a latch-off."""
        self._chip._part("_faults").clear(self._bank + _STAT, faults)

    def deinit(self) -> None:
        """Go dark."""
        if self._chip.address == _STANDALONE:  # that it obeys the OFF bits is assumed
            self.enabled = False
        else:
            self.duty_cycle = 0

    def __enter__(self) -> "Channel":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _dimming(self, name: str, value: int, low: int, high: int) -> int:
        if self._chip.address == _STANDALONE:
            raise explain().standalone(name)
        return checked(name, value, low, high)

    def _set_duty(self, duty: int) -> None:
        cache = self._cache
        want = cache.want
        bank = self._bank
        cache.duties[self.number] = duty
        if duty == _FULLY_ON:
            want[bank + _CFG] &= ~_DIMEN  # the generator itself stops one step short
        else:
            scale = cache.scales[self.number]
            smallest = 128 >> scale
            level = duty and (duty >> 3 & -smallest or smallest)
            want[bank + _CFG] |= _DIMEN
            want[bank + _DIMH] = scale << 5 | level & _FINE
            want[bank + _DIML] = level >> 5
        cache.commit()

    def _adopt(self) -> None:
        """Take the duty and the resolution from the registers."""
        want = self._cache.want
        bank = self._bank
        dimmed = want[bank + _CFG] & _DIMEN and self._chip.address != _STANDALONE
        self._cache.duties[self.number] = dim_level(want, bank) << 3 if dimmed else _FULLY_ON
        if want[bank + _DIMH] or want[bank + _DIML]:  # otherwise nobody has chosen a resolution
            self._cache.scales[self.number] = want[bank + _DIMH] >> 5
