"""The chip on its board, and the controls that a test has over it."""

from sim.clock import to_ns
from sim.light import LEDString
from sim.lt3966 import _datasheet as ds
from sim.lt3966._adc import ADC
from sim.lt3966._channel import Channel
from sim.lt3966._converter import RUNNING
from sim.lt3966._core import Core
from sim.lt3966._inputs import check_level, check_positive, check_strap, sense_resistors, tied_high
from sim.lt3966._status import Status
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim.i2c import I2CBus


class LT3966Model(Core):
    """An LT3966 on `bus`, powered and past its soft start, with a healthy string on each channel.

    `enable` and the four `controls` are wires for EN and CTRL/PWM; those not given are tied high.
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
    ) -> None:
        check_strap(address)
        if not 300_000 <= check_level("mclk", mclk) <= 4_000_000:
            raise ValueError(f"mclk must be 300 kHz to 4 MHz, not {mclk} Hz")
        if len(controls) != 4:
            raise ValueError("controls must have a wire, or None, for each of the four channels")
        if leds not in range(1, 19):
            raise ValueError(f"a string has 1 to 18 LEDs, to stay below 60 V, not {leds}")
        resistors = sense_resistors(sense_ohms)
        top, bottom = feedback_divider or (32_500 * leds - 10_000, 10_000)  # 3.9 V for each LED
        check_level("the FB divider's top resistor", top)
        check_positive("the FB divider's bottom resistor", bottom)
        check_level("supply", supply)
        self._watchdog_ns = to_ns(check_positive("watchdog_timeout", watchdog_timeout))

        super().__init__(bus, address, name or f"LT3966@0x{address:02X}")
        self.mclk = round(mclk)
        self.alert = alert or Wire(self.clock, f"{self.name} ALERT")
        self.alert.pull(self, 1)
        self.enable = enable or tied_high(self.clock, f"{self.name} EN")
        self._divider = (top, bottom)
        self._standalone = address == ds.STANDALONE
        self._registers = bytearray([ds.UNLISTED_REGISTER] * 256)
        self._registers[ds.ID0 :] = ds.PART_ID
        self._supply = self._pin_voltage("VIN", supply, ds.VIN_ABSOLUTE_MAXIMUM)
        self._external = [0.0, 0.0]
        self._status = Status(self.alert, self._standalone)
        self._adc = ADC(self)
        self.channels = []
        for index, ohms in enumerate(resistors):
            string = LEDString(leds, ohms=1.5 * ohms)  # sized to drop 3.2 V an LED at full scale
            channel = Channel(self, index, string, ohms, controls[index])
            channel._converter.feedback_share = bottom / (top + bottom)
            channel._converter.supply = supply
            self.channels.append(channel)
        self.lights.extend(self.channels)

        self._awake = self._has_power()
        self._reset(RUNNING)
        self.enable.watch(lambda: self._follow_power("EN went low"))

    @property
    def feedback_divider(self) -> "tuple[float, float]":
        """The top and bottom resistors on every FB pin."""
        return self._divider

    @property
    def supply(self) -> float:
        return self._supply

    @supply.setter
    def supply(self, volts: float) -> None:
        check_level("supply", volts)
        self._adc.before_change()
        self._supply = self._pin_voltage("VIN", volts, ds.VIN_ABSOLUTE_MAXIMUM)
        self._follow_power("brown-out")
        for channel in self.channels:
            channel._converter.supply = volts
            channel._update()

    @property
    def ext1(self) -> float:
        return self._external[0]

    @ext1.setter
    def ext1(self, volts: float) -> None:
        check_level("ext1", volts)
        self._adc.before_change()
        self._external[0] = self._pin_voltage("EXT1", volts, ds.PIN_ABSOLUTE_MAXIMUM)

    @property
    def ext2(self) -> float:
        return self._external[1]

    @ext2.setter
    def ext2(self, volts: float) -> None:
        check_level("ext2", volts)
        self._adc.before_change()
        self._external[1] = self._pin_voltage("EXT2", volts, ds.PIN_ABSOLUTE_MAXIMUM)

    def power_cycle(self) -> None:
        """A brown-out that is over at once. It takes no time."""
        self._record("reset", "brown-out")
        self._wake()

    def peek(self, register: int) -> int:
        """What a read would give, without its time or its side effects."""
        if register not in range(256):
            raise ValueError(f"a register address is 0x00 to 0xFF, not {register!r}")
        return self._read(register)
