"""Run unchanged MicroPython firmware against a bench, on MicroPython's unix port."""

import sys
import time as _real_time

from sim._modules import machine as _machine
from sim._modules import time as _time
from sim._modules.asyncio import follow_bench as _follow_bench
from sim._processor import Processor as _Processor
from sim._processor import TimeUp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.bench import Bench

__all__ = ["TimeUp", "install"]


def install(bench: "Bench", *, seconds: "float | None" = None, ticks_ms: int = 0) -> None:
    """Put simulated `machine` and `time` modules in place. Call it before importing a driver.

    After `seconds`, each use of the clock, a pin or the bus raises `TimeUp`, which ends a script
    quietly unless it is caught. `time.ticks_ms()` starts at `ticks_ms`, and wraps at 2**30.
    Another call changes the bench or sets a new limit.
    """
    if sys.implementation.name == "cpython":
        raise RuntimeError("install() is for MicroPython: on CPython, use sim.host.simulate()")
    processor = _Processor(bench, ticks_ms)
    processor.limit(seconds)
    if _Processor.current is None:
        _replace_modules()
    else:
        _Processor.current.switch_off()
    _Processor.current = processor


def _replace_modules() -> None:
    try:
        _follow_bench(__import__("asyncio").core, _real_time)
    except ImportError:  # a build without asyncio
        pass
    for name in ("gmtime", "localtime"):
        setattr(_time, name, _on_bench_time(name))
    _time.mktime = _real_time.mktime  # type: ignore[attr-defined]
    sys.modules["machine"] = sys.modules["umachine"] = _machine
    sys.modules["time"] = sys.modules["utime"] = _time


def _on_bench_time(name: str) -> object:
    convert = getattr(_real_time, name)
    return lambda seconds=None: convert(_time.time() if seconds is None else seconds)
