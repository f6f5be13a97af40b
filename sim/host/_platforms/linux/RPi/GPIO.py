"""`RPi.GPIO`, for the 40-pin header."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

from sim._mcu.processor import running as _running
from sim.clock import to_ns as _to_ns
from sim.host._platforms.linux._pin import LinuxPin as _LinuxPin
from sim.host._platforms.linux._pin import call_back as _call_back

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": 3, "REVISION": "c03111", "TYPE": "Pi 4 Model B", "PROCESSOR": "BCM2711"}
LOW, HIGH = 0, 1
OUT, IN = 0, 1
BOARD, BCM = 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33

_PULLS = {PUD_OFF: None, PUD_DOWN: 0, PUD_UP: 1}
_LEVELS = {RISING: (1,), FALLING: (0,), BOTH: (0, 1)}
# Where GPIO 2, 3 and so on to 27 are on the header.
_POSITIONS = (3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40)
_POSITIONS_FROM_22 = (15, 16, 18, 22, 37, 13)
_HEADER = {place: gpio for gpio, place in enumerate(_POSITIONS + _POSITIONS_FROM_22, start=2)}


class _Setup:
    def __init__(self) -> None:
        self.mode: int | None = None
        self.pins: dict[int, _LinuxPin] = {}


class _Detector:
    def __init__(self, pin: _LinuxPin, channel: int, edge: int, bouncetime: int | None) -> None:
        if edge not in _LEVELS:
            raise ValueError(f"the edge is RISING, FALLING or BOTH, not {edge!r}")
        if bouncetime is not None and bouncetime <= 0:
            raise ValueError("bouncetime must be above 0 ms")
        if pin.on_edge:
            raise RuntimeError(f"channel {channel} already has edge detection")
        self.callbacks: list[Callable[[int], object]] = []
        self.detected = False
        self._processor = pin.processor
        self._channel = channel
        self._levels = _LEVELS[edge]
        self._deaf_ns = _to_ns((bouncetime or 0) / 1000)
        self._deaf_until_ns = 0
        pin.read()  # which shows whether it floats
        pin.on_edge = self

    def __call__(self, level: int) -> None:
        now = self._processor.clock.ns
        if level in self._levels and now >= self._deaf_until_ns:
            self.detected, self._deaf_until_ns = True, now + self._deaf_ns
            for callback in self.callbacks:
                _call_back(self._processor, functools.partial(callback, self._channel))


class PWM:
    def __init__(self, channel: int, frequency: float) -> None:
        self._pin = _pin(channel, OUT)
        if self._pin.frequency is not None:
            raise RuntimeError(f"channel {channel} already has a PWM object")
        self._duty: float | None = None  # while it is stopped
        self.ChangeFrequency(frequency)

    def start(self, dutycycle: float) -> None:
        self._duty = 0
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError(f"dutycycle must be 0.0 to 100.0, not {dutycycle}")
        if self._duty is not None:
            self._duty = dutycycle / 100
            self._pin.set_pwm(self._frequency, self._duty, forgiving=True)

    def ChangeFrequency(self, frequency: float) -> None:
        if not frequency > 0:
            raise ValueError(f"frequency must be above 0, not {frequency}")
        self._frequency = frequency
        if self._duty is not None:
            self._pin.set_pwm(frequency, self._duty, forgiving=True)

    def stop(self) -> None:
        self._duty = None
        self._pin.set_pwm(None)

    def __del__(self) -> None:
        """As on a Pi, the output stops when nothing keeps its object."""
        if getattr(self, "_duty", None) is not None:
            self._pin.abandon_pwm()


def setmode(mode: int) -> None:
    if mode not in (BOARD, BCM):
        raise ValueError(f"the mode is GPIO.BOARD or GPIO.BCM, not {mode!r}")
    if getmode() not in (None, mode):
        raise ValueError("a different mode has already been set")
    _running().volatile.get(_Setup).mode = mode


def getmode() -> int | None:
    return _running().volatile.get(_Setup).mode


def setwarnings(flag: bool) -> None:
    """There are none here."""


def setup(
    channel: int | Sequence[int], direction: int, pull_up_down: int = PUD_OFF, initial: int = -1
) -> None:
    if direction not in (IN, OUT) or pull_up_down not in _PULLS:
        raise ValueError("setup() takes IN or OUT, and PUD_OFF, PUD_UP or PUD_DOWN")
    if (pull_up_down != PUD_OFF) if direction == OUT else (initial != -1):
        raise ValueError("pull_up_down is only for inputs, and initial only for outputs")
    pins = _pins()
    for gpio in map(_gpio, _several(channel)):
        if gpio not in pins:
            pins[gpio] = _LinuxPin(gpio)
        if direction == IN:
            pins[gpio].make_input(_PULLS[pull_up_down])
        else:
            pins[gpio].make_output(None if initial == -1 else initial)


def output(channel: int | Sequence[int], value: int | Sequence[int]) -> None:
    channels = _several(channel)
    values = value if isinstance(value, (list, tuple)) else [value] * len(channels)
    if len(values) != len(channels):
        raise RuntimeError(f"{len(channels)} channels cannot take {len(values)} values")
    for one, level in zip(channels, _several(values)):
        _pin(one, OUT).make_output(level)


def input(channel: int) -> int:
    return _pin(channel).read()


def gpio_function(channel: int) -> int:
    pin = _pins().get(_gpio(channel))
    return OUT if pin and pin.pad.is_output else IN


def cleanup(channel: int | Sequence[int] | None = None) -> None:
    pins = _pins()
    for gpio in list(pins) if channel is None else map(_gpio, _several(channel)):
        if gpio in pins:
            pins.pop(gpio).release()
    if channel is None:
        _running().volatile.get(_Setup).mode = None


def add_event_detect(
    gpio: int,
    edge: int,
    callback: Callable[[int], object] | None = None,
    bouncetime: int | None = None,
) -> None:
    _Detector(_pin(gpio, IN), gpio, edge, bouncetime)
    if callback is not None:
        add_event_callback(gpio, callback)


def add_event_callback(gpio: int, callback: Callable[[int], object]) -> None:
    detector = _pin(gpio, IN).on_edge
    if not callable(callback):
        raise TypeError(f"the callback must be a function, not {callback!r}")
    if not isinstance(detector, _Detector):
        raise RuntimeError("call add_event_detect() before adding a callback")
    detector.callbacks.append(callback)


def remove_event_detect(channel: int) -> None:
    if pin := _pins().get(_gpio(channel)):
        pin.on_edge = None


def event_detected(channel: int) -> bool:
    _running().poll()
    detector = getattr(_pins().get(_gpio(channel)), "on_edge", None)
    if not isinstance(detector, _Detector):
        return False
    detected, detector.detected = detector.detected, False
    return detected


def wait_for_edge(
    channel: int, edge: int, bouncetime: int | None = None, timeout: int = -1
) -> int | None:
    pin, processor = _pin(channel, IN), _running()
    detector = _Detector(pin, channel, edge, bouncetime)
    try:
        until_ns = None if timeout < 0 else processor.clock.ns + _to_ns(timeout / 1000)
        processor.wait(lambda: detector.detected, until_ns)
        processor.check()
    finally:
        pin.on_edge = None
    return channel if detector.detected else None


def _several(numbers: Any) -> Sequence[int]:
    several = numbers if isinstance(numbers, (list, tuple)) else [numbers]
    if not all(isinstance(number, int) for number in several):
        raise ValueError(f"expected an integer, or a list or tuple of them, not {numbers!r}")
    return several


def _gpio(channel: int) -> int:
    if getmode() is None:
        raise RuntimeError("choose a numbering first: GPIO.setmode(GPIO.BOARD) or (GPIO.BCM)")
    if getmode() == BOARD and channel not in _HEADER:
        raise ValueError(f"channel {channel} is invalid: that pin of the header is no GPIO")
    return _HEADER[channel] if getmode() == BOARD else channel


def _pins() -> dict[int, _LinuxPin]:
    return _running().volatile.get(_Setup).pins


def _pin(channel: int, direction: int | None = None) -> _LinuxPin:
    pin = _pins().get(_gpio(channel))
    if pin is None or direction not in (None, gpio_function(channel)):
        wanted = {None: "", IN: " as an input", OUT: " as an OUTPUT"}[direction]
        raise RuntimeError(f"channel {channel} has not been set up{wanted}: call setup() first")
    return pin
