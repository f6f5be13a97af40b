"""What lies behind the port: the registers, the watchdog and power.

The last six methods are small so that a test can override one and get a chip that misbehaves.
"""

from sim.clock import SECOND
from sim.lt3966 import _datasheet as ds
from sim.lt3966._converter import SOFT_START
from sim.lt3966._port import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Timer
    from sim.lt3966._channel import Channel
    from sim.wire import Wire


class Core(Port):
    channels: "list[Channel]"
    enable: "Wire"
    mclk: int
    _registers: bytearray
    _standalone: bool
    _supply: float
    _external: "list[float]"
    _watchdog_ns: int

    _watchdog: "Timer | None" = None
    _waking: "Timer | None" = None
    _changing = False  # ALERT waits for the end of a change, so that it never glitches

    def _tick(self) -> int:
        return self.clock.ns * self.mclk // SECOND

    def _drive_alert(self) -> None:
        if not self._changing:
            self._status.drive_alert()

    def _pin_voltage(self, pin: str, volts: float, maximum: float) -> float:
        if volts > maximum:
            self._misused(f"took {pin} above its absolute maximum of {maximum} V")
        return volts

    def _commit(self, writes: "dict[int, int]") -> None:
        if self._adc.busy:
            self._adc.before_change()
        self._changing = True
        # Channel masks. Dimming values are most of the traffic, and need the least work.
        dimmed = changed = 0
        for register, value in writes.items():
            index, offset = (register >> 4) - 1, register & 15
            if 0 <= index < 4 and offset <= ds.ADIM:
                if offset == ds.STAT:
                    self._write_status(index, value)
                else:  # CFG's top four bits are reserved
                    self._registers[register] = value & 15 if offset == ds.CFG else value
                if offset in (ds.DIMH, ds.DIML):
                    dimmed |= 1 << index
                else:
                    changed |= 1 << index
            elif register == ds.GLBCFG:
                self._write_global(value)
                changed = 15
            elif register != ds.ADCCFG:
                kind = "is read-only" if register in ds.NAMES else "does not exist"
                self._misused(f"wrote {ds.register_name(register)}, which {kind}")
        for channel in self.channels:
            if changed & 1:
                channel._configure()
            elif dimmed & 1:
                channel._load_at_rollover()
            changed >>= 1
            dimmed >>= 1
        if ds.ADCCFG in writes:  # last, so that it samples what the other writes set up
            self._adc.configure(writes[ds.ADCCFG])
        self._changing = False
        self._status.drive_alert()

    def _write_status(self, index: int, value: int) -> None:
        keep, force = self._decode_status(value)
        enabled = value >> 4
        disabled = self._status.read(index) >> 4 & ~enabled
        self._status.write(index, enabled, keep, force)
        self.channels[index]._converter.tripped &= keep & ~disabled

    def _write_global(self, value: int) -> None:
        # Assumed: WDTFLAG cannot be written, and any write with WDTEN at 0 clears it.
        flag = self._registers[ds.GLBCFG] & ds.WDTFLAG if value & ds.WDTEN else 0
        self._registers[ds.GLBCFG] = flag | value & ~ds.WDTFLAG
        if not value & ds.WDTEN:
            self._stop_watchdog()
        elif not self._watchdog:
            self._last_start_ns = self.clock.ns
            self._check_watchdog()

    def _check_watchdog(self) -> None:
        # A START only notes its time. The timer finds that out when it is due, and goes again.
        due = self._last_start_ns + self._watchdog_ns
        if due > self.clock.ns:
            self._watchdog = self.clock.call_at_ns(due, self._check_watchdog)
        else:
            self._watchdog = None
            self._watchdog_expired()

    def _stop_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.cancel()
            self._watchdog = None

    def _has_power(self) -> bool:
        # Assumed: INTVCC follows a low supply with no dropout, and a floating EN is low.
        lockout = ds.UVLO_FALLING if self._awake or self._waking else ds.UVLO_RISING
        return self._supply >= lockout and self.enable.duty == 1

    def _follow_power(self, cause: str) -> None:
        if self.enable.frequency:
            self._misused("drove EN with PWM, which resets the chip in every cycle")
        if self._has_power():
            if not (self._awake or self._waking):
                self._waking = self.clock.call_later(ds.WAKE_SECONDS, self._wake)
        elif self._waking:
            self._waking.cancel()
            self._waking = None
        elif self._awake:
            self._record("reset", cause)
            self._awake = False
            self._reset()

    def _wake(self) -> None:
        if self._waking:
            self._waking.cancel()
            self._waking = None
        self._awake = self._has_power()
        self._reset()

    def _reset(self, state: int = SOFT_START, glbcfg: int = 0) -> None:
        self._changing = True
        self._stop_watchdog()
        self._reset_port()
        self._adc.reset()
        self._status.reset()
        self._registers[ds.GLBCFG] = glbcfg
        self._registers[ds.ADCCFG] = 0
        for channel in self.channels:
            channel._reset(state)
        self._changing = False
        self._status.drive_alert()

    def _read(self, register: int) -> int:
        if ds.RESULTS <= register < ds.ID0:
            self._adc.before_read()
        elif not register & 15 and 0x10 <= register <= 0x40:
            return self._status.read((register >> 4) - 1)
        return self._registers[register]

    def _decode_dim(self, dimh: int, diml: int) -> "tuple[int, int]":
        """SCL and the 13-bit DIM. Despite the names, DIML holds the high bits."""
        return dimh >> 5, diml << 5 | dimh & 0x1F

    def _decode_status(self, value: int) -> "tuple[int, int]":
        """The faults that a write to STAT keeps, and those it sets. Assumed: a 1 does nothing."""
        return value & 15, 0

    def _watchdog_expired(self) -> None:
        self._record("reset", "watchdog")
        self._reset(glbcfg=ds.WDTFLAG)

    def _synchronize(self) -> None:
        self._adc.before_change()
        for channel in self.channels:
            channel._synchronize()

    def _measure(self, target: int) -> int:
        """The ADC's code for a valid target."""
        if target == ds.VIN:
            volts = self._supply / ds.VIN_DIVISOR
        elif target < ds.VFB1:
            volts = self._external[target - ds.EXT1]
        else:
            stage = self.channels[(target - ds.VFB1) // 2]._converter
            sense = stage.current * stage.sense_ohms
            volts = ds.SENSE_GAIN * sense if target & 1 else stage.feedback
        return min(round(volts / ds.ADC_STEP), 0xFF)
