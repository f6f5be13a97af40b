"""A Raspberry Pi's pin: one behaviour behind `RPi.GPIO` and gpiozero."""

from __future__ import annotations

import collections
import threading
from collections.abc import Callable

from sim._mcu.processor import Processor, running
from sim.host._platforms.linux._exit import at_exit
from sim.pins._hardware import Pad
from sim.pins._timers import Channel


class LinuxPin:
    """`on_edge` gets the new level. A PWM stops with its process, while a plain level stays."""

    def __init__(self, number: int, released_at_exit: bool = False) -> None:
        self.processor = running()
        self.wire = self.processor.pins.find(number)
        self.on_edge: Callable[[int], object] | None = None
        self.pad = Pad(self.wire)
        self.frequency: float | None = None  # of its PWM, if it has one
        self.duty = 0.0
        self._is_over = self._deinited = False
        self._channel = Channel(self.processor.pwm, self.wire, self._has_pwm, self._apply)
        self.processor.pins.check_free(self.wire)
        self.processor.pins.claim(self.wire, self, lambda: not self._deinited)
        self.processor.sources[self] = self._end
        self.pad.watch_edges(self._edge)
        at_exit(self.processor, self.deinit if released_at_exit else self._stop_pwm)

    def make_input(self, pull: int | None) -> None:
        if self._begin():
            self.pad.is_output, self.pad.pull, self.frequency = False, pull, None
            self._apply()

    def make_output(self, level: object = None) -> None:
        if self._begin():
            self.processor.pins.make_output(self.wire)
            self.pad.is_output, self.pad.pull = True, None
            self.pad.latch = self.pad.latch if level is None else int(bool(level))
            self._apply()

    def read(self) -> int:
        if self._begin():
            self.processor.pins.note_read(self.wire)
        return self.pad.read()

    def set_pwm(self, frequency: float | None, duty: float = 0, forgiving: bool = False) -> None:
        """With no `frequency`, it stops and goes low."""
        if self._begin():
            if frequency not in (None, self.frequency):
                self.processor.pwm.open(self._channel, frequency, forgiving)
            self.frequency, self.duty, self.pad.latch = frequency, duty, 0
            self._apply()

    def abandon_pwm(self) -> None:
        """For a finalizer: it takes no time, and leaves the light of a halted program alone."""
        limit = self.processor.limit
        if limit.has_runner and not (limit.is_reached or self._is_over):
            self._stop_pwm()

    def release(self) -> None:
        if self._begin():
            self.deinit()

    def deinit(self) -> None:
        """Also for whoever takes the pin over, and for a reset."""
        self._deinited = True
        self.on_edge = self.frequency = self.pad.pull = None
        self.pad.is_output = False
        self.pad.apply()

    def _begin(self) -> bool:
        if not self._is_over:
            self.processor.poll()
        return not (self._is_over or self._deinited)

    def _end(self) -> None:
        self._is_over, self.on_edge = True, None

    def _stop_pwm(self) -> None:
        if self._has_pwm():
            self.frequency = None
            self._apply()

    def _has_pwm(self) -> bool:
        return self.frequency is not None

    def _apply(self) -> None:
        if self.frequency is None:
            self.pad.apply()
        else:
            steps = self._channel.steps
            self.wire.drive(self.pad, round(self.duty * steps) / steps, self._channel.frequency)

    def _edge(self, level: int) -> None:
        if self.on_edge:
            self.on_edge(level)


class _Callbacks(collections.deque[Callable[[], object]]):
    """Those that wait, behind the one that runs."""


def call_back(processor: Processor, callback: Callable[[], object]) -> None:
    """As on a Pi, callbacks run in order in a thread of their own, where they may sleep."""
    if not processor.threads.follows_bench():  # a test's threads would keep real time
        processor.interrupt(lambda _: callback(), None)
        return
    waiting = processor.volatile.get(_Callbacks)
    waiting.append(callback)

    def work() -> None:
        try:
            while waiting:
                waiting[0]()
                waiting.popleft()
        finally:
            waiting.clear()

    if len(waiting) == 1:
        threading.Thread(target=work, daemon=True).start()
