"""One channel inside the chip: how its registers and its pin reach its dimmer and converter."""

from sim.clock import SECOND
from sim.lt3966 import _datasheet as ds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.lt3966._converter import Converter
    from sim.lt3966._dim_layout import DimLayout
    from sim.lt3966._dimmer import Dimmer
    from sim.lt3966._master_clock import MasterClock
    from sim.lt3966._power import Power
    from sim.lt3966._status import Status
    from sim.wire import Wire


class Circuit:
    """It calls `before_change` ahead of anything that the ADC could see."""

    def __init__(
        self,
        index: int,
        dimmer: "Dimmer",
        converter: "Converter",
        control: "Wire",
        *,
        mclk: "MasterClock",
        power: "Power",
        status: "Status",
        layout: "DimLayout",
        standalone: bool,
        before_change: "Callable[[], None]",
    ) -> None:
        self._index = index
        self._dimmer = dimmer
        self._converter = converter
        self._control = control
        self._mclk = mclk
        self._power = power
        self._status = status
        self._layout = layout
        self._standalone = standalone
        self._before_change = before_change
        self._registers = bytearray(ds.CHANNEL_DEFAULTS)  # STAT is in `status`
        self._off = self._multiphase = False
        self._control_voltage = ds.INTVCC
        self._duty = self._current = self._voltage = 0.0
        self._show: Callable[[float, float, float], None] = lambda *_: None
        dimmer.call_at_rollover(self._roll_over)
        converter.call_on_change(self.update)
        control.watch(self.configure)

    def show_on(self, show: "Callable[[float, float, float], None]") -> None:
        """Pass the string's duty, current and voltage to `show` from now on."""
        self._show = show

    def reset(self, soft_start: bool) -> None:
        self._registers[:] = ds.CHANNEL_DEFAULTS
        self._off = self._multiphase = False
        self._converter.restart(soft_start)
        self._program_dimmer()
        self._dimmer.restart()
        self.configure()
        self.synchronize()  # assumed: the channels start staggered

    def read(self, offset: int) -> int:
        return self._registers[offset]

    def write_dim(self, offset: int, value: int) -> None:
        self._registers[offset] = value
        self._program_dimmer()

    def write(self, offset: int, value: int) -> None:
        """Take STAT, CFG or ADIM. It acts at the next `configure`."""
        if offset == ds.STAT:
            self._converter.clear_faults(self._status.write(self._index, value))
        else:  # CFG's top four bits are reserved
            self._registers[offset] = value & 15 if offset == ds.CFG else value

    def write_global(self, off: bool, multiphase: bool) -> None:
        """Take this channel's part of GLBCFG. It acts at the next `configure`."""
        self._off, self._multiphase = off, multiphase

    def control_voltage(self) -> float:
        return self._control_voltage

    def set_control_voltage(self, volts: float) -> None:
        self._control_voltage = volts
        self.configure()

    def is_off(self) -> bool:
        # Assumed: the OFF bits work in standalone mode too.
        return self._off or not self._power.is_awake()

    def next_high(self, tick: int) -> "int | None":
        """The first tick from `tick` on at which the dimming signal is high, if there is one."""
        return None if self.is_off() else self._dimmer.next_high(tick)

    def programmed_duty(self) -> float:
        if self.is_off():
            return 0.0
        return self._dimmer.programmed_duty() if self._is_set(ds.DIMEN) else 1.0

    def programmed_current(self) -> float:
        share = (self._registers[ds.ADIM] + 1) / 256
        return ds.SENSE_FULL_SCALE * share / self._converter.sense_ohms

    def configure(self) -> None:
        """Follow the registers and the pin."""
        self._before_change()
        pin, volts = self._control, self._control_voltage
        # Assumed: a floating pin is low, BAM acts at once, and the counter runs while OFF is set.
        self._dimmer.configure(
            enabled=self._is_set(ds.DIMEN),
            bam=self._is_set(ds.BAM),
            pin_duty=float(pin.duty or 0) if volts >= ds.CTRL_OFF else 0.0,
            pin_hertz=pin.frequency,
        )
        share = min(max(volts - ds.CTRL_ZERO, 0) / ds.CTRL_SPAN, 1)
        # Assumed: the cooldown counts switching cycles, which are twice as long in multiphase.
        cooldown = ds.COOLDOWN_CYCLES * (2 if self._multiphase else 1)
        self._converter.configure(
            on=not self.is_off(),
            setpoint=share * self.programmed_current(),
            latch_off=self._is_set(ds.LATOFF),
            cooldown_ns=cooldown * SECOND // self._mclk.hertz(),
        )
        self._solve()

    def synchronize(self) -> None:
        """The one low clock that the datasheet gives for a sync is left out."""
        self._before_change()
        self._dimmer.restart(quarters_late=0 if self._registers[ds.CFG] & ds.INPH else self._index)
        self._solve()

    def update(self) -> None:
        """Follow the supply and the string."""
        self._before_change()
        self._solve()

    def _is_set(self, config_bit: int) -> bool:
        """A standalone chip stores these bits of CFG, and ignores them."""
        return bool(self._registers[ds.CFG] & config_bit) and not self._standalone

    def _program_dimmer(self) -> None:
        registers = self._registers
        self._dimmer.program(self._layout.cycle(registers[ds.DIMH], registers[ds.DIML]))

    def _roll_over(self) -> None:
        self._before_change()
        self._dimmer.restart()
        duty = self._dimmer.duty()
        if duty and self._duty:  # only the width changes: spare the converter's sums
            self._duty = duty
            self._show(duty, self._current, self._voltage)
        else:
            self._solve()

    def _solve(self) -> None:
        """Work out the light and the faults. The ADC must have caught up before the change."""
        converter = self._converter
        duty = self._dimmer.duty()
        faults = converter.solve(pulsing=duty > 0, supply=self._power.supply())
        self._status.detect(
            self._index, faults if self._power.is_awake() else 0, converter.is_retrying()
        )
        self._current, self._voltage = converter.output()
        self._duty = duty if self._current else 0.0
        self._show(self._duty, self._current, self._voltage)
        self._status.drive_alert()
