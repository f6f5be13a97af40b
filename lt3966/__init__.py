"""Driver for the LT3966, a four-channel I2C LED driver, on MicroPython, CircuitPython and Linux."""

from micropython import const

from lt3966._chip import LT3966
from lt3966._link import load as _load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966._faults import OPEN, OVERCURRENT, OVERVOLTAGE, SHORT

__all__ = ("LT3966", "OPEN", "OVERCURRENT", "OVERVOLTAGE", "SHORT", "LT3966Error")


class LT3966Error(OSError):
    """The base of the driver's own errors. `lt3966.errors` has the kinds."""


def __getattr__(name: str) -> object:
    """Load the faults when they are first named."""
    if name in __all__:
        return getattr(_load("_faults"), name)
    if name in ("errors", "multi"):  # MicroPython asks here for `from lt3966 import multi`
        return _load(name)
    raise AttributeError(name)
