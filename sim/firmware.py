"""Run unchanged MicroPython firmware against a bench, on MicroPython's unix port."""

import sys

from sim._mcu.limit import Reset, TimeUp
from sim._mcu.processor import Processor as _Processor
from sim._mcu.processor import running as _running
from sim._unix_port import board as _board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.bench import Bench

__all__ = ["Reset", "TimeUp", "install", "run"]


def install(bench: "Bench", *, seconds: "float | None" = None, ticks_ms: int = 0) -> None:
    """Put simulated `machine` and `time` modules in place. Call it before importing a driver.

    After `seconds`, each use of the clock, a pin or the bus raises `TimeUp`, which ends a script
    quietly unless it is caught. `time.ticks_ms()` starts at `ticks_ms`, and wraps at 2**30.
    Another call changes the bench or sets a new limit.
    """
    if sys.implementation.name == "cpython":
        raise RuntimeError("install() is for MicroPython: on CPython, use sim.host.simulate()")
    processor = _Processor(bench, ticks_ms)
    processor.limit.end_after(seconds)
    _board.switch_on(processor)


def run(bench: "Bench", module: str = "main", *, seconds: float, ticks_ms: int = 0) -> None:
    """`install`, and import `module` until it ends or for `seconds`, afresh after each reset."""
    install(bench, seconds=seconds, ticks_ms=ticks_ms)
    processor = _running()
    processor.limit.set_runner(lambda: None)

    def program() -> None:
        __import__(module)
        processor.run_on()

    try:
        _board.run_through_resets(processor, program)
    finally:
        processor.switch_off()
        processor.limit.end_after(None)
        processor.limit.set_runner(None)
    processor.errors.raise_first()
