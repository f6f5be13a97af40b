"""What a chip is doing at one moment. Taking a snapshot changes neither light nor faults."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, replace

from lt3966 import LT3966
from lt3966.host._chip import faults
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import watchdog_flag
from lt3966.host._chip.meter import Meter, Unmeasured


@dataclass(frozen=True)
class Settings:
    channel: int
    enabled: bool
    duty: float
    resolution: int
    frequency: float | None
    analog: int
    set_current: float | None
    alert_mask: list[str]
    lit: bool  # if not, its string is not being tested for faults
    faults: list[str]


@dataclass(frozen=True)
class ChannelState(Settings):
    sense_voltage: float | None = None
    current: float | None = None
    feedback_voltage: float | None = None
    output_voltage: float | None = None


@dataclass(frozen=True)
class Snapshot:
    address: int
    standalone: bool
    watchdog: bool
    watchdog_reset: bool
    multiphase: bool
    clock_output: bool
    channels: list[ChannelState]
    input_voltage: float | None = None
    ext1_voltage: float | None = None
    ext2_voltage: float | None = None
    unmeasured: str | None = None  # why there are no readings

    @property
    def has_faults(self) -> bool:
        return any(channel.faults for channel in self.channels)


def settings(led: LT3966, numbers: list[int], options: Namespace) -> list[Settings]:
    seen = faults.read(led, numbers)
    return [_settings(led, number, seen[number], options) for number in numbers]


def _settings(led: LT3966, number: int, fault_mask: int, options: Namespace) -> Settings:
    channel = led.channels[number - 1]
    # For a blank channel, the driver gives the resolution that it would choose.
    resolution = 6 + (led.read_register(reg.bank(number) + reg.DIMH) >> 5)
    fully_on = channel.duty_cycle == reg.FULLY_ON
    return Settings(
        channel=number,
        enabled=channel.enabled,
        duty=1.0 if fully_on else channel.duty_cycle / 0x10000,
        resolution=resolution,
        frequency=options.clock / 2**resolution if options.clock and not fully_on else None,
        analog=channel.analog,
        set_current=_tidy(channel.current) if options.sense_ohms else None,
        alert_mask=reg.fault_names(channel.alert_mask),
        lit=faults.is_lit(channel),
        faults=reg.fault_names(fault_mask),
    )


def take(led: LT3966, meter: Meter, numbers: list[int], options: Namespace) -> Snapshot:
    snapshot = Snapshot(
        address=led.address,
        standalone=led.address == reg.STANDALONE,
        watchdog=led.watchdog,
        watchdog_reset=watchdog_flag(led),
        multiphase=led.multiphase,
        clock_output=led.clock_output,
        channels=[ChannelState(**vars(each)) for each in settings(led, numbers, options)],
    )
    try:
        return meter.measure(led, lambda: _measure(led, snapshot, options))
    except Unmeasured as reason:
        return replace(snapshot, unmeasured=str(reason))


def _measure(led: LT3966, snapshot: Snapshot, options: Namespace) -> Snapshot:
    return replace(
        snapshot,
        input_voltage=_tidy(led.adc.input_voltage),
        ext1_voltage=_tidy(led.adc.ext1_voltage),
        ext2_voltage=_tidy(led.adc.ext2_voltage),
        channels=[_measure_channel(led, state, options) for state in snapshot.channels],
    )


def _measure_channel(led: LT3966, state: ChannelState, options: Namespace) -> ChannelState:
    index = state.channel - 1
    code = led.adc.raw(f"ILED{state.channel}")
    feedback = led.adc.channels[index].feedback_voltage
    if code is None or feedback is None:
        return state
    sense = code * reg.SENSE_VOLTS_PER_CODE
    state = replace(state, sense_voltage=_tidy(sense), feedback_voltage=_tidy(feedback))
    if options.sense_ohms:
        state = replace(state, current=_tidy(sense / options.sense_ohms[index]))
    if options.feedback_divider:
        top, bottom = options.feedback_divider[index]
        state = replace(state, output_voltage=_tidy(feedback * (1 + top / bottom)))
    return state


def _tidy(value: float) -> float:
    """Drop the digits that floating point adds to an 8-bit value."""
    return float(f"{value:.5g}")
