"""Run unchanged MicroPython firmware against a bench, on MicroPython's unix port."""

import os
import sys
import time as _real_time

from sim import _micropython
from sim._mcu.limit import Reset, TimeUp
from sim._mcu.processor import Processor as _Processor
from sim._mcu.processor import running as _running
from sim._micropython import _thread
from sim._micropython._event_loop import follow_bench as _follow_bench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from sim.bench import Bench

__all__ = ["Reset", "TimeUp", "install", "run"]


def _find_modules() -> "dict[str, ModuleType]":
    """Each file in `sim._micropython`, unless its name starts with _."""
    modules: dict[str, ModuleType] = {"_thread": _thread}
    for file in os.listdir(_micropython.__file__.rpartition("__init__")[0]):
        name = file.partition(".")[0]
        if name and not name.startswith("_"):
            __import__("sim._micropython." + name)
            modules[name] = getattr(_micropython, name)
    modules["umachine"], modules["utime"] = modules["machine"], modules["time"]
    return modules


_MODULES = _find_modules()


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
    if _Processor.current is None:
        _replace_modules()
    else:
        _Processor.current.switch_off()
    _Processor.current = processor
    for name, stand_in in processor.bench_state.stand_ins.items():
        module, _, attribute = name.rpartition(".")
        if module:
            setattr(__import__(module), attribute, stand_in)
        else:
            sys.modules[name] = stand_in  # type: ignore[assignment]


def run(bench: "Bench", module: str = "main", *, seconds: float, ticks_ms: int = 0) -> None:
    """`install`, and import `module` until it ends or for `seconds`, afresh after each reset."""
    install(bench, seconds=seconds, ticks_ms=ticks_ms)
    processor = _running()
    processor.limit.set_runner(lambda: None)
    before = list(sys.modules)
    try:
        while True:
            try:
                __import__(module)
                processor.run_on()
            except (Reset, TimeUp):
                pass
            for name in [name for name in sys.modules if name not in before]:
                del sys.modules[name]
            if not (processor.limit.is_reset and processor.reboot()) or processor.limit.is_reached:
                break
    finally:
        processor.switch_off()
        processor.limit.end_after(None)
        processor.limit.set_runner(None)
    processor.errors.raise_first()


def _replace_modules() -> None:
    try:
        _follow_bench(__import__("asyncio").core, _real_time)
    except ImportError:  # a build without asyncio
        pass
    sys.modules.update(_MODULES)
