"""Driver for the LT3966, a four-channel I2C LED driver, on MicroPython, CircuitPython and Linux."""

from micropython import const

from lt3966._chip import LT3966 as LT3966
from lt3966._link import load as _load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966._faults import OPEN as OPEN
    from lt3966._faults import OVERCURRENT as OVERCURRENT
    from lt3966._faults import OVERVOLTAGE as OVERVOLTAGE
    from lt3966._faults import SHORT as SHORT


class LT3966Error(OSError):
    """The base of the driver's own errors. `lt3966.errors` has the kinds."""


def __getattr__(name: str) -> object:
    """Load the faults when they are first named."""
    if name in ("OPEN", "OVERCURRENT", "OVERVOLTAGE", "SHORT"):
        return getattr(_load("_faults"), name)
    if name in ("errors", "multi"):  # MicroPython asks here for `from lt3966 import multi`
        return _load(name)
    raise AttributeError(name)
