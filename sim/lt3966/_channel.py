"""One of the four channels: what a test sees of it, and how its registers reach its parts."""

from sim.clock import SECOND
from sim.light import Light
from sim.lt3966 import _datasheet as ds
from sim.lt3966._converter import LATCHED_OFF, OFF, RUNNING, SOFT_START, Converter
from sim.lt3966._dimmer import Dimmer
from sim.lt3966._inputs import check_level, tied_high
from sim.lt3966._status import FAULT_NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Timer
    from sim.light import LEDString
    from sim.lt3966._core import Core
    from sim.wire import Wire


class Channel(Light):
    """The light of one `string`. `control` is the wire on the channel's CTRL/PWM pin."""

    def __init__(
        self,
        chip: "Core",
        index: int,
        string: "LEDString",
        sense_ohms: float,
        control: "Wire | None",
    ) -> None:
        super().__init__(chip.clock, f"{chip.name} CH{index + 1}")
        self.string = string
        self.control = control or tied_high(chip.clock, f"{self.name} CTRL")
        self._chip = chip
        self._index = index
        self._base = 0x10 * (index + 1)
        self._registers = chip._registers
        self._control_voltage = ds.INTVCC
        self._dimmer = Dimmer()
        self._converter = Converter(chip.clock, string, sense_ohms, self._update)
        self._rollover: Timer | None = None
        self._recorded = 0  # faults already in the chip's events
        string.watch(self._update)
        self.control.watch(self._configure)

    @property
    def programmed_duty(self) -> float:
        """The duty that the registers ask for, whether or not it has been loaded yet."""
        if not self._switched_on():
            return 0.0
        length, width = self._programmed_cycle()
        return width / length if self._dimming() else 1.0

    @property
    def programmed_current(self) -> float:
        """The on-time current that ADIM asks for, with CTRL at full scale."""
        share = (self._registers[self._base + ds.ADIM] + 1) / 256
        return ds.SENSE_FULL_SCALE * share / self._converter.sense_ohms

    @property
    def frequency(self) -> float:
        """The dimming generator's frequency, by the SCL that it has loaded."""
        return self._chip.mclk / self._dimmer.length

    @property
    def phase(self) -> float:
        """How far the generator is through its cycle, from 0 to 1. A halted one is at 0."""
        return self._dimmer.count(self._chip._tick()) / self._dimmer.length

    @property
    def level(self) -> int:
        """1 if the string is lit at this instant."""
        tick = self._chip._tick()
        return int(self.duty > 0 and self._dimmer.next_high(tick) == tick)

    @property
    def latched_off(self) -> bool:
        return self._converter.state == LATCHED_OFF

    @property
    def control_voltage(self) -> float:
        """The voltage on CTRL/PWM while `control` is high."""
        return self._control_voltage

    @control_voltage.setter
    def control_voltage(self, volts: float) -> None:
        check_level("control_voltage", volts)
        self._control_voltage = self._chip._pin_voltage("CTRL/PWM", volts, ds.PIN_ABSOLUTE_MAXIMUM)
        self._configure()

    def force_current(self, amperes: "float | None") -> None:
        """Push a current through the sense resistor whenever the PMOS conducts; None ends it."""
        self._converter.forced_current = (
            None if amperes is None else check_level("current", amperes)
        )
        self._update()

    def force_voltage(self, volts: "float | None") -> None:
        """Hold the top of the FB divider at a voltage; None ends it."""
        self._converter.forced_voltage = None if volts is None else check_level("voltage", volts)
        self._update()

    def _switched_on(self) -> bool:
        # Assumed: the OFF bits work in standalone mode too.
        return self._chip._awake and not self._registers[ds.GLBCFG] >> self._index & 1

    def _dimming(self) -> bool:
        return bool(self._registers[self._base + ds.CFG] & ds.DIMEN) and not self._chip._standalone

    def _programmed_cycle(self) -> "tuple[int, int]":
        registers, base = self._registers, self._base
        scl, dim = self._chip._decode_dim(registers[base + ds.DIMH], registers[base + ds.DIML])
        return 64 << scl, dim >> 7 - scl  # DIM is left-aligned

    def _reset(self, state: int) -> None:
        self._registers[self._base : self._base + len(ds.CHANNEL_DEFAULTS)] = ds.CHANNEL_DEFAULTS
        self._converter.switch(state)
        self._recorded = 0
        self._restart(0)
        self._configure()
        self._synchronize()

    def _configure(self) -> None:
        """Follow the registers and the pins."""
        chip, dimmer, converter = self._chip, self._dimmer, self._converter
        chip._adc.before_change()
        config = self._registers[self._base + ds.CFG]
        was_counting = dimmer.counting
        dimmer.enabled = self._dimming()
        dimmer.bam = bool(config & ds.BAM)
        pin = self.control
        dimmer.pin_duty = float(pin.duty or 0) if self._control_voltage >= ds.CTRL_OFF else 0.0
        dimmer.pin_period = chip.mclk / pin.frequency if pin.frequency else 0.0
        if was_counting and dimmer.counting:
            self._load_at_rollover()
        else:
            self._restart(0)

        share = min(max(self._control_voltage - ds.CTRL_ZERO, 0) / ds.CTRL_SPAN, 1)
        converter.setpoint = share * self.programmed_current
        converter.latch_off = bool(config & ds.LATOFF) and not chip._standalone
        # Assumed: the cooldown counts switching cycles, which are twice as long in multiphase.
        cooldown = ds.COOLDOWN_CYCLES * (2 if self._registers[ds.GLBCFG] & ds.MPHASE else 1)
        converter.cooldown_ns = cooldown * SECOND // chip.mclk
        if not self._switched_on():
            converter.switch(OFF)
        elif converter.state == OFF:
            converter.switch(SOFT_START)
        self._solve()

    def _synchronize(self) -> None:
        self._restart(0 if self._registers[self._base + ds.CFG] & ds.INPH else self._index)
        self._solve()

    def _restart(self, lag: int) -> None:
        """Begin a cycle `lag` quarters from now, and load DIM. Assumed: SCL loads with it."""
        if self._rollover:
            self._rollover.cancel()
            self._rollover = None
        dimmer = self._dimmer
        dimmer.length, dimmer.width = self._programmed_cycle()
        dimmer.origin = self._chip._tick() + lag * dimmer.length // 4

    def _load_at_rollover(self) -> None:
        dimmer = self._dimmer
        if self._rollover or self._programmed_cycle() == (dimmer.length, dimmer.width):
            return
        if dimmer.counting:
            tick = dimmer.next_rollover(self._chip._tick())
            ns = -(-tick * SECOND // self._chip.mclk)
            self._rollover = self._clock.call_at_ns(ns, self._roll_over)
        else:
            self._restart(0)

    def _roll_over(self) -> None:
        self._rollover = None
        self._chip._adc.before_change()
        self._restart(0)
        duty = self._dimmer.duty()
        if duty and self.duty:  # only the width changes: spare the converter's sums
            self._show(duty, self.current, self.voltage)
        else:
            self._solve()

    def _update(self) -> None:
        self._chip._adc.before_change()
        self._solve()

    def _solve(self) -> None:
        """Work out the light and the faults. The ADC must have caught up before the change."""
        chip, converter = self._chip, self._converter
        duty = self._dimmer.duty()
        converter.pulsing = duty > 0
        converter.solve()
        faults = converter.faults if chip._awake else 0
        chip._status.detect(self._index, faults)
        if faults & ~self._recorded:
            for fault, name in FAULT_NAMES:
                if fault & faults & ~self._recorded:
                    chip._record("fault", f"CH{self._index + 1} {name}")
        # One event for a fault, however often the channel retries.
        self._recorded = faults if converter.state in (OFF, RUNNING) else faults | self._recorded
        voltage = converter.voltage if converter.connected else 0.0
        self._show(duty if converter.current else 0.0, converter.current, voltage)
        chip._drive_alert()
