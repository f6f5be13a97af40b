"""A board on the desk: one clock, one I2C bus, numbered pins, and the chips wired to them."""

from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model
from sim.clock import Clock
from sim.i2c import I2CBus
from sim.lt3966 import LT3966Model
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, TypeVar

    from sim.backlight import BacklightModel
    from sim.chip import Chip
    from sim.clock import Timer

    _Chip = TypeVar("_Chip", bound=Chip)
    _Backlight = TypeVar("_Backlight", bound=BacklightModel)

__all__ = ["Bench"]

_PINS = 64
_PREFIXES = ("D", "GP", "GPIO", "IO")
_NAMED_PINS = ("SCL", "SDA", "LED")
_JUST_NOW = 0.001  # reading a clock takes time, so "now" is a little past when it gets here


class Bench:
    """An empty bench. `Bench.default()` has one of every chip.

    The `add_*` methods return the model. They take pins by number or name, with None for a pin
    that is not connected, and pass other keywords on to the model. A backlight chip that is given
    no pin at all gets its default pins.
    """

    def __init__(self) -> None:
        self.clock = Clock()
        self.bus = I2CBus(self.clock)
        self.chips: list[Chip] = []
        self._wires: dict[str, Wire] = {}
        self._changes = 0  # of any wire
        self._on_new_wire: Callable[[Wire], object] | None = None
        for name in _NAMED_PINS:
            self.wire(name)

    @classmethod
    def default(cls, addresses: "Iterable[int]" = (0x5F,)) -> "Bench":
        """An LT3966 at each address, and the four backlight chips on their default pins."""
        bench = cls()
        for address in addresses:
            bench.add_lt3966(address)
        bench.add_pt16972()
        bench.add_pt4112()
        bench.add_ht7945()
        bench.add_isl97672b()
        return bench

    def wire(self, pin: "int | str") -> Wire:
        """The wire on a pin. 5, "D5" and "GP5" are the same; a new name makes a new pin."""
        name = _pin_name(pin)
        if name not in self._wires:
            wire = self._wires[name] = Wire(self.clock, name)
            wire.history.watch(self._count_change)
            if self._on_new_wire:
                self._on_new_wire(wire)
        return self._wires[name]

    def at(self, seconds: float, callback: "Callable[[], object]") -> "Timer":
        """Call `callback` when the bench's clock reaches `seconds`."""
        if not callable(callback):
            raise TypeError(f"at() takes a function to call later, not {callback!r}")
        if not isinstance(seconds, (int, float)):
            raise TypeError(f"at() takes a time in seconds, not {seconds!r}")
        if not self.clock.now - _JUST_NOW <= seconds < float("inf"):
            raise ValueError(f"cannot schedule for {seconds} s: the clock is at {self.clock.now} s")
        return self.clock.call_at(seconds, callback)

    @property
    def misuse(self) -> "list[str]":
        """Everything done to any chip that real hardware would punish."""
        return [f"{chip.name}: {text}" for chip in self.chips for text in chip.misuse]

    def add_lt3966(self, address: int = 0x5F, **options: "Any") -> LT3966Model:
        """The pins are `alert`, which is 4 unless given, `enable` and the four `controls`."""
        if any(device.address == address for device in self.bus._devices):
            raise ValueError(f"the bus already has a device at 0x{address:02X}")
        options["alert"] = self._connect(options.get("alert", 4))
        options["enable"] = self._connect(options.get("enable"))
        if "controls" in options:
            options["controls"] = [self._connect(pin) for pin in options["controls"]]
        chip = LT3966Model(self.bus, address, **options)
        self.chips.append(chip)
        return chip

    def add_pt16972(self, **options: "Any") -> PT16972Model:
        pins = {"pwm": 5, "enable": 6, "led_fault": 7, "chip_fault": 8, "three_strings": 9}
        return self._add_backlight(PT16972Model, dict(pins, power=18), options)

    def add_pt4112(self, **options: "Any") -> PT4112Model:
        pins = {"pwm": 10, "enable": 11, "fault": 12, "power": 19}
        return self._add_backlight(PT4112Model, pins, options)

    def add_ht7945(self, **options: "Any") -> HT7945Model:
        return self._add_backlight(HT7945Model, {"pwm": 13, "enable": 14, "power": 20}, options)

    def add_isl97672b(self, **options: "Any") -> ISL97672BModel:
        pins = {"pwm": 15, "enable": 16, "flag": 17, "power": 21}
        return self._add_backlight(ISL97672BModel, pins, options)

    @property
    def lt3966(self) -> LT3966Model:
        return self._first(LT3966Model)

    @property
    def pt16972(self) -> PT16972Model:
        return self._first(PT16972Model)

    @property
    def pt4112(self) -> PT4112Model:
        return self._first(PT4112Model)

    @property
    def ht7945(self) -> HT7945Model:
        return self._first(HT7945Model)

    @property
    def isl97672b(self) -> ISL97672BModel:
        return self._first(ISL97672BModel)

    def _first(self, model: "type[_Chip]") -> "_Chip":
        for chip in self.chips:
            if isinstance(chip, model):
                return chip
        name = model.__name__[: -len("Model")]
        raise AttributeError(f"this bench has no {name}: call add_{name.lower()}() first")

    def _add_backlight(
        self, model: "type[_Backlight]", default_pins: "dict[str, int]", options: "dict[str, Any]"
    ) -> "_Backlight":
        # Defaults mixed in among chosen pins could land on one of them unnoticed.
        pins = {role: options[role] for role in default_pins if role in options} or default_pins
        for role, pin in pins.items():
            options[role] = self._connect(pin)
        twins = sum(isinstance(chip, model) for chip in self.chips)
        if twins and not options.get("name"):
            options["name"] = f"{model._facts.name}-{twins + 1}"
        chip = model(self.clock, **options)
        self.chips.append(chip)
        return chip

    def _connect(self, pin: "int | str | Wire | None") -> "Wire | None":
        return pin if pin is None or isinstance(pin, Wire) else self.wire(pin)

    def _existing_wire(self, pin: "int | str") -> "Wire | None":
        """For firmware, which cannot make up pins."""
        try:
            known = _pin_name(pin) in self._wires or _pin_number(pin) is not None
            return self.wire(pin) if known else None
        except (TypeError, ValueError):
            return None

    def _named_pins(self) -> "list[str]":
        return sorted(name for name in self._wires if _pin_number(name) is None)

    def _pin_names(self) -> "list[str]":
        numbered = [f"{prefix}{number}" for prefix in _PREFIXES for number in range(_PINS)]
        return numbered + self._named_pins()

    def _no_such_pin(self, pin: object) -> str:
        names = ", ".join(self._named_pins())
        return f"unknown pin {pin!r}: the bench has 0 to {_PINS - 1} (also as Dn or GPn), {names}"

    def _count_change(self, _signal: object) -> None:
        self._changes += 1


def _pin_number(pin: "int | str") -> "int | None":
    if isinstance(pin, int):
        return pin
    for prefix in _PREFIXES:
        if pin.startswith(prefix) and pin[len(prefix) :].isdigit():
            return int(pin[len(prefix) :])
    return int(pin) if pin.isdigit() else None


def _pin_name(pin: "int | str") -> str:
    if isinstance(pin, bool) or not isinstance(pin, (int, str)) or pin == "":
        raise TypeError(f"a pin is a number or a name, not {pin!r}")
    number = _pin_number(pin)
    if number is None:
        return str(pin)
    if not 0 <= number < _PINS:
        raise ValueError(f"pins are numbered 0 to {_PINS - 1}, not {number}")
    return f"D{number}"
