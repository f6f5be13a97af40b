"""`machine.Signal` and gpiozero's devices, which are known by their attributes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def as_pwm(device: object) -> object:
    if hasattr(device, "active_high") and hasattr(device, "frequency"):
        return _GpiozeroPWM(device)
    raise TypeError(
        "expected a pwmio.PWMOut, a machine.PWM, a gpiozero.PWMLED or a light like them, not "
        + repr(device)
    )


def as_pin(pin: object, on_level: "bool | None") -> object:
    """A look-alike of `machine.Pin`. Only an output has an `on_level`."""
    if callable(getattr(pin, "value", None)) and hasattr(pin, "on"):
        return _Signal(pin)
    if on_level is None and hasattr(pin, "pull_up"):
        return _GpiozeroInput(pin)
    if on_level is not None and hasattr(pin, "active_high"):
        return _GpiozeroOutput(pin, on_level)
    raise TypeError(
        "expected a digitalio.DigitalInOut, a machine.Pin or Signal, or a gpiozero "
        + ("input" if on_level is None else "output")
        + " device, not "
        + repr(pin)
    )


class _Signal:
    """A Signal hides its pin, whose direction and pull its maker has to set."""

    IN, OUT, PULL_UP = range(3)

    def __init__(self, signal: "Any") -> None:
        self.value = signal.value

    def init(self, mode: int, pull: "int | None" = None, value: bool = False) -> None:
        if mode == self.OUT:
            self.value(value)


class _GpiozeroPWM:
    def __init__(self, device: "Any") -> None:
        self._device = device

    @property
    def frequency(self) -> object:
        return self._device.frequency

    @property
    def duty_cycle(self) -> int:
        return round(float(self._device.value) * 0xFFFF)

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._device.value = duty / 0xFFFF


class _GpiozeroOutput:
    OUT = 1

    def __init__(self, device: "Any", on_level: bool) -> None:
        self._device = device
        self._on_level = on_level

    def init(self, mode: int, value: bool) -> None:
        # Whoever makes a device active low has said which level is on.
        self._device.value = value if self._device.active_high else value == self._on_level


class _GpiozeroInput:
    """Reads the pin itself, because a device's `value` flips with its pull."""

    IN, PULL_UP = 0, 1

    def __init__(self, device: "Any") -> None:
        self._device = device  # which closes its pin when it is collected

    def init(self, mode: int, pull: "int | None") -> None:
        try:
            self._device.pin.pull = "up" if pull else "down"
        except AttributeError:  # gpiozero's PinFixedPull: the board has a resistor there
            pass

    def value(self) -> object:
        return self._device.pin.state
