"""The analog-to-digital converter.

The chip has no "done" flag and hands out its previous result without a word. So the driver
waits out each conversion, and does not start one that could not finish.
"""

from micropython import const

from lt3966._cache import BANKS, dim_level
from lt3966._channel import checked
from lt3966._link import explain
from lt3966._time import sleep_us

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import LT3966

_GLBCFG = const(0x00)
_ADCCFG = const(0x50)
_RUN = const(0x80)
_AUTO = const(0x40)
_RESULTS = const(0x51)  # plus the target
_FIRST_CHANNEL_TARGET = const(4)
_CFG = const(1)
_DIMH = const(2)
_DIMEN = const(0x01)
_STANDALONE = const(0x50)

_CONVERSION_CLOCKS = const(20)
_FASTEST_CLOCK = const(4_000_000)
_LONGEST_SLEEP_US = const(32_000)  # well within the watchdog's 75 ms
_MOST_REPEATS = const(100_000)
_COUNTER_MASK = const(0x1FFFFFFF)
_NOISE = const(2)  # codes by which two reads of a steady input may differ
_VOLTS_PER_CODE = 0.005

# By target number. Target 1 is not valid.
_INPUTS = (
    "VIN", None, "EXT1", "EXT2",
    "VFB1", "ILED1", "VFB2", "ILED2", "VFB3", "ILED3", "VFB4", "ILED4",
)  # fmt: skip


class ADC:
    """`LT3966.adc`. The inputs of a dark or disabled channel cannot be sampled, and read None.

    The driver cannot see a CTRL/PWM pin. One that is held low leaves its channel's results stale,
    and in automatic mode all the others too.
    """

    def __init__(self, chip: "LT3966") -> None:
        self.channels = tuple([ChannelInputs(self, chip, number) for number in (1, 2, 3, 4)])
        self._chip = chip
        self._cache = chip._cache
        self._adopt()
        # Counts of the link's writes tell whether anything has changed since some moment.
        self._own_writes = 0
        self._others_at_last_sample = -1
        self._writes_at_last_round = -1
        # CLKSEL: the smallest divider that makes an ADC clock last a microsecond.
        self._clksel = 0
        while (chip.clock or _FASTEST_CLOCK) > 1_000_000 << self._clksel:
            self._clksel += 1

    @property
    def input_voltage(self) -> float:
        return self._pin_voltage("VIN") * 48

    @property
    def ext1_voltage(self) -> float:
        return self._pin_voltage("EXT1")

    @property
    def ext2_voltage(self) -> float:
        return self._pin_voltage("EXT2")

    def raw(self, name: str) -> "int | None":
        """The code, 0 to 255, of "VIN", "EXT1", "EXT2", "VFB1" to "VFB4" or "ILED1" to "ILED4"."""
        target = self._prepare(name)
        if not self._can_sample(target):
            return None
        code = self._from_round(target) if self._automatic and not self.stalled else None
        if code is None:
            self._convert(target, 0)
            code = self._cache.link.read_confirmed(_RESULTS + target)
        self._refuse_if_reset()
        return code

    def repeat(self, name: str, count: int) -> "list[int] | None":
        """`count` codes of one input in a row, at one read each."""
        count = checked("count", count, 1, _MOST_REPEATS)
        target = self._prepare(name)
        if not self._can_sample(target):
            return None
        codes = self._convert(target, count)
        self._refuse_if_reset()
        return codes

    @property
    def automatic(self) -> bool:
        """Whether the chip converts all inputs in turn, so that a reading need not wait."""
        return self._automatic

    @automatic.setter
    def automatic(self, on: bool) -> None:
        if on not in (True, False):
            raise explain().not_a_flag("automatic", on)
        self._prepare("VIN")
        self._automatic = bool(on)
        self._configure(_RUN | _AUTO if on else 0)

    @property
    def stalled(self) -> bool:
        """Whether an automatic round would wait for ever on a channel that is enabled but dark.

        Readings stay fresh meanwhile, because they fall back on single conversions.
        """
        return any(self._is_enabled(bank) and not self._has_pulses(bank) for bank in BANKS)

    def _adopt(self) -> None:
        self._automatic = self._cache.want[_ADCCFG] & (_RUN | _AUTO) == _RUN | _AUTO

    def _pin_voltage(self, name: str) -> float:
        return self.raw(name) * _VOLTS_PER_CODE  # type: ignore[operator]  # only channels are None

    def _prepare(self, name: str) -> int:
        """Get ready to measure an input, and give its target number."""
        if name is None or name not in _INPUTS:
            choices = ", ".join([choice for choice in _INPUTS if choice])
            raise ValueError(f"the ADC has no input {name!r}; it has {choices}")
        if self._cache.depth:
            raise explain().in_batch("the ADC")
        if self._cache.link.in_doubt:
            self._cache.commit()
        return _INPUTS.index(name)

    def _convert(self, target: int, reads: int) -> "list[int]":
        """Convert in manual mode. Reading a result starts the next, until RUN is cleared."""
        cache = self._cache
        if cache.held[_ADCCFG] & _RUN:
            self._configure(0)
        others = (cache.link.writes - self._own_writes) & _COUNTER_MASK
        if target >= _FIRST_CHANNEL_TARGET and others != self._others_at_last_sample:
            self._feed_watchdog()
            self._sleep(cache.cycle_us)  # a new duty loads only when the old cycle ends
            self._others_at_last_sample = others
        codes = []
        try:
            self._configure(_RUN | target)
            for _ in range(reads or 1):
                self._sleep(self._sample_us(target))
                if reads:
                    codes.append(cache.link.read(_RESULTS + target))
        finally:
            cache.want[_ADCCFG] &= ~_RUN
        self._configure(target)
        return codes

    def _from_round(self, target: int) -> "int | None":
        """The latest automatic result, or None if two reads of it disagree."""
        link = self._cache.link
        self._configure(_RUN | _AUTO)
        if self._writes_at_last_round != link.writes:  # the results may predate a change or a stall
            # Besides the round: a new duty has to load, and a conversion may be under way.
            wait = 2 * self._cache.cycle_us
            for other, name in enumerate(_INPUTS):
                if name and self._can_sample(other):
                    wait += self._sample_us(other)
            self._feed_watchdog()
            self._sleep(wait)
            self._writes_at_last_round = link.writes
        first = link.read(_RESULTS + target)
        code = link.read(_RESULTS + target)
        return code if abs(first - code) <= _NOISE else None

    def _configure(self, bits: int) -> None:
        cache = self._cache
        cache.want[_ADCCFG] = bits | self._clksel << 4
        if cache.want[_ADCCFG] != cache.held[_ADCCFG]:
            before = cache.link.writes
            cache.commit()
            self._own_writes = (self._own_writes + cache.link.writes - before) & _COUNTER_MASK

    def _refuse_if_reset(self) -> None:
        if not self._chip._part("_recovery").intact():
            raise explain().void_after_reset()

    def _feed_watchdog(self) -> None:
        self._cache.link.read(_GLBCFG)

    def _sleep(self, microseconds: int) -> None:
        """For a wait that follows a frame, and that another frame will follow."""
        while microseconds > _LONGEST_SLEEP_US:
            sleep_us(_LONGEST_SLEEP_US)
            self._feed_watchdog()
            microseconds -= _LONGEST_SLEEP_US
        sleep_us(microseconds)

    def _sample_us(self, target: int) -> int:
        clocks = _CONVERSION_CLOCKS << self._clksel
        if target >= _FIRST_CHANNEL_TARGET and self._is_dimmed(_bank(target)):
            # It is sampled only while its PWM is high. For manual mode, that is assumed.
            clocks += 64 << (self._cache.held[_bank(target) + _DIMH] >> 5)
        return clocks * self._cache.cycle_us // 8192 + 1

    def _can_sample(self, target: int) -> bool:
        if target < _FIRST_CHANNEL_TARGET:
            return True
        return self._is_enabled(_bank(target)) and self._has_pulses(_bank(target))

    def _is_enabled(self, bank: int) -> bool:
        return not self._cache.held[_GLBCFG] >> (bank >> 4) - 1 & 1

    def _is_dimmed(self, bank: int) -> bool:
        cache = self._cache
        return bool(cache.held[bank + _CFG] & _DIMEN) and cache.link.address != _STANDALONE

    def _has_pulses(self, bank: int) -> bool:
        return not self._is_dimmed(bank) or dim_level(self._cache.held, bank) > 0


def _bank(target: int) -> int:
    return BANKS[(target - _FIRST_CHANNEL_TARGET) // 2]


class ChannelInputs:
    """One of `ADC.channels`. Each reading is None while the channel is dark or disabled."""

    def __init__(self, adc: ADC, chip: "LT3966", number: int) -> None:
        self._adc = adc
        self._chip = chip
        self._number = number

    @property
    def current(self) -> "float | None":
        """Amperes while the channel is on, not the average. Needs the chip's `sense_ohms`."""
        # The ADC sees four times the voltage across the sense resistor.
        return self._scaled(
            "ILED", 1 / (4 * self._chip._part("_resistors").sense_ohms(self._number))
        )

    @property
    def feedback_voltage(self) -> "float | None":
        return self._scaled("VFB", 1)

    @property
    def output_voltage(self) -> "float | None":
        """Needs the chip's `feedback_divider`."""
        return self._scaled("VFB", self._chip._part("_resistors").divider_ratio(self._number))

    def _scaled(self, kind: str, factor: float) -> "float | None":
        code = self._adc.raw(kind + str(self._number))
        return None if code is None else code * _VOLTS_PER_CODE * factor


Part = ADC
