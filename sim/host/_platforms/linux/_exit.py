"""What a Pi's libraries do to their pins when the process exits."""

from __future__ import annotations

from collections.abc import Callable

from sim._mcu.processor import Processor


class _CleanUps(list[Callable[[], object]]):
    """Of the program that is running."""


def at_exit(processor: Processor, clean_up: Callable[[], object]) -> None:
    """`clean_up` must take no time."""
    processor.volatile.get(_CleanUps).append(clean_up)


def is_linux_program(processor: Processor) -> bool:
    """Without a board, its libraries tell."""
    return processor.board.runtime == "linux" or bool(processor.volatile.get(_CleanUps))


def exit_process(processor: Processor) -> None:
    """A program that the time limit or a reset has halted never gets this far."""
    if not processor.limit.is_reached:
        for clean_up in reversed(processor.volatile.get(_CleanUps)):
            clean_up()
