"""The analog-to-digital converter.

The chip has no "done" flag and hands out its previous result without a word. So the driver
waits out each conversion, and does not start one that could not finish.
"""

from micropython import const

from lt3966._adc_inputs import VOLTS_PER_CODE, ChannelInputs
from lt3966._channel import checked, checked_flag
from lt3966._layout import (
    ADC_IDLE,
    ADCCFG,
    BANKS,
    BITS,
    CFG,
    DIMH,
    DIML,
    FULLY_ON,
    GLBCFG,
    STANDALONE,
    adopt_duty,
    ask_for_check,
    get_duty,
    mask_of,
    set_bits,
)
from lt3966._platform import THREADS, sleep_us
from lt3966.errors import ResetError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from lt3966 import LT3966, Divider
    from lt3966._cache import Cache
    from lt3966._link import Link

    Job = Callable[["ADC", int, int], object]

# ADCCFG, which also has CLKSEL in bits 5..4 and the target in bits 3..0.
_RUN = const(0x80)
_AUTO = const(0x40)
_TARGET = const(0x0F)
_RESULTS = const(0x51)  # plus the target
_FIRST_CHANNEL_TARGET = const(4)

_CONVERSION_CLOCKS = const(20)
_FASTEST_CLOCK = const(4_000_000)
_LONGEST_SLEEP_US = const(32_000)  # well within the watchdog's 75 ms
_MOST_REPEATS = const(100_000)
_NOISE = const(2)  # codes by which two reads of a steady input may differ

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
        self._standalone = chip.address == STANDALONE
        self._cache = cache
        self._link = link
        self._cycle_us = cycle_us
        self._automatic = False
        self._losses = 0
        self._measuring = False
        self._settled = True  # if not, the properties are ahead of the chip
        self._configured = -1  # ADCCFG as this left it. Any other value is from a raw write
        # The link's marks tell whether anything has been written since some moment.
        self._marks_at_last_sample: list[int] = []
        self._marks_at_last_round: list[int] = []
        if THREADS:
            from lt3966.host._locks import Lock

            self._lock = Lock()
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
        code: int | None = self._measure(ADC._raw, name, 1)
        return code

    def repeat(self, name: str, count: int) -> "list[int] | None":
        """`count` codes of one input in a row, at one read each."""
        count = checked("count", count, 1, _MOST_REPEATS)
        codes: list[int] | None = self._measure(ADC._repeat, name, count)
        return codes

    @property
    def automatic(self) -> bool:
        """Whether the chip converts all inputs in turn, so that a reading need not wait."""
        config = self._cache.wanted()[ADCCFG]
        if config != self._configured:
            return config & (_RUN | _AUTO) == _RUN | _AUTO
        return self._automatic

    @automatic.setter
    def automatic(self, on: bool) -> None:
        config = self._config(_RUN | _AUTO if checked_flag("automatic", on) else 0)
        self._automatic, self._configured = bool(on), config
        self._cache.change(set_bits, 0xFF << 8 | ADCCFG, config)

    @property
    def stalled(self) -> bool:
        """Whether an automatic round would wait for ever on a channel that is enabled but dark.

        Readings stay fresh meanwhile, because they fall back on single conversions.
        """
        return any(light.enabled and not light.duty_cycle for light in self._lights)

    def _pin_voltage(self, name: str) -> float:
        return self.raw(name) * VOLTS_PER_CODE  # type: ignore[operator]  # only channels are None

    def _measure(self, job: "Job", name: str, count: int) -> "Any":
        if name is None or name not in _INPUTS:
            choices = ", ".join([choice for choice in _INPUTS if choice])
            raise ValueError("the ADC has no input {!r}; it has {}".format(name, choices))
        if THREADS:
            return self._lock.call(self._take_over, job, _INPUTS.index(name), count)
        return self._take_over(job, _INPUTS.index(name), count)

    def _take_over(self, job: "Job", target: int, count: int) -> object:
        """In a batch or a callback, the ADC is borrowed: it goes back as it was, with a result."""
        outer = (self._measuring, self._settled, self._losses)
        try:
            self._measuring = True
            if not self._cache.settled():  # what an error has left undone comes first
                self._cache.change(ask_for_check, 0, 0)
            self._settled = not outer[0] and self._cache.settled()
            self._losses = self._cache.losses()
            if not self._can_sample(target):
                return None
            owed = None if self._settled else self._cache.read(ADCCFG, True)
            result = job(self, target, count)
            if not self._is_valid():
                raise ResetError("the chip was reset, so its ADC results are void; call service()")
            if owed is not None:
                self._hand_back(owed)
            return result if self._can_sample(target) else None  # it may have been darkened
        finally:
            self._measuring, self._settled, self._losses = outer

    def _hand_back(self, config: int) -> None:
        self._write(config)
        if config & _RUN:
            self._see_it_run(config)
            self._sleep(self._round_us() if config & _AUTO else self._sample_us(config & _TARGET))

    def _raw(self, target: int, _: int) -> int:
        in_rounds = self._settled and self.automatic and not self.stalled
        code = self._from_round(target) if in_rounds else None
        if code is None:
            self._repeat(target, 0)
            code = self._cache.read(_RESULTS + target, True)
        return code

    def _repeat(self, target: int, reads: int) -> "list[int]":
        """Convert in manual mode. Reading a result starts the next, until RUN is cleared."""
        if self._cache.wanted()[ADCCFG] & _RUN or not self._settled:
            self._write(self._config(0))
        marks = self._link.write_marks()[:ADCCFG]
        changed = marks != self._marks_at_last_sample or not self._settled
        if target >= _FIRST_CHANNEL_TARGET and changed:
            self._feed_watchdog()
            self._sleep(self._cycle_us)  # a new duty loads only when the old cycle ends
            self._marks_at_last_sample = marks if self._settled else []
        codes = []
        sample_us = self._sample_us(target)
        self._write(self._config(_RUN | target))
        self._see_it_run(self._config(_RUN | target))
        for _ in range(reads or 1):
            self._sleep(sample_us)
            if reads:
                codes.append(self._cache.read(_RESULTS + target, False))
        self._write(self._config(target))
        return codes

    def _from_round(self, target: int) -> "int | None":
        """The latest automatic result, or None if two reads of it disagree."""
        config = self._config(_RUN | _AUTO)
        self._write(config)
        marks = self._link.write_marks()
        if marks != self._marks_at_last_round:  # the results may predate a change or a stall
            self._see_it_run(config)
            self._sleep(self._round_us())
            self._marks_at_last_round = marks
        first = self._cache.read(_RESULTS + target, False)
        code: int = self._cache.read(_RESULTS + target, False)
        return code if abs(first - code) <= _NOISE else None

    def _config(self, bits: int) -> int:
        return bits | self._clksel << 4 or ADC_IDLE

    def _write(self, config: int) -> None:
        if self._settled:
            self._automatic, self._configured = self.automatic, config
            self._cache.change(set_bits, 0xFF << 8 | ADCCFG, config)
        else:
            self._cache.alone(_write_past_the_cache, self._link, config)

    def _see_it_run(self, config: int) -> None:
        """If that write was lost in silence, the previous result would pass for a new one."""
        for _ in range(self._link.retries() + 1):
            if self._cache.read(ADCCFG, False) & _RUN:
                return
            self._cache.alone(_write_past_the_cache, self._link, config)
        if not self._cache.read(ADCCFG, True) & _RUN:
            raise self._link.garbled("the ADC did not start")

    def _is_valid(self) -> bool:
        """A reset voids a result even if it has been mended since."""
        spared = self._cache.intact() if self._settled else self._cache.read(ADCCFG, True)
        return bool(spared) and self._cache.losses() == self._losses

    def _feed_watchdog(self) -> None:
        self._cache.read(GLBCFG, False)

    def _sleep(self, microseconds: int) -> None:
        """For a wait that follows a frame, and that another frame will follow."""
        while microseconds > _LONGEST_SLEEP_US:
            sleep_us(_LONGEST_SLEEP_US)
            self._feed_watchdog()
            microseconds -= _LONGEST_SLEEP_US
        sleep_us(microseconds)

    def _round_us(self) -> int:
        # Besides the round: a new duty has to load, and a conversion may be under way.
        wait = 2 * self._cycle_us
        for target, name in enumerate(_INPUTS):
            if name and self._can_sample(target):
                wait += self._sample_us(target)
        return wait

    def _sample_us(self, target: int) -> int:
        clocks = _CONVERSION_CLOCKS << self._clksel
        if target >= _FIRST_CHANNEL_TARGET:
            image, bank = self._settings(target)
            if get_duty(image, bank) != FULLY_ON and not self._standalone:
                # It is sampled only while its PWM is high. For manual mode, that is assumed.
                clocks += 1 << image[bank + BITS]
        return clocks * self._cycle_us // 8192 + 1

    def _can_sample(self, target: int) -> bool:
        if target < _FIRST_CHANNEL_TARGET:
            return True
        image, bank = self._settings(target)
        return not image[GLBCFG] & mask_of(bank) and (self._standalone or get_duty(image, bank) > 0)

    def _settings(self, target: int) -> "tuple[bytearray, int]":
        """An image in which the target's channel is as the chip has it, and that channel's bank."""
        bank = BANKS[(target - _FIRST_CHANNEL_TARGET) // 2]
        image = self._cache.wanted()
        if not self._settled:
            image = bytearray(image)
            for register in (GLBCFG, bank + CFG, bank + DIMH, bank + DIML):
                image[register] = self._cache.read(register, True)
            adopt_duty(image, bank)
        return image, bank


def _write_past_the_cache(link: "Link", config: int) -> None:
    link.write(ADCCFG, config, True)
