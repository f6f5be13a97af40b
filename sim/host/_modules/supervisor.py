"""CircuitPython's `supervisor`."""

from types import SimpleNamespace as _Namespace

from sim._modules import time as _time

runtime = _Namespace(
    autoreload=False, serial_bytes_available=0, serial_connected=True, usb_connected=True
)


def ticks_ms() -> int:
    return _time.ticks_ms() % (1 << 29)
