"""Run unchanged MicroPython firmware against a bench, on MicroPython's unix port."""

import sys
import time as _real_time

from sim._mcu.limit import Reset, TimeUp
from sim._modules import _thread
from sim._modules import machine as _machine
from sim._modules import time as _time
from sim._modules.asyncio import follow_bench as _follow_bench
from sim._processor import Processor as _Processor
from sim._processor import running as _running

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
    if _Processor.current is None:
        _replace_modules()
    else:
        _Processor.current.switch_off()
    _Processor.current = processor
    for name, stand_in in processor.backstage.stand_ins.items():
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
    sys.modules["_thread"] = _thread
    sys.modules["machine"] = sys.modules["umachine"] = _machine
    sys.modules["time"] = sys.modules["utime"] = _time
