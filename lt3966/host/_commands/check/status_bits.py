"""Steps for the assumption that writing 1 to a fault bit does nothing."""

from __future__ import annotations

from lt3966 import LT3966
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait

from .report import Failed, Untested
from .trial import Trial, darken, light

_DISCHARGE_SECONDS = 1.0  # for an open output to fall below the OPEN threshold; assumed


def one_sets_nothing(trial: Trial) -> str:
    if trial.standalone:
        raise Untested("faults do not latch on a standalone chip")
    trial.require("light")  # it writes STAT, which a plain check cannot
    # Changing the masks could end a latch-off. A dark channel has no real fault to confuse this.
    channels = trial.connection.attach().channels
    usable = [channel for channel in channels if not (channel.faults or channel.latch_off)]
    if not usable:
        raise Untested("needs a channel with no fault and with LATOFF clear")
    number = min(usable, key=lambda channel: channel.enabled and channel.duty_cycle).number
    stat = reg.bank(number) + reg.STAT
    led = trial.borrow(stat)
    led.write_register(stat, reg.MASK_BITS | reg.FAULT_BITS)
    found = led.read_register(stat)
    made_up = found & reg.FAULT_BITS
    led.write_register(stat, trial.saved[stat] | reg.FAULT_BITS & ~made_up)
    if found != reg.MASK_BITS:
        raise Failed(f"after 0xFF was written, STAT{number} read 0x{found:02X}, not 0xF0")
    return f"after 0xFF was written, STAT{number} read 0xF0"


def one_keeps_a_fault(trial: Trial) -> str:
    """A fault whose cause lasts would latch again, so this needs one whose cause has gone."""
    led = trial.take_over("light")
    number = _with_latched_fault(led) or _provoke_fault(led, trial.channels)
    if number is None:
        raise Untested("needs a latched fault; power down, unplug one string and run this again")
    wait(led, _DISCHARGE_SECONDS)
    stat = reg.bank(number) + reg.STAT
    before = led.read_register(stat)
    masks = before & reg.MASK_BITS
    latched = before & masks >> 4
    name = f"CH{number} {' '.join(reg.fault_names(latched))}"
    if not latched:
        raise Failed(f"the fault of CH{number} went away by itself, although its mask is on")

    def remains_after(value: int) -> int:
        led.write_register(stat, value)
        return led.read_register(stat) & latched

    if remains_after(masks | reg.FAULT_BITS) != latched:
        raise Failed(f"writing 1 cleared {name}")
    if remains_after(masks) != latched:
        return f"{name} stayed when 1 was written, and went when 0 was"
    if remains_after(0) != latched:  # with no mask, a bit shows its detector
        raise Failed(f"writing 0 did not clear {name}, although its cause had gone")
    raise Untested(f"the cause of {name} lasts even in the dark, so it would latch again anyway")


def _with_latched_fault(led: LT3966) -> int | None:
    return next((each.number for each in led.channels if each.faults & each.alert_mask), None)


def _provoke_fault(led: LT3966, numbers: list[int]) -> int | None:
    for number in numbers:
        # Zeros, so that only a real fault can set a bit.
        led.write_register(reg.bank(number) + reg.STAT, reg.MASK_BITS)
        light(led, number)
        darken(led)
        if led.channels[number - 1].faults:
            return number
    return None
