"""Finding races: the same code again and again, with a handler before a different line of it."""

from __future__ import annotations

import gc
import linecache
import sys
import sysconfig
from collections.abc import Callable
from contextlib import AbstractContextManager
from types import FrameType
from typing import Any

_Handler = Callable[[], object]
_InterruptedBy = Callable[[_Handler], AbstractContextManager[None]]
_Line = tuple[str, int]

# A board does these in one step, together with whatever they call.
_HARDWARE = ("sim.i2c", "sim.pins", "sim.clock")
_STANDARD_LIBRARY = (sysconfig.get_path("stdlib"), "<frozen")


def at_every_line(
    scenario: Callable[[_InterruptedBy], object], *, only: int | None = None, repeats: bool = True
) -> int:
    """Call `scenario(interrupted_by)` once for each line that it can be interrupted at.

    The scenario sets up afresh, runs some code in `with interrupted_by(handler):`, and checks the
    result. Pass 0 runs the handler after that block, and pass n before the nth line that the block
    executes, in whatever it calls. Gives the number of passes.

    :param only: the one pass to run, as a failure names it
    :param repeats: false skips a line that a loop has reached before, by the same calls
    """
    if only is not None:
        if type(only) is not int or only < 0:
            raise ValueError(f"only must be the number of a pass, not {only!r}")
        _Pass(only).run(scenario)
        return 1
    survey = _Pass(0)
    survey.run(scenario)
    numbers = range(1, survey.lines + 1) if repeats else survey.first_visits.values()
    for number in numbers:
        _Pass(number).run(scenario)
    return 1 + len(numbers)


class _Pass:
    def __init__(self, number: int) -> None:
        self.lines = 0
        self.first_visits: dict[tuple[_Line, ...], int] = {}
        self._number = number
        self._handler: _Handler | None = None
        self._block: FrameType | None = None
        self._interrupted: _Line | None = None
        self._in_hardware = False
        self._tracer_before = sys.gettrace()

    def run(self, scenario: Callable[[_InterruptedBy], object]) -> None:
        collects = gc.isenabled()
        gc.disable()  # finalizers and gc.callbacks would add lines to one pass and not to the next
        try:
            scenario(self._interrupted_by)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # pytest's own failures are no `Exception`
            if self._handler is None:
                raise
            raise AssertionError(self._describe(error)) from error
        finally:
            sys.settrace(self._tracer_before)
            if collects:
                gc.enable()
        if self._handler is None:
            raise ValueError("the scenario has no `with interrupted_by(handler):` block")
        if self._number and self._interrupted is None:
            raise ValueError(
                f"the block ran {self.lines} lines, so it has no pass {self._number}; "
                "a scenario must set up afresh, and do the same each time"
            )

    def _interrupted_by(self, handler: _Handler) -> _Pass:
        if self._handler is not None:
            raise ValueError("a scenario can have only one `with interrupted_by(handler):` block")
        if not callable(handler):
            raise TypeError(f"the handler must be a function without arguments, not {handler!r}")
        self._handler = handler
        return self

    def __enter__(self) -> None:
        self._block = sys._getframe(1)
        self._block_tracer_before = self._block.f_trace
        self._block.f_trace = self._on_line
        sys.settrace(self._on_call)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        sys.settrace(self._tracer_before)
        assert self._block is not None
        assert self._handler is not None
        self._block.f_trace = self._block_tracer_before
        if not self._number and kind is None:
            self._handler()

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        if self._in_hardware:
            return None
        module = frame.f_globals.get("__name__") or ""
        if module.startswith(_HARDWARE):
            self._in_hardware = True
            frame.f_trace_lines = False
            return self._on_hardware
        file = frame.f_code.co_filename
        is_standard = file.startswith(_STANDARD_LIBRARY) and "-packages" not in file
        return None if is_standard or module.startswith("sim.") else self._on_line

    def _on_hardware(self, frame: FrameType, event: str, argument: object) -> Any:
        self._in_hardware = event != "return"
        return self._on_hardware

    def _on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        if event == "line" and self._interrupted is None:
            self.lines += 1
            if not self._number:
                self.first_visits.setdefault(self._calls_to(frame), self.lines)
            elif self.lines == self._number:
                self._interrupted = (frame.f_code.co_filename, frame.f_lineno)
                sys.settrace(self._tracer_before)  # the rest needs no watching, and runs faster
                assert self._handler is not None
                self._handler()
        return self._on_line

    def _calls_to(self, frame: FrameType) -> tuple[_Line, ...]:
        lines = [(frame.f_code.co_filename, frame.f_lineno)]
        while frame is not self._block and frame.f_back:
            frame = frame.f_back
            lines.append((frame.f_code.co_filename, frame.f_lineno))
        return tuple(lines)

    def _describe(self, error: BaseException) -> str:
        where = "after the block"
        if self._interrupted:
            file, number = self._interrupted
            where = f"before {file}:{number}\n    {linecache.getline(file, number).strip()}"
        elif self._number:
            where = "not yet run"
        return (
            f"{type(error).__name__}: {error}\nwith the handler {where}\n"
            f"To run this pass alone, give at_every_line() only={self._number}"
        )
