"""What a chip is doing at one moment. Taking a snapshot changes neither light nor faults."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, replace

from lt3966 import LT3966
from lt3966.errors import ResetError
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import Connection, watchdog_flag
from lt3966.host._signals import run_then

FULLY_ON = 0xFFFF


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


@dataclass(frozen=True)
class ChannelState(Settings):
    faults: list[str]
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


def settings(led: LT3966, number: int, options: Namespace) -> Settings:
    channel = led.channels[number - 1]
    # For a blank channel, the driver gives the resolution that it would choose.
    resolution = 6 + (led.read_register(reg.bank(number) + reg.DIMH) >> 5)
    fully_on = channel.duty_cycle == FULLY_ON
    return Settings(
        channel=number,
        enabled=channel.enabled,
        duty=1.0 if fully_on else channel.duty_cycle / 0x10000,
        resolution=resolution,
        frequency=options.clock / 2**resolution if options.clock and not fully_on else None,
        analog=channel.analog,
        set_current=_tidy(channel.current) if options.sense_ohms else None,
        alert_mask=reg.fault_names(channel.alert_mask),
    )


def take(connection: Connection, options: Namespace) -> Snapshot:
    led = connection.attach()
    snapshot = Snapshot(
        address=led.address,
        standalone=led.address == reg.STANDALONE,
        watchdog=led.watchdog,
        watchdog_reset=watchdog_flag(led),
        multiphase=led.multiphase,
        clock_output=led.clock_output,
        channels=[
            ChannelState(
                **vars(settings(led, channel.number, options)),
                faults=reg.fault_names(channel.faults),
            )
            for channel in led.channels
        ],
    )
    if snapshot.watchdog and snapshot.watchdog_reset:  # the driver's first write rearms the flag
        return replace(snapshot, unmeasured="starting the ADC would clear the watchdog's flag")
    adc_config = led.read_register(reg.ADCCFG)
    try:
        return run_then(
            lambda: _measure(led, snapshot, options),
            lambda: connection.attach().write_register(reg.ADCCFG, adc_config),
        )
    except ResetError:
        return replace(snapshot, unmeasured="a reset or another program changed the settings")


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
