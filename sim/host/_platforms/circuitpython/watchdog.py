"""CircuitPython's `watchdog`."""

from __future__ import annotations

import enum as _enum

from sim._mcu.processor import running as _running
from sim.clock import Timer as _Timer


class WatchDogTimeout(Exception):
    pass


class WatchDogMode(_enum.Enum):
    RAISE = 1
    RESET = 2


class WatchDogTimer:
    """The one instance is `microcontroller.watchdog`. It runs once it has a mode."""

    def __init__(self) -> None:
        self._processor = _running()
        self._timeout = 0.0
        self._mode: WatchDogMode | None = None
        self._alarm: _Timer | None = None
        self._processor.sources[self] = self._cancel_alarm

    @property
    def timeout(self) -> float:
        return self._timeout

    @timeout.setter
    def timeout(self, seconds: float) -> None:
        self._processor.check_watchdog(seconds)
        self._timeout = seconds
        self.feed()

    @property
    def mode(self) -> WatchDogMode | None:
        return self._mode

    @mode.setter
    def mode(self, mode: WatchDogMode | None) -> None:
        board = self._processor.board
        if not (mode is None or isinstance(mode, WatchDogMode)):
            raise TypeError(f"mode must be a WatchDogMode or None, not {mode!r}")
        if mode and f"watchdog.{mode}" in board.lacks:
            raise NotImplementedError(f"the {board.name} has no {mode}")
        if mode:
            self._processor.check_watchdog(self._timeout)
        self._mode = mode
        self.feed()

    def feed(self) -> None:
        processor = self._processor
        processor.set_watchdog(self._timeout if self._mode is WatchDogMode.RESET else None)
        self._cancel_alarm()
        if self._mode is WatchDogMode.RAISE:
            self._alarm = processor.clock.call_later(
                self._timeout, lambda: processor.interrupt(self._expire, None)
            )

    def deinit(self) -> None:
        self.mode = None

    def _expire(self, _: object) -> None:
        self._mode = None
        raise WatchDogTimeout

    def _cancel_alarm(self) -> None:
        if self._alarm:
            self._alarm.cancel()
