"""Notices firmware that the time limit cannot stop: it catches everything, or calls nothing."""

import _thread
import builtins
import sys
import time

import micropython

from sim._mcu.busy_loop import INTERVAL, BusyLoop
from sim._unix_port.heap_lock import gated

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sim._mcu.processor import Processor
    from sim._unix_port.host_link import HostLink

_MOST_HALTS = 100
_MOST_THREAD_SAMPLES = 300
# CPU time, so that a busy machine does not make a slow import look like an endless loop.
_cpu_seconds = getattr(time, "clock", time.time)
_real_print = print


class Stuck(Exception):
    """The run cannot go on. The message is one line."""


class Watch:
    """`end(error)` ends the run where the firmware stands, and never returns."""

    def __init__(
        self, processor: "Processor", host: "HostLink", end: "Callable[[BaseException], object]"
    ) -> None:
        self.is_on = True
        self._processor = processor
        self._end = end
        self._main = _thread.get_ident()
        self._halts: dict[int, int] = {}  # of each thread
        self._busy_loop = BusyLoop(processor)
        self._is_sampled = True
        processor.limit.set_runner(self._on_halt)
        _thread.start_new_thread(self._keep_looking, (host,))

    def new_program(self) -> None:
        self._halts.clear()
        builtins.print = _real_print

    def _note_output(self) -> None:
        """From now on, anything that the firmware prints earns a note in the summary."""
        note = self._processor.limit.explain_late_output()

        def print_and_note(*values: "Any", **options: "Any") -> None:
            if self.is_on:
                self._processor.bench_state.note(note)
            _real_print(*values, **options)

        builtins.print = print_and_note

    def _on_halt(self) -> None:
        if not self._halts:
            self._note_output()
        thread = _thread.get_ident()
        halts = self._halts[thread] = self._halts.get(thread, 0) + 1
        # A reset needs the program to unwind, and so gives it every chance.
        may_unwind = self._processor.limit.is_reset or sys.exc_info()[1] is not None
        if halts == 1 or (may_unwind and halts < _MOST_HALTS):
            return
        if thread != self._main:
            self._processor.threads.abandon()
        self._give_up("catches every exception, as a bare `except:` does")

    def _give_up(self, habit: str) -> None:
        if self._processor.limit.is_reset:
            cannot = "the board was reset, but --micropython cannot restart it from a loop that "
            self._end(Stuck(cannot + habit))
        self._end(SystemExit())

    def _keep_looking(self, host: "HostLink") -> None:
        """In a thread of its own. The scheduler takes each sample in the main thread."""
        processor, sample = self._processor, gated(self._sample)
        seen_ns, still, looked_at = -1, 0, _cpu_seconds()
        while True:
            host.wait(round(INTERVAL * 1000))
            if not self.is_on or _cpu_seconds() - looked_at < INTERVAL:
                continue
            looked_at = _cpu_seconds()
            if self._is_sampled:
                self._is_sampled = False
                micropython.schedule(sample, None)  # type: ignore[attr-defined]
            stands = processor.clock.ns == seen_ns and processor.threads.is_a_workers_turn
            seen_ns, still = processor.clock.ns, still + 1 if stands else 0
            if still > _MOST_THREAD_SAMPLES:
                self._end(Stuck("a thread never sleeps, which --micropython cannot interrupt"))

    def _sample(self, _: None) -> None:
        try:
            if self.is_on:
                self._busy_loop.sample(lambda: True)  # MicroPython shows no frames
        except SystemExit as stop:  # the scheduler would drop any exception
            if self._processor.limit.halts:
                self._give_up("neither sleeps nor uses a pin")
            self._end(stop)
        except BaseException as error:
            self._end(error)
        self._is_sampled = True
