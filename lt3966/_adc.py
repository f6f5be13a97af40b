"""The analog-to-digital converter.

The chip has no "done" flag and hands out its previous result without a word. So the driver
waits out each conversion, and does not start one that could not finish.
"""

from micropython import const

from lt3966._channel import checked, checked_flag
from lt3966._layout import ADCCFG, FULLY_ON, GLBCFG
from lt3966._platform import alone_on, sleep_us
from lt3966.errors import ResetError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from lt3966 import LT3966, Divider
    from lt3966._cache import Cache
    from lt3966._channel import Channel
    from lt3966._link import Link

# ADCCFG, which also has CLKSEL in bits 5..4 and the target in bits 3..0.
_RUN = const(0x80)
_AUTO = const(0x40)
_RESULTS = const(0x51)  # plus the target
_FIRST_CHANNEL_TARGET = const(4)

_CONVERSION_CLOCKS = const(20)
_FASTEST_CLOCK = const(4_000_000)
_LONGEST_SLEEP_US = const(32_000)  # well within the watchdog's 75 ms
_MOST_REPEATS = const(100_000)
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

    def __init__(
        self,
        chip: "LT3966",
        cache: "Cache",
        link: "Link",
        cycle_us: int,
        resistors: "Iterable[tuple[float | None, Divider | None]]",
    ) -> None:
        self.channels = tuple(
            [ChannelInputs(self, index + 1, *pair) for index, pair in enumerate(resistors)]
        )
        self._lights = chip.channels
        self._cache = cache
        self._link = link
        self._cycle_us = cycle_us
        self._automatic = False
        self._losses = 0
        self._configured = -1  # ADCCFG as this left it. Any other value is from a raw write
        # The link's marks tell whether anything has been written since some moment.
        self._marks_at_last_sample: list[int] = []
        self._marks_at_last_round: list[int] = []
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
        return alone_on(self._cache, self._raw, name)

    def repeat(self, name: str, count: int) -> "list[int] | None":
        """`count` codes of one input in a row, at one read each."""
        return alone_on(self._cache, self._repeat, name, checked("count", count, 1, _MOST_REPEATS))

    @property
    def automatic(self) -> bool:
        """Whether the chip converts all inputs in turn, so that a reading need not wait."""
        config = self._cache.get(ADCCFG)
        if config != self._configured:
            return config & (_RUN | _AUTO) == _RUN | _AUTO
        return self._automatic

    @automatic.setter
    def automatic(self, on: bool) -> None:
        alone_on(self._cache, self._set_automatic, checked_flag("automatic", on))

    @property
    def stalled(self) -> bool:
        """Whether an automatic round would wait for ever on a channel that is enabled but dark.

        Readings stay fresh meanwhile, because they fall back on single conversions.
        """
        return any(light.enabled and not light.duty_cycle for light in self._lights)

    def _set_automatic(self, on: bool) -> None:
        self._prepare("VIN")
        self._automatic = bool(on)
        self._configure(_RUN | _AUTO if on else 0)

    def _raw(self, name: str) -> "int | None":
        target = self._prepare(name)
        if not self._can_sample(target):
            return None
        code = self._from_round(target) if self._automatic and not self.stalled else None
        if code is None:
            self._convert(target, 0)
            code = self._cache.read(_RESULTS + target, True)
        return code if self._was_sampled(target) else None

    def _repeat(self, name: str, count: int) -> "list[int] | None":
        target = self._prepare(name)
        if not self._can_sample(target):
            return None
        codes = self._convert(target, count)
        return codes if self._was_sampled(target) else None

    def _pin_voltage(self, name: str) -> float:
        return self.raw(name) * _VOLTS_PER_CODE  # type: ignore[operator]  # only channels are None

    def _prepare(self, name: str) -> int:
        """Get ready to measure an input, and give its target number."""
        if name is None or name not in _INPUTS:
            choices = ", ".join([choice for choice in _INPUTS if choice])
            raise ValueError("the ADC has no input {!r}; it has {}".format(name, choices))
        self._cache.catch_up("the ADC")
        self._automatic = self.automatic
        self._losses = self._cache.losses()
        return _INPUTS.index(name)

    def _convert(self, target: int, reads: int) -> "list[int]":
        """Convert in manual mode. Reading a result starts the next, until RUN is cleared."""
        if self._cache.get(ADCCFG) & _RUN:
            self._configure(0)
        marks = self._link.write_marks()[:ADCCFG]
        if target >= _FIRST_CHANNEL_TARGET and marks != self._marks_at_last_sample:
            self._feed_watchdog()
            self._sleep(self._cycle_us)  # a new duty loads only when the old cycle ends
            self._marks_at_last_sample = marks
        codes = []
        self._configure(_RUN | target)
        self._see_it_run()
        for _ in range(reads or 1):
            self._sleep(self._sample_us(target))
            if reads:
                codes.append(self._cache.read(_RESULTS + target, False))
        self._configure(target)
        return codes

    def _from_round(self, target: int) -> "int | None":
        """The latest automatic result, or None if two reads of it disagree."""
        self._configure(_RUN | _AUTO)
        marks = self._link.write_marks()
        if marks != self._marks_at_last_round:  # the results may predate a change or a stall
            # Besides the round: a new duty has to load, and a conversion may be under way.
            wait = 2 * self._cycle_us
            for other, name in enumerate(_INPUTS):
                if name and self._can_sample(other):
                    wait += self._sample_us(other)
            self._see_it_run()
            self._sleep(wait)
            self._marks_at_last_round = marks
        first = self._cache.read(_RESULTS + target, False)
        code = self._cache.read(_RESULTS + target, False)
        return code if abs(first - code) <= _NOISE else None

    def _configure(self, bits: int) -> None:
        self._configured = bits | self._clksel << 4
        self._cache.set_bits(ADCCFG, 0xFF, self._configured)

    def _see_it_run(self) -> None:
        """If that write was lost in silence, the previous result would pass for a new one."""
        for _ in range(self._link.retries() + 1):
            if self._cache.read(ADCCFG, False) & _RUN:
                return
            self._cache.write_register(ADCCFG, self._configured)
        if not self._cache.read(ADCCFG, True) & _RUN:
            raise self._link.garbled("the ADC did not start")

    def _was_sampled(self, target: int) -> bool:
        # A reset voids the result even if it has been mended since.
        if not self._cache.intact() or self._cache.losses() != self._losses:
            raise ResetError("the chip was reset, so its ADC results are void; call service()")
        return self._can_sample(target)  # `stay_dark` or another thread may have darkened it

    def _feed_watchdog(self) -> None:
        self._cache.read(GLBCFG, False)

    def _sleep(self, microseconds: int) -> None:
        """For a wait that follows a frame, and that another frame will follow."""
        while microseconds > _LONGEST_SLEEP_US:
            sleep_us(_LONGEST_SLEEP_US)
            self._feed_watchdog()
            microseconds -= _LONGEST_SLEEP_US
        sleep_us(microseconds)

    def _sample_us(self, target: int) -> int:
        clocks = _CONVERSION_CLOCKS << self._clksel
        if target >= _FIRST_CHANNEL_TARGET and self._light(target).duty_cycle != FULLY_ON:
            # It is sampled only while its PWM is high. For manual mode, that is assumed.
            clocks += 1 << self._light(target).resolution
        return clocks * self._cycle_us // 8192 + 1

    def _can_sample(self, target: int) -> bool:
        if target < _FIRST_CHANNEL_TARGET:
            return True
        light = self._light(target)
        return light.enabled and light.duty_cycle > 0

    def _light(self, target: int) -> "Channel":
        return self._lights[(target - _FIRST_CHANNEL_TARGET) // 2]


class ChannelInputs:
    """One of `ADC.channels`. Each reading is None while the channel is dark or disabled."""

    def __init__(
        self, adc: ADC, number: int, sense_ohms: "float | None", divider: "Divider | None"
    ) -> None:
        self._adc = adc
        self._number = number
        self._sense_ohms = sense_ohms
        self._divider = divider

    @property
    def current(self) -> "float | None":
        """Amperes while the channel is on, not the average. Needs the chip's `sense_ohms`."""
        if self._sense_ohms is None:
            from lt3966._explain import not_given

            raise not_given("sense_ohms")
        # The ADC sees four times the voltage across the sense resistor.
        return self._scaled("ILED", 1 / (4 * self._sense_ohms))

    @property
    def feedback_voltage(self) -> "float | None":
        return self._scaled("VFB", 1)

    @property
    def output_voltage(self) -> "float | None":
        """Needs the chip's `feedback_divider`."""
        if self._divider is None:
            from lt3966._explain import not_given

            raise not_given("feedback_divider")
        top, bottom = self._divider
        return self._scaled("VFB", 1 + top / bottom)

    def _scaled(self, kind: str, factor: float) -> "float | None":
        code = self._adc.raw(kind + str(self._number))
        return None if code is None else code * _VOLTS_PER_CODE * factor
