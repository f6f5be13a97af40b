"""The chip on its board: its parts wired together, behind a bus face and a test's controls."""

from sim.chip import Chip
from sim.clock import to_ns
from sim.i2c import Device
from sim.light import LEDString
from sim.lt3966 import _datasheet as ds
from sim.lt3966 import _inputs as inputs
from sim.lt3966._adc import ADC
from sim.lt3966._channel import Channel
from sim.lt3966._circuit import Circuit
from sim.lt3966._converter import Converter
from sim.lt3966._dim_layout import DimLayout
from sim.lt3966._dimmer import Dimmer
from sim.lt3966._master_clock import MasterClock
from sim.lt3966._port import Port
from sim.lt3966._power import Power
from sim.lt3966._registers import Registers
from sim.lt3966._status import Status
from sim.lt3966._watchdog import Watchdog
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from sim.i2c import I2CBus


class LT3966Model(Chip, Device):
    """An LT3966 on `bus`, powered and past its soft start, with a healthy string on each channel.

    `enable` and the four `controls` are wires for EN and CTRL/PWM; those not given are tied high.
    `dim_layout` and the two `broadcast_data_` options choose what the datasheet leaves open.
    """

    def __init__(
        self,
        bus: "I2CBus",
        address: int = 0x5F,
        mclk: float = 2_000_000,
        sense_ohms: "float | Sequence[float]" = 0.33,
        alert: "Wire | None" = None,
        *,
        enable: "Wire | None" = None,
        controls: "Sequence[Wire | None]" = (None, None, None, None),
        supply: float = 12.0,
        leds: int = 8,
        feedback_divider: "tuple[float, float] | None" = None,
        watchdog_timeout: float = ds.WATCHDOG_SECONDS,
        name: "str | None" = None,
        dim_layout: str = "diml-left",
        broadcast_data_acks: bool = False,
        broadcast_data_syncs: bool = True,
    ) -> None:
        inputs.check_board(address, mclk, controls, leds)
        inputs.check_level("supply", supply)
        inputs.check_flag("broadcast_data_acks", broadcast_data_acks)
        inputs.check_flag("broadcast_data_syncs", broadcast_data_syncs)
        resistors = inputs.sense_resistors(sense_ohms)
        timeout_ns = to_ns(inputs.check_positive("watchdog_timeout", watchdog_timeout))
        self._divider = inputs.feedback_divider(feedback_divider, leds)
        self._layout = DimLayout(dim_layout)

        Chip.__init__(self, bus.clock, name or f"LT3966@0x{address:02X}")
        Device.__init__(self, bus, address)
        self.alert = alert or Wire(self.clock, f"{self.name} ALERT")
        self.alert.pull(self, 1)
        self.enable = enable or inputs.tied_high(self.clock, f"{self.name} EN")
        inputs.check_rating("VIN", supply, self._misused)
        self._external = {ds.EXT1: 0.0, ds.EXT2: 0.0}
        self._commit_watchers: list[Callable[[], object]] = []

        self._mclk = MasterClock(self.clock, mclk)
        self._power = Power(supply, self.enable, self._reset, self._record, self._misused)
        self._watchdog = Watchdog(self.clock, timeout_ns, self.on_watchdog)
        self._status = Status(self.alert, address == ds.STANDALONE, self._record)
        self._adc = ADC(self._mclk, address, self.on_sample, self._misused)
        self._circuits: list[Circuit] = []
        self._converters: list[Converter] = []
        self.channels: list[Channel] = []
        for ohms, control in zip(resistors, controls):
            self._add_channel(leds, ohms, control)
        self._registers = Registers(
            self._circuits, self._status, self._adc, self._watchdog, self._misused
        )
        self._port = Port(
            bus,
            address,
            read=self.on_register_read,
            sent=self._adc.on_read,
            alerting=self._status.is_responding,
            misused=self._misused,
            broadcast_data_acks=broadcast_data_acks,
            broadcast_data_syncs=broadcast_data_syncs,
        )
        self._reset(soft_start=False)

    def _add_channel(self, leds: int, sense_ohms: float, control: "Wire | None") -> None:
        index = len(self.channels)
        name = f"{self.name} CH{index + 1}"
        control = control or inputs.tied_high(self.clock, f"{name} CTRL")
        string = LEDString(leds, ohms=1.5 * sense_ohms)  # sized to drop 3.2 V an LED at full scale
        dimmer = Dimmer(self._mclk)
        converter = Converter(self.clock, string, sense_ohms, self._divider)
        circuit = Circuit(
            index,
            dimmer,
            converter,
            control,
            mclk=self._mclk,
            power=self._power,
            status=self._status,
            layout=self._layout,
            standalone=self.address == ds.STANDALONE,
            before_change=self._adc.before_change,
        )
        channel = Channel(name, string, control, circuit, dimmer, converter, self._misused)
        self._adc.add_channel(circuit)
        self._circuits.append(circuit)
        self._converters.append(converter)
        self.channels.append(channel)
        self.lights.append(channel)

    def _reset(self, soft_start: bool = True, watchdog_flag: bool = False) -> None:
        self._port.reset(listening=self._power.is_awake())
        self._registers.reset(soft_start, watchdog_flag)

    # A test's controls.

    @property
    def mclk(self) -> float:
        return self._mclk.hertz()

    @mclk.setter
    def mclk(self, hertz: float) -> None:
        self._mclk.tune(inputs.check_positive("mclk", hertz))

    @property
    def feedback_divider(self) -> "tuple[float, float]":
        """The top and bottom resistors on every FB pin."""
        return self._divider

    @property
    def supply(self) -> float:
        return self._power.supply()

    @supply.setter
    def supply(self, volts: float) -> None:
        inputs.check_level("supply", volts)
        self._adc.before_change()
        self._power.set_supply(inputs.check_rating("VIN", volts, self._misused))
        for circuit in self._circuits:
            circuit.update()

    @property
    def ext1(self) -> float:
        return self._external[ds.EXT1]

    @ext1.setter
    def ext1(self, volts: float) -> None:
        self._set_external(ds.EXT1, "EXT1", volts)

    @property
    def ext2(self) -> float:
        return self._external[ds.EXT2]

    @ext2.setter
    def ext2(self, volts: float) -> None:
        self._set_external(ds.EXT2, "EXT2", volts)

    def _set_external(self, target: int, pin: str, volts: float) -> None:
        inputs.check_level(pin.lower(), volts)
        self._adc.before_change()
        self._external[target] = inputs.check_rating(pin, volts, self._misused)

    def power_cycle(self) -> None:
        """A brown-out that is over at once. It takes no time."""
        self._power.cycle()

    def peek(self, register: int) -> int:
        """What a read would give, without its time or its side effects."""
        if register not in range(256):
            raise ValueError(f"a register address is 0x00 to 0xFF, not {register!r}")
        return self.on_register_read(register)

    def watch_commits(self, callback: "Callable[[], object]") -> None:
        """Call `callback` after each STOP that committed writes."""
        self._commit_watchers.append(callback)

    # The bus face.

    def on_start(self) -> None:
        self._watchdog.feed()
        self._port.on_start()
        self._adc.on_start()

    def on_address(self, address: int, read: bool) -> bool:
        return self._port.on_address(address, read)

    def on_write(self, byte: int) -> bool:
        return self._port.on_write(byte)

    def on_read(self) -> int:
        return self._port.on_read()

    def on_alert_won(self) -> None:
        self._status.answered()

    def on_stop(self) -> None:
        writes, syncs = self._port.on_stop()
        self._adc.on_stop()
        if writes:
            self.on_commit(writes)
        if syncs:  # assumed: at the STOP, after the writes
            self.on_sync()
        if writes:
            for watcher in self._commit_watchers:
                watcher()

    # Override one of these to get a chip that misbehaves.

    def on_register_read(self, register: int) -> int:
        """The value of a register, for the bus or for `peek`."""
        return self._registers.read(register)

    def on_commit(self, writes: "dict[int, int]") -> None:
        """A STOP has ended these writes, by register, and each had the right PEC."""
        self._registers.commit(writes)

    def on_sync(self) -> None:
        """A STOP has ended a broadcast write."""
        for circuit in self._circuits:
            circuit.synchronize()

    def on_sample(self, target: int) -> int:
        """The ADC's code for a valid target, numbered as in ADCCFG."""
        if target == ds.VIN:
            volts = self._power.supply() / ds.VIN_DIVISOR
        elif target in self._external:
            volts = self._external[target]
        else:
            index, is_current = divmod(target - ds.VFB1, 2)
            converter = self._converters[index]
            volts = ds.SENSE_GAIN * converter.sense() if is_current else converter.feedback()
        return min(round(volts / ds.ADC_STEP), 0xFF)

    def on_watchdog(self) -> None:
        """The watchdog has expired."""
        self._record("reset", "watchdog")
        self._reset(watchdog_flag=True)
