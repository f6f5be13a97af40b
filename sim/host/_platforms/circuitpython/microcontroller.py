"""CircuitPython's `microcontroller`."""

from __future__ import annotations

import enum as _enum

from sim._mcu import limit as _limit
from sim._mcu import processor as _processor
from sim._mcu.missing import not_simulated as _not_simulated
from sim._mcu.missing import require as _require
from sim._mcu.processor import running as _running
from sim._micropython import machine as _machine
from sim.host._platforms.circuitpython._pin import Pin as Pin
from sim.host._platforms.circuitpython._pin import pin_on as _pin_on
from sim.host._platforms.circuitpython.watchdog import WatchDogTimer as _WatchDogTimer

_NVM_BYTES = 4096


class ResetReason(_enum.Enum):
    POWER_ON = _limit.POWER_ON
    SOFTWARE = _limit.SOFTWARE
    WATCHDOG = _limit.WATCHDOG
    DEEP_SLEEP_ALARM = _limit.DEEP_SLEEP
    BROWNOUT = "brown-out"
    RESET_PIN = "reset pin"
    RESCUE_DEBUG = "debugger"
    UNKNOWN = "unknown"


class Processor:
    temperature = 27.0
    uid = _machine.unique_id()

    @property
    def frequency(self) -> int | None:
        return _machine.freq()

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        _machine.freq(hertz)

    @property
    def reset_reason(self) -> ResetReason:
        return ResetReason(_running().limit.last_hard_reset)


class _Flash:
    def __init__(self) -> None:
        self.nvm = bytearray(b"\xff" * _NVM_BYTES)


class _Pins:
    def __getattr__(self, name: str) -> Pin:
        if name.startswith("_"):
            raise AttributeError(name)
        wire = _running().bench_state.wiring.existing(name.replace("GPIO", ""))
        if wire is None:
            raise AttributeError(_running().bench_state.wiring.no_such_pin(name))
        return _pin_on(wire)


pin = _Pins()
cpu = Processor()
reset = _machine.reset


def delay_us(delay: int) -> None:
    _running().sleep(max(delay, 1) * 1000)


def __getattr__(name: str) -> object:
    if name not in ("nvm", "watchdog") or _processor.Processor.current is None:
        raise AttributeError(_not_simulated(f"microcontroller.{name}"))
    _require(f"microcontroller.{name}")
    processor = _running()
    if name == "nvm":
        return processor.retained.get(_Flash).nvm
    return processor.volatile.get(_WatchDogTimer)
