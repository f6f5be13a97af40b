"""The resistors around the chip, which turn its codes into amperes and volts."""

from micropython import const

from lt3966._link import explain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    Divider = tuple[float, float]

_SENSE_VOLTS_PER_CODE = 0.25 / 256


def _ohms(name: str, value: "Any") -> float:
    if type(value) is bool or not isinstance(value, (int, float)) or not 0 < value < 1e12:
        raise explain().bad_resistor(name, value)
    return value


def _is_sequence(value: object, length: int) -> bool:
    return isinstance(value, (list, tuple)) and len(value) == length


class Resistors:
    """Channels go by their number, 1 to 4."""

    def __init__(self, chip: object) -> None:
        self._sense_ohms: list[float] = []
        self._divider_ratios: list[float] = []

    def fit(self, sense_ohms: "Any", divider: "Any") -> None:
        if sense_ohms is not None:
            for ohms in sense_ohms if _is_sequence(sense_ohms, 4) else [sense_ohms] * 4:
                self._sense_ohms.append(_ohms("sense_ohms", ohms))
        if divider is not None:
            for pair in divider if _is_sequence(divider, 4) else [divider] * 4:
                if not _is_sequence(pair, 2):
                    raise explain().bad_resistor("feedback_divider", divider)
                top = _ohms("feedback_divider", pair[0])
                self._divider_ratios.append(1 + top / _ohms("feedback_divider", pair[1]))

    def sense_ohms(self, number: int) -> float:
        if not self._sense_ohms:
            raise explain().not_given("sense_ohms")
        return self._sense_ohms[number - 1]

    def divider_ratio(self, number: int) -> float:
        if not self._divider_ratios:
            raise explain().not_given("feedback_divider")
        return self._divider_ratios[number - 1]

    def current(self, number: int, code: int) -> float:
        return (code + 1) * _SENSE_VOLTS_PER_CODE / self.sense_ohms(number)

    def code(self, number: int, amperes: float) -> int:
        """The ADIM code nearest to a current."""
        step = self.current(number, 0)
        is_number = type(amperes) is not bool and isinstance(amperes, (int, float))
        if not (is_number and 0.5 <= amperes / step < 256.5):
            raise explain().bad_current(amperes, step, 256 * step)
        return int(amperes / step - 0.5)


Part = Resistors
