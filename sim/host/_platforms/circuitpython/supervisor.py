"""CircuitPython's `supervisor`."""

from types import SimpleNamespace as _Namespace

from sim._mcu import limit as _limit
from sim._mcu import processor as _processor
from sim._mcu.missing import attributes_of as _attributes_of
from sim._micropython import time as _time
from sim.host._platforms.circuitpython._part import TICKS_PERIOD as _TICKS_PERIOD

runtime = _Namespace(
    autoreload=False, serial_bytes_available=0, serial_connected=True, usb_connected=True
)


def ticks_ms() -> int:
    return _time.ticks_ms() % _TICKS_PERIOD


def reload() -> None:
    _processor.running().reset(_limit.RELOAD)


__getattr__ = _attributes_of("supervisor")
