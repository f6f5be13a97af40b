"""Ends firmware that swallows the time limit with a bare `except:` and carries on.

A trace function raises it again, a line later each time, until that line is outside every `try`.
"""

from __future__ import annotations

import collections
import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from sim._mcu.limit import TimeUp
from sim._mcu.processor import Processor
from sim.host._patches import Patches
from sim.host._running.whose_code import is_simulator, is_users

_MOST_CLEAN_UPS = 100
_MOST_LINES = 50


def _raiser(lines: int) -> Any:
    def trace(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines
        if event == "line" and is_users(frame.f_code.co_filename):
            lines -= 1
            if lines < 0:
                raise TimeUp
        return trace

    return trace


@contextlib.contextmanager
def limit_enforced(processor: Processor, outermost: FrameType) -> Iterator[None]:
    """Only the frames that `outermost` has called are touched."""
    tracer = sys.gettrace()
    attempts = 0
    halts: collections.Counter[int] = collections.Counter()  # of each thread
    patches = Patches()

    def on_halt() -> None:
        nonlocal attempts
        if not halts:
            _note_output(processor, patches)
        thread = threading.get_ident()
        halts[thread] += 1
        cleaning_up = sys.exc_info()[1] is not None and halts[thread] < _MOST_CLEAN_UPS
        if halts[thread] == 1 or cleaning_up:
            return
        raiser = _raiser(attempts % _MOST_LINES)
        attempts += 1
        sys.settrace(lambda *_: None)
        frame: FrameType | None = sys._getframe()
        while frame and frame is not outermost:
            frame.f_trace = raiser
            frame = frame.f_back

    processor.limit.set_runner(on_halt)
    try:
        yield
    finally:
        processor.limit.set_runner(None)
        patches.undo()
        if attempts:
            sys.settrace(tracer)


def _note_output(processor: Processor, patches: Patches) -> None:
    """From now on, anything that the firmware prints earns a note in the summary."""
    note = processor.limit.explain_late_output()

    def watched(real_write: Callable[[str], int]) -> Callable[[str], int]:
        def write(text: str) -> int:
            if not is_simulator(sys._getframe(1).f_code.co_filename):
                processor.bench_state.note(note)
            return real_write(text)

        return write

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "__dict__"):
            patches.set(stream, "write", watched(stream.write))


def call_apart(firmware: Callable[[], object]) -> None:
    """Raising from a trace can leave `sys.exc_info()` set for good, but a generator has its own."""
    __tracebackhide__ = True

    def generator() -> Iterator[BaseException]:
        __tracebackhide__ = True
        try:
            firmware()
        except BaseException as error:
            yield error

    for error in list(generator()):
        raise error


def close_coroutine(coroutine: Any) -> None:
    """Its event loop must count as running, or a swallowed error would keep it from pausing."""
    tracer = sys.gettrace()
    for lines in range(-1, _MOST_LINES):
        if getattr(coroutine, "cr_frame", None) is None:
            return
        try:
            if lines >= 0:
                sys.settrace(_raiser(lines))
            with contextlib.suppress(Exception, SystemExit):
                coroutine.close()
        finally:
            sys.settrace(tracer)
