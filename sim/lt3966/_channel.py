"""One of the four channels, as a test sees and controls it."""

from sim.light import Light
from sim.lt3966._inputs import check_level, check_rating

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.light import LEDString
    from sim.lt3966._circuit import Circuit
    from sim.lt3966._converter import Converter
    from sim.lt3966._dimmer import Dimmer
    from sim.wire import Wire


class Channel(Light):
    """The light of one `string`. `control` is the wire on the channel's CTRL/PWM pin."""

    def __init__(
        self,
        name: str,
        string: "LEDString",
        control: "Wire",
        circuit: "Circuit",
        dimmer: "Dimmer",
        converter: "Converter",
        misused: "Callable[[str], None]",
    ) -> None:
        super().__init__(control.clock, name)
        self.string = string
        self.control = control
        self._circuit = circuit
        self._dimmer = dimmer
        self._converter = converter
        self._misused = misused
        circuit.show_on(self.show)

    @property
    def sense_ohms(self) -> float:
        return self._converter.sense_ohms

    @property
    def programmed_duty(self) -> float:
        """The duty that the registers ask for, whether or not it has been loaded yet."""
        return self._circuit.programmed_duty()

    @property
    def programmed_current(self) -> float:
        """The on-time current that ADIM asks for, with CTRL at full scale."""
        return self._circuit.programmed_current()

    @property
    def frequency(self) -> float:
        """The dimming generator's frequency, by the SCL that it has loaded."""
        return self._dimmer.frequency()

    @property
    def phase(self) -> float:
        """How far the generator is through its cycle, from 0 to 1. A halted one is at 0."""
        return self._dimmer.phase()

    @property
    def level(self) -> int:
        """1 if the string is lit at this instant."""
        return int(self.duty > 0 and self._dimmer.is_high())

    @property
    def latched_off(self) -> bool:
        return self._converter.is_latched_off()

    @property
    def control_voltage(self) -> float:
        """The voltage on CTRL/PWM while `control` is high."""
        return self._circuit.control_voltage()

    @control_voltage.setter
    def control_voltage(self, volts: float) -> None:
        check_level("control_voltage", volts)
        self._circuit.set_control_voltage(check_rating("CTRL/PWM", volts, self._misused))

    def force_current(self, amperes: "float | None") -> None:
        """Push a current through the sense resistor whenever the PMOS conducts; None ends it."""
        self._converter.force_current(None if amperes is None else check_level("current", amperes))

    def force_voltage(self, volts: "float | None") -> None:
        """Hold the top of the FB divider at a voltage; None ends it."""
        self._converter.force_voltage(None if volts is None else check_level("voltage", volts))
