"""A channel's ADC readings, in amperes and volts."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import Divider
    from lt3966._adc import ADC

VOLTS_PER_CODE = 0.005


class ChannelInputs:
    """One of `ADC.channels`. Each reading is None while the channel is dark or disabled."""

    def __init__(
        self, adc: "ADC", number: int, sense_ohms: "float | None", divider: "Divider | None"
    ) -> None:
        self._adc = adc
        self._number = number
        self._sense_ohms = sense_ohms
        self._divider = divider

    @property
    def current(self) -> "float | None":
        """Amperes while the channel is on, not the average. Needs the chip's `sense_ohms`."""
        if self._sense_ohms is None:
            from lt3966._explain import not_given

            raise not_given("sense_ohms")
        # The ADC sees four times the voltage across the sense resistor.
        return self._scaled("ILED", 1 / (4 * self._sense_ohms))

    @property
    def feedback_voltage(self) -> "float | None":
        return self._scaled("VFB", 1)

    @property
    def output_voltage(self) -> "float | None":
        """Needs the chip's `feedback_divider`."""
        if self._divider is None:
            from lt3966._explain import not_given

            raise not_given("feedback_divider")
        top, bottom = self._divider
        return self._scaled("VFB", 1 + top / bottom)

    def _scaled(self, kind: str, factor: float) -> "float | None":
        code = self._adc.raw(kind + str(self._number))
        return None if code is None else code * VOLTS_PER_CODE * factor
