"""The boost converter and the LED strings that share its output."""

from sim.light import LEDString

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.backlight._facts import Facts

_ZENER_VOLTS = 6.0  # assumed: it depends on the LED


class BacklightString(LEDString):
    """A string that can also differ from its neighbours while it still conducts."""

    def __init__(self, leds: int) -> None:
        super().__init__(leds)
        self._bypassed = 0
        self._mismatch = 0.0

    def bypass(self, leds: int = 1) -> None:
        """Open some LEDs that have a Zener diode across them, which takes over the current."""
        if not 1 <= leds <= self.leds:
            raise ValueError(f"can bypass 1 to {self.leds} LEDs, not {leds}")
        self._bypassed = leds
        self._changed()

    def mismatch(self, volts: float) -> None:
        """Make the whole string drop this much more than it should, or less if negative."""
        if not volts >= -self.leds * self.knee:
            raise ValueError(f"a mismatch of {volts} V leaves the string no forward voltage")
        self._mismatch = volts
        self._changed()

    def repair(self) -> None:
        self._bypassed, self._mismatch = 0, 0.0
        super().repair()

    def voltage(self, current: float) -> float:
        bypassed = min(self._bypassed, self.leds - self.shorted_leds)
        extra = bypassed * (_ZENER_VOLTS - self.knee - self.ohms * current) + self._mismatch
        return max(0.0, super().voltage(current) + extra)


class Boost:
    """Finds the output voltage at which the converter settles, and what each string then does."""

    def __init__(self, facts: "type[Facts]", leds: int, ovp_volts: float) -> None:
        self._facts = facts
        self.ovp_volts = ovp_volts
        self.strings = tuple(BacklightString(leds) for _ in range(facts.strings))
        self.disabled: dict[int, str] = {}  # each string that the chip turned off, and why
        self.volts = 0.0
        self.currents: tuple[float, ...] = ()
        self.starved: list[int] = []  # strings that look open to the chip
        self.overloaded: list[int] = []  # strings that look shorted

    def regulate(self, used: int, current: float, supply: float, over_voltage: bool) -> None:
        """Settle with the first `used` strings set to `current`."""
        facts = self._facts
        ceiling = self.ovp_volts * facts.open_search_share
        drops = {}
        self.starved = []
        for index in range(used):
            if index not in self.disabled:
                drop = self.strings[index].voltage(current)
                if self.strings[index].is_open or ceiling - drop < facts.open_below:
                    self.starved.append(index)
                else:
                    drops[index] = drop

        if over_voltage:
            wanted = self.ovp_volts
        elif self.starved:
            wanted = ceiling
        else:
            wanted = min(max(drops.values()) + facts.headroom, self.ovp_volts) if drops else 0.0
        self.volts = max(wanted, supply, self.ovp_volts * facts.lowest_output_share)
        # Assumed: a starved string carries nothing, and a raised output condemns no good string.
        self.currents = tuple(current if i in drops else 0.0 for i in range(facts.strings))
        self.overloaded = []
        if not (over_voltage or self.starved):
            self.overloaded = sorted(i for i in drops if self.volts - drops[i] > facts.short_above)
