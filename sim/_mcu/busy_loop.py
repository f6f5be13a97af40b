"""Moves time on under a loop such as `while True: pass`, which calls nothing simulated."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim._mcu.processor import Processor

INTERVAL = 0.01  # seconds of this process's CPU time, from one sample to the next
_FREE_SAMPLES = 30  # so that an ordinary calculation takes no time, and runs repeat exactly
_FIRST_STEP_NS = 1_000_000
_LONGEST_STEP_NS = 60_000_000_000
_GROWTH = 1.25


class BusyLoop:
    def __init__(self, processor: "Processor") -> None:
        self._processor = processor
        self._seen_ns = -1
        self._samples = 0
        self._step_ns: float = _FIRST_STEP_NS
        self._is_sampling = False

    def sample(self, in_firmware: "Callable[[], bool]") -> None:
        if not self._is_sampling:  # the next signal may come in the middle of this one
            self._is_sampling = True
            try:
                self._look(in_firmware)
            finally:
                self._is_sampling = False

    def _look(self, in_firmware: "Callable[[], bool]") -> None:
        clock = self._processor.clock
        if clock.ns != self._seen_ns:
            self._samples, self._step_ns = 0, _FIRST_STEP_NS
        elif in_firmware():  # not a slow import, nor a model
            self._samples += 1
            if self._samples > _FREE_SAMPLES:
                self._step()
        self._seen_ns = clock.ns

    def _step(self) -> None:
        processor = self._processor
        end = processor.clock.ns + int(self._step_ns)
        self._step_ns = min(self._step_ns * _GROWTH, _LONGEST_STEP_NS)
        wiring = processor.bench_state.wiring
        changes = wiring.changes
        # A change on a pin may be what the loop is waiting for, through a handler.
        while processor.clock.ns < end and wiring.changes == changes:
            processor.doze(end - processor.clock.ns)
