"""`LT3966Error` and its kinds."""


class LT3966Error(OSError):
    """The base of the driver's own errors."""


class BusError(LT3966Error):
    """A frame failed on every try. Raised as it is when the bus is stuck or locked."""


class NoAnswerError(BusError):
    """Nothing acknowledged the frame."""


class GarbledError(BusError):
    """The replies had a wrong PEC or never agreed, or a write never showed in them."""


class WrongDeviceError(LT3966Error):
    """Something answers at the address, but it is not an LT3966."""


class StandaloneError(LT3966Error):
    """The chip is strapped as standalone, so it cannot be dimmed over I2C."""


class ResetError(LT3966Error):
    """The chip lost its settings, so a measurement is void until `service()` has run."""
