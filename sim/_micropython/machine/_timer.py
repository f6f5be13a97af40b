"""`machine.Timer`."""

from sim._mcu.processor import running
from sim.clock import SECOND
from sim.pins._hardware import integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim.clock import Timer as ClockTimer


class Timer:
    ONE_SHOT = 0
    PERIODIC = 1

    def __init__(self, id: int = -1, **settings: "Any") -> None:
        self._processor = running()
        board = self._processor.board
        if board.timers is not None and id not in board.timers:
            raise ValueError(f"Timer({id}) doesn't exist: the {board.name} has {board.timers}")
        self._next: ClockTimer | None = None
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: "float | None" = None,
        period: int = -1,
        tick_hz: int = 1000,
        callback: "Callable[[Timer], object] | None" = None,
        hard: bool = False,
    ) -> None:
        if integer(tick_hz, "tick_hz") <= 0:
            raise ValueError(f"tick_hz must be above 0, not {tick_hz}")
        integer(period, "period")
        period_ns = round(SECOND / freq) if freq else period * SECOND // tick_hz
        if period_ns <= 0:
            raise ValueError("a timer needs a period in milliseconds or a freq, above 0")
        processor, clock = self._processor, self._processor.clock

        def expire() -> None:
            if mode == Timer.PERIODIC:
                self._next = clock.call_at_ns(clock.ns + period_ns, expire)
            if callback:
                processor.call_handler(callback, self, hard)

        self.deinit()
        self._next = clock.call_at_ns(clock.ns + period_ns, expire)
        processor.sources[self] = self.deinit
        processor.has_machine_handlers = True

    def deinit(self) -> None:
        self._processor.sources.pop(self, None)
        if self._next:
            self._next.cancel()
