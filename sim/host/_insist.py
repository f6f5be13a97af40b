"""Ends firmware that swallows the time limit with a bare `except:` and carries on."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

from sim._processor import Processor, TimeUp
from sim.host._origin import is_users

_MOST_CLEAN_UPS = 100
_MOST_LINES = 50


@contextlib.contextmanager
def limit_enforced(processor: Processor, outermost: FrameType) -> Iterator[None]:
    """Only the user's frames that `outermost` has called are touched."""
    tracer = sys.gettrace()
    lines_left = attempts = 0

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines_left
        if event == "line":
            lines_left -= 1
            if lines_left < 0:
                raise TimeUp
        return on_line

    def on_halt() -> None:
        nonlocal lines_left, attempts
        cleaning_up = sys.exc_info()[1] is not None and processor.halts < _MOST_CLEAN_UPS
        if processor.halts == 1 or cleaning_up:
            return
        # Raise it again a line later each time, until that line is outside every `try`.
        lines_left = attempts % _MOST_LINES
        attempts += 1
        sys.settrace(lambda *_: None)
        frame: FrameType | None = sys._getframe()
        while frame and frame is not outermost:
            if is_users(frame.f_code.co_filename):
                frame.f_trace = on_line
            frame = frame.f_back

    processor.on_halt = on_halt
    try:
        yield
    finally:
        processor.on_halt = None
        if attempts:
            sys.settrace(tracer)
