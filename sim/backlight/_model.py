"""The behaviour that all the backlight chips share."""

from sim.backlight import _limits
from sim.backlight._boost import Boost
from sim.backlight._controls import Controls, number
from sim.backlight._facts import (
    ALL_STRINGS_OFF,
    OPEN,
    OUTPUT_SHORT,
    OVER_CURRENT,
    OVER_TEMPERATURE,
    OVER_VOLTAGE,
    SHORT,
)
from sim.backlight._sequencer import Sequencer
from sim.backlight._timeouts import Timeouts
from sim.light import Light
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.backlight._facts import Facts
    from sim.clock import Clock


class BacklightModel(Controls):
    """A boost converter and its current sinks, behind `pwm`, `enable` and `power` wires.

    The base of the four models. Each declares `_facts`, adds its pins and then calls `_update()`.
    """

    _facts: "type[Facts]"

    def __init__(
        self,
        clock: "Clock",
        set_ohms: float,
        *,
        name: "str | None" = None,
        supply: float = 12.0,
        leds: int = 10,
        ovp_volts: "float | None" = None,
        start_up_time: "float | None" = None,
        pwm: "Wire | None" = None,
        enable: "Wire | None" = None,
        power: "Wire | None" = None,
    ) -> None:
        facts = self._facts
        super().__init__(clock, name or facts.name, supply)
        if not isinstance(leds, int) or leds < 1:
            raise ValueError(f"leds must be a whole number from 1 up, not {leds!r}")
        self._set_current = facts.set_volts / number(set_ohms, "set_ohms", 1)
        self._start_up_time = facts.start_up_time
        if start_up_time is not None:
            self._start_up_time = number(start_up_time, "start_up_time", 0)
        ovp_volts = facts.ovp_volts if ovp_volts is None else number(ovp_volts, "ovp_volts", 1)

        self._boost = Boost(facts, leds, ovp_volts)
        self._timeouts = Timeouts(clock, self._update)
        self._state = Sequencer(facts, self._timeouts, self._record, self._reset)
        self._faults: set[str] = set()
        self._unplugged = False
        self._frequency: float = 0
        self.strings = self._boost.strings
        self.light = Light(clock, self.name)
        self.lights.append(self.light)
        self.pwm = self._wire(pwm, "pwm")
        self.enable = self._wire(enable, "enable")
        self.power = self._wire(power, "power")

        self.pwm.watch(self._pwm_changed)
        self.enable.watch(self._update)
        self.power.watch(self._update)
        for string in self.strings:
            string.watch(self._update)
        self._complain(_limits.check_current(facts, self._set_current))

    @property
    def string_currents(self) -> "tuple[float, ...]":
        """Each string's amperes while the PWM is high; all zero while the light is dark."""
        return self._boost.currents if self.light.duty else (0.0,) * len(self.strings)

    def power_cycle(self) -> None:
        """Take the supply away and bring it back, in no time. Start-up follows as usual."""
        self._unplugged = True
        try:
            self._update()
        finally:
            self._unplugged = False
        self._update()

    def _wire(self, wire: "Wire | None", pin: str) -> Wire:
        if wire is None:
            return Wire(self.clock, f"{self.name}.{pin}")
        if not isinstance(wire, Wire):
            raise TypeError(f"{pin} must be a Wire, not {type(wire).__name__}")
        return wire

    def _complain(self, complaint: "str | None") -> None:
        if complaint:
            self._misused(complaint)

    def _input_volts(self) -> float:
        return 0.0 if self._unplugged or self.power.duty == 0 else self._supply

    def _is_running(self) -> bool:
        stopped = self._faults.intersection(self._facts.stopping)
        return self._state.ready and self._state.active and not stopped

    def _pwm_changed(self) -> None:
        light = self.light
        # From one visible duty to another, as in a fade, nothing else can change.
        duty = self._pwm_duty() if light.duty and self.pwm.frequency == self._frequency else 0
        if duty:
            light.show(duty, light.current, light.voltage)
        else:
            self._update()

    def _pwm_duty(self) -> float:
        duty = self.pwm.duty or 0.0  # pulled down, or assumed to be where the datasheet is silent
        too_short = _limits.check_pulse(self._facts, duty, self.pwm.frequency)
        self._complain(too_short)
        return 0.0 if too_short else duty

    def _update(self) -> None:
        facts, state, supply = self._facts, self._state, self._input_volts()
        self._complain(_limits.check_supply(facts, supply))
        state.follow_supply(supply)
        state.follow_enable(self._is_enabled())
        gave_up = state.start_up(self._start_up_time, self._output_shorted)
        self._frequency = self.pwm.frequency
        duty = 0.0
        if state.active:
            self._complain(_limits.check_frequency(facts, self._frequency))
            duty = self._pwm_duty()
        self._protect(supply, duty, gave_up)
        if self._is_running():
            self._regulate(supply, duty)
        self._timeouts.end_round()

        # Outputs come last, because an interrupt handler may call straight back in.
        if self._is_running():
            current = sum(self._boost.currents) if duty else 0.0
            self.light.show(duty if current else 0.0, current, self._boost.volts)
        else:  # without an input switch, the supply still reaches the output through the diode
            isolated = self._output_shorted or facts.output_short_time is not None
            self.light.show(0.0, 0.0, 0.0 if isolated else supply)
        self._drive_pins()

    def _is_enabled(self) -> bool:
        if self.enable.frequency:
            self._misused("enable carries a PWM signal")
        if self.enable.duty is None:
            return self._facts.floats_on
        return self.enable.duty != 1 - self._facts.enable_level

    def _protect(self, supply: float, duty: float, gave_up_starting: bool) -> None:
        facts, state, shorted = self._facts, self._state, self._output_shorted
        if self._temperature <= facts.cooled_at:
            self._sense(OVER_TEMPERATURE, False)
        elif state.active and self._temperature >= facts.shuts_down_at:
            self._sense(OVER_TEMPERATURE, True)

        watching = state.ready and state.active
        if facts.output_short_time is None:
            self._sense(OUTPUT_SHORT, shorted and state.powered)
            if shorted and state.powered:
                self._misused("output is shorted, and nothing protects the inductor and diode")
        else:
            self._sense(OUTPUT_SHORT, gave_up_starting or (shorted and watching))

        too_high = self._over_voltage or supply > self._boost.ovp_volts
        self._sense(OVER_VOLTAGE, too_high and watching and not shorted)
        limiting = self._over_current and duty > 0 and self._is_running()
        self._sense(
            OVER_CURRENT, limiting and self._timeouts.lasted(OVER_CURRENT, facts.over_current_time)
        )

    def _regulate(self, supply: float, duty: float) -> None:
        boost = self._boost
        while True:  # losing one string moves the output, which can expose another
            boost.regulate(self._strings_used(), self._string_current(), supply, self._over_voltage)
            if not duty:  # a sink that is off cannot tell what is on its pin
                return
            fault, suspects = (OPEN, boost.starved) if boost.starved else (SHORT, boost.overloaded)
            timeout = self._string_timeout(fault)
            failed = [i for i in suspects if self._timeouts.lasted((fault, i), timeout)]
            if not failed:
                break
            for index in failed:
                boost.disabled[index] = fault
                self._detected(fault, f"strings[{index}] {fault}")
        if ALL_STRINGS_OFF in self._facts.stopping:
            self._sense(ALL_STRINGS_OFF, len(boost.disabled) == len(self.strings))

    def _sense(self, fault: str, present: bool) -> None:
        if present and fault not in self._faults:
            self._detected(fault, fault)
        elif not present and fault not in self._facts.latching:
            self._faults.discard(fault)

    # A chip overrides the rest where it differs.

    def _detected(self, fault: str, text: str) -> None:
        self._faults.add(fault)
        self._record("fault", text)

    def _reset(self, by_power: bool) -> None:
        self._faults = set() if by_power else self._faults.difference(self._facts.cleared_by_enable)
        disabled = self._boost.disabled
        self._boost.disabled = {i: disabled[i] for i in disabled if disabled[i] in self._faults}

    def _strings_used(self) -> int:
        return len(self.strings)

    def _string_current(self) -> float:
        return self._set_current

    def _string_timeout(self, fault: str) -> float:
        return 0.0  # assumed, where the datasheet gives no delay

    def _drive_pins(self) -> None:
        """Show the faults on the chip's outputs, if it has any."""
