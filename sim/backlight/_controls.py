"""A model's side door: the conditions that a test sets and no pin does."""

from sim.chip import Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Clock


def number(value: object, name: str, lowest: float) -> float:
    if not isinstance(value, (int, float)):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not lowest <= value < float("inf"):
        raise ValueError(f"{name} must be finite and at least {lowest:g}, not {value}")
    return value


def _flag(value: object, name: str) -> bool:
    if value not in (False, True):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


class Controls(Chip):
    """Each condition stays until it is set back. Whether it is a fault is up to the chip."""

    def __init__(self, clock: "Clock", name: str, supply: float) -> None:
        super().__init__(clock, name)
        self._supply = number(supply, "supply", 0)
        self._temperature = 25.0
        self._over_voltage = self._over_current = self._output_shorted = False

    @property
    def supply(self) -> float:
        """Volts ahead of the `power` switch."""
        return self._supply

    @supply.setter
    def supply(self, volts: float) -> None:
        self._supply = number(volts, "supply", 0)
        self._update()

    @property
    def temperature(self) -> float:
        """The junction's temperature in °C. The chip does not heat itself."""
        return self._temperature

    @temperature.setter
    def temperature(self, celsius: float) -> None:
        self._temperature = number(celsius, "temperature", -273.15)
        self._update()

    @property
    def over_voltage(self) -> bool:
        """Whether something pushes the output over the chip's over-voltage threshold."""
        return self._over_voltage

    @over_voltage.setter
    def over_voltage(self, present: bool) -> None:
        self._over_voltage = _flag(present, "over_voltage")
        self._update()

    @property
    def over_current(self) -> bool:
        """Whether the boost switch reaches its current limit whenever the LEDs load it."""
        return self._over_current

    @over_current.setter
    def over_current(self, present: bool) -> None:
        self._over_current = _flag(present, "over_current")
        self._update()

    @property
    def output_shorted(self) -> bool:
        """Whether the boost output is shorted to ground."""
        return self._output_shorted

    @output_shorted.setter
    def output_shorted(self, present: bool) -> None:
        self._output_shorted = _flag(present, "output_shorted")
        self._update()

    def _update(self) -> None:
        """React to whatever has changed."""
        raise NotImplementedError
