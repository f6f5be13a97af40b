"""What the steps of one check share: the chip, its saved settings and what they may do to it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable

from lt3966 import LT3966
from lt3966.errors import ResetError
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import Connection, wait, watchdog_flag
from lt3966.host._chip.registers import addresses
from lt3966.host._chip.wire import Wire, frame

from .report import Failed, Report, Untested

Step = Callable[["Trial"], str]  # returns what it saw, or raises Failed or Untested

LOW_ADIM = 0x19  # a tenth of full scale, the lowest level that the datasheet gives limits for
LOWER_ADIM = 0x0C
AUTOMATIC_ADC = reg.AUTOMATIC | 0x20  # with a quarter of the clock, which is slow enough for any
SETTLE_SECONDS = 0.05  # longer than any dimming cycle; that it covers soft start is assumed

SETTINGS = [address for address, register in reg.REGISTERS.items() if register.writable]
_STATUS = [reg.bank(number) + reg.STAT for number in reg.CHANNELS]


def read_setting(led: LT3966, register: int) -> int:
    """A register without the bits that the chip sets by itself."""
    volatile = reg.WDTFLAG if register == reg.GLBCFG else reg.FAULT_BITS * (register in _STATUS)
    return led.read_register(register) & ~volatile


def write_setting(led: LT3966, register: int, value: int) -> None:
    """Write a register if it differs, and keep the faults that are latched in it."""
    if read_setting(led, register) != value:
        led.write_register(register, value | reg.FAULT_BITS * (register in _STATUS))


def read_current(led: LT3966, number: int, after_each: Callable[[], None] | None = None) -> int:
    """A channel's ILED result: the median of three reads, since a pointer may be corrupted."""
    codes = []
    for _ in range(3):
        codes.append(led.read_register(reg.result_register(reg.current_target(number))))
        if after_each:
            after_each()
    return sorted(codes)[1]


def mismatch(register: int, found: int, expected: int) -> str:
    return f"{reg.REGISTERS[register].name} reads 0x{found:02X}, not 0x{expected:02X}"


def darken(led: LT3966) -> None:
    """All channels off, and also at low current and zero duty, in case the OFF bits fail."""
    led.write_register(reg.GLBCFG, read_setting(led, reg.GLBCFG) & ~reg.WDTEN | reg.ALL_OFF)
    for base in map(reg.bank, reg.CHANNELS):
        write_setting(led, base + reg.ADIM, min(LOW_ADIM, read_setting(led, base + reg.ADIM)))
        write_setting(led, base + reg.DIML, 0)
        write_setting(led, base + reg.DIMH, 0)
        write_setting(led, base + reg.CFG, reg.DIMEN)


def stop_if_reset(led: LT3966, register: int, value: int) -> None:
    """A reset brings back full current, so go dark at once if a setting has changed."""
    if read_setting(led, register) != value:
        darken(led)
        raise ResetError(f"{reg.REGISTERS[register].name} has changed")


def light(led: LT3966, number: int, config: int = 0, dimh: int = 0, diml: int = 0) -> None:
    """Light a darkened channel at low current, by default with no dimming."""
    base = reg.bank(number)
    led.write_register(base + reg.ADIM, LOW_ADIM)
    if (found := led.read_register(base + reg.ADIM)) > LOW_ADIM:
        raise Failed(f"{mismatch(base + reg.ADIM, found, LOW_ADIM)}, so it was not lit")
    led.write_register(base + reg.DIMH, dimh)
    led.write_register(base + reg.DIML, diml)
    led.write_register(base + reg.CFG, config)
    stop_if_reset(led, base + reg.ADIM, found)
    wait(led, SETTLE_SECONDS)
    led.channels[number - 1].enabled = True
    wait(led, SETTLE_SECONDS)


class Trial:
    def __init__(self, connection: Connection, options: Namespace, report: Report) -> None:
        self.connection = connection
        self.options = options
        self.report = report
        self.wire = Wire(connection.i2c)
        led = connection.attach()
        self.can_share_a_stop = self.wire.can_share_a_stop(led.address)
        self.saved = {register: read_setting(led, register) for register in SETTINGS}
        # A corrupted pointer reads another register, and these values will be written back.
        for register, value in self.saved.items():
            if read_setting(led, register) != value:
                self.saved[register] = read_setting(led, register)
        self.standalone = led.address == reg.STANDALONE
        self.channels: list[int] = options.channels or [
            channel.number for channel in led.channels if channel.enabled
        ]
        self.borrowed: set[int] = set()  # the registers to restore
        self.taken_over = self.lost_the_bus = False
        # What earlier steps found out for later ones.
        self.empty_write = "unknown"
        self.working: list[int] = []  # channels whose current followed ADIM
        self.tripping: list[int] = []  # channels with a fault that can latch them off
        self.lit_probes: list[tuple[int, int]] | None = None  # if the ADC can tell lit from dark
        self.after_reset: dict[int, int] | None = None
        report.watchdog_reset = watchdog_flag(led)
        report.faults_at_start = [
            f"CH{channel.number} {name}"
            for channel in led.channels
            for name in reg.fault_names(channel.faults)
        ]

    def borrow(self, register: int) -> LT3966:
        """A driver for a step that writes one register, with no effect on the light."""
        led = self.connection.attach()
        flagged = led.watchdog and watchdog_flag(led)
        if flagged and not (self.options.light or self.options.reset):
            raise Untested("a write would clear WDTFLAG; needs --light or --reset")
        self.borrowed.add(register)
        return led

    def require(self, flag: str) -> None:
        if self.standalone:
            raise Untested("not on a standalone chip; strap ADR1 or ADR2 differently")
        if not getattr(self.options, flag):
            raise Untested(f"needs --{flag}")

    def require_passed(self, step: str) -> None:
        if not self.report.has_passed(step):
            raise Untested(f'needs a pass in "{step}"')

    def take_over(self, flag: str) -> LT3966:
        """A driver on a darkened chip whose watchdog is off, if the option `flag` allows that."""
        self.require(flag)
        led = self.connection.attach()
        self.borrowed.update(SETTINGS)
        self.taken_over = True
        darken(led)
        return led

    def send(self, *writes: tuple[int, int]) -> None:
        """Just these frames, once. The driver would add reads, and frames that guard the light."""
        address = self.connection.address
        if not self.wire.send(address, *(frame(address, *write) for write in writes)):
            raise Untested("the port reported an error for frames that were right")

    def require_silence(self) -> None:
        """For a step that leaves the bus idle."""
        chips = self.connection.survey().chips
        chips.pop(self.connection.address, None)
        if watching := [address for address, chip in chips.items() if chip.watchdog]:
            raise Untested(f"an idle bus would trip the watchdog at {addresses(watching)}")
