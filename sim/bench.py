"""A board on the desk: one clock, one I2C bus, numbered pins, and the chips wired to them."""

from sim import boards
from sim._bench.calendar import parse
from sim._bench.default_chips import BACKLIGHTS, default_pins, part_number
from sim._bench.state import BenchState
from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model
from sim.clock import Clock
from sim.history import History
from sim.i2c import I2CBus, Registers
from sim.lt3966 import LT3966Model
from sim.pins._inputs import LOGIC_VOLTS
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from typing import Any, TypeVar

    from sim.backlight import BacklightModel
    from sim.chip import Chip
    from sim.clock import Timer

    _Chip = TypeVar("_Chip", bound=Chip)
    _Backlight = TypeVar("_Backlight", bound=BacklightModel)

__all__ = ["Bench"]

_MOST_PIN_VOLTS = LOGIC_VOLTS + 0.3
_STEP_SECONDS = 0.05  # an unhurried hand on an encoder
_JUST_NOW = 0.001  # reading a clock takes time, so "now" is a little past when it gets here


class Bench:
    """An empty bench, as strict as `board`. `Bench.default()` has one of every chip.

    The `add_*` methods return the model. They take pins by number or name, with None for a pin
    that is not connected, and pass other keywords on to the model. A backlight chip that is given
    no pin at all gets its default pins.
    """

    def __init__(self, board: "str | type[boards.Board] | None" = None) -> None:
        self.board = boards.find(board)
        self.clock = Clock()
        self.bus = I2CBus(self.clock, self.board.i2c_hertz or 400_000, collisions=False)
        self.chips: list[Chip] = []
        self._state = BenchState(self.board, self.bus, self.chips)
        self.events = self._state.events  # the resets and the misuse of the board itself
        self._pixels: dict[Wire, History] = {}
        for pin, volts in self.board.voltages:
            if pin in self.board.pins:
                self.set_voltage(pin, volts)
        if self.board.date:
            self.set_date(self.board.date)

    @classmethod
    def default(
        cls, addresses: "Iterable[int]" = (0x5F,), board: "str | type[boards.Board] | None" = None
    ) -> "Bench":
        """An LT3966 at each address and, without a board, the four backlight chips."""
        bench = cls() if board is None else cls(board)
        for address in addresses:
            bench.add_lt3966(address)
        if board is None:
            for model, _, _ in BACKLIGHTS:
                add = getattr(bench, "add_" + part_number(model).lower())
                bench._state.default_chips.add(add())
        return bench

    def wire(self, pin: "int | str") -> Wire:
        """The wire on a pin. 5, "D5" and "GP5" are the same; a new name makes a new pin."""
        return self._state.wiring.wire(pin)

    def pixels(self, pin: "int | str") -> History:
        """What has been sent to the NeoPixels on a pin, as pairs of a time and the bytes."""
        return self._pixels.setdefault(self.wire(pin), History())

    def at(self, seconds: float, callback: "Callable[[], object]") -> "Timer":
        """Call `callback` when the bench's clock reaches `seconds`."""
        if not callable(callback):
            raise TypeError(f"at() takes a function to call later, not {callback!r}")
        if not isinstance(seconds, (int, float)):
            raise TypeError(f"at() takes a time in seconds, not {seconds!r}")
        if not self.clock.now - _JUST_NOW <= seconds < float("inf"):
            raise ValueError(f"cannot schedule for {seconds} s: the clock is at {self.clock.now} s")
        return self.clock.call_at(seconds, callback)

    def set_date(self, date: object) -> None:
        """Make it "2025-06-21 05:30", or the time of a `datetime`, by the firmware's local time."""
        self._state.calendar.set(parse(date))

    def set_voltage(
        self, pin: "int | str", volts: float, at: "float | None" = None, seconds: float = 0
    ) -> None:
        """A knob or a sensor. From `at`, or from now, it takes `seconds` to get there."""
        wire = self.wire(pin) if pin == "CORE_TEMP" else self._input(pin)
        _check_amounts(volts=volts, seconds=seconds)

        def apply() -> None:
            if volts > _MOST_PIN_VOLTS:
                label = self._state.wiring.label(wire)
                self._state.misused(f"{label} is above {_MOST_PIN_VOLTS:.1f} V")
            self._state.inputs.set_voltage(wire, volts, seconds)

        self._start(at, apply)

    def press(
        self,
        pin: "int | str",
        at: "float | None" = None,
        seconds: float = 0.1,
        *,
        bounce: float = 0,
        level: int = 0,
    ) -> None:
        """A button to ground, or with `level` 1 to the supply. It chatters for `bounce` s."""
        wire = self._input(pin)
        _check_amounts(seconds=seconds, bounce=bounce)
        if not bounce < seconds:
            raise ValueError(f"a press of {seconds} s must outlast its bounce of {bounce} s")
        if level not in (0, 1):
            raise ValueError(f"level is 0 or 1, not {level!r}")
        self._start(at, lambda: self._state.inputs.press(wire, seconds, bounce, level))

    def turn(
        self,
        pin_a: "int | str",
        pin_b: "int | str",
        steps: int,
        at: "float | None" = None,
        seconds: "float | None" = None,
    ) -> None:
        """A rotary encoder whose contacts go to ground. For positive `steps`, A leads."""
        a, b = self._input(pin_a), self._input(pin_b)
        if a is b:
            raise ValueError(f"an encoder needs two pins, and both are {a.name}")
        if not isinstance(steps, int) or not 0 < abs(steps) <= 10_000:
            raise ValueError(f"steps is a whole number, 1 to 10000 in either direction: {steps!r}")
        length = abs(steps) * _STEP_SECONDS if seconds is None else seconds
        _check_amounts(seconds=length)
        leading, lagging = (a, b) if steps > 0 else (b, a)
        self._start(at, lambda: self._state.inputs.turn(leading, lagging, abs(steps), length))

    @property
    def misuse(self) -> "list[str]":
        """Everything done to the board or to a chip that real hardware would punish."""
        parts: list[Chip] = [self._state]
        return [f"{part.name}: {text}" for part in parts + self.chips for text in part.misuse]

    def add_registers(
        self, address: int, values: "Mapping[int, int | bytes] | None" = None, *, width: int = 1
    ) -> Registers:
        """Someone else's I2C chip, as a plain file of registers of `width` bytes each."""
        return Registers(self.bus, address, values, width=width)

    def add_stand_in(self, name: str, stand_in: object) -> None:
        """Give firmware an object of yours for "network", "machine.UART" or the like."""
        if not isinstance(name, str) or not all(name.split(".")):
            raise ValueError(f'expected a name such as "network" or "machine.UART", not {name!r}')
        self._state.stand_ins[name] = stand_in

    def add_lt3966(self, address: int = 0x5F, **options: "Any") -> LT3966Model:
        """The pins are `alert`, by default 4 if the board has it, `enable` and four `controls`."""
        if self.bus.has_device(address):
            raise ValueError(f"the bus already has a device at 0x{address:02X}")
        options["alert"] = self._connect(options.get("alert", 4 if 4 in self.board.pins else None))
        options["enable"] = self._connect(options.get("enable"))
        if "controls" in options:
            options["controls"] = [self._connect(pin) for pin in options["controls"]]
        chip = LT3966Model(self.bus, address, **options)
        self.chips.append(chip)
        return chip

    def add_pt16972(self, **options: "Any") -> PT16972Model:
        return self._add_backlight(PT16972Model, options)

    def add_pt4112(self, **options: "Any") -> PT4112Model:
        return self._add_backlight(PT4112Model, options)

    def add_ht7945(self, **options: "Any") -> HT7945Model:
        return self._add_backlight(HT7945Model, options)

    def add_isl97672b(self, **options: "Any") -> ISL97672BModel:
        return self._add_backlight(ISL97672BModel, options)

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
                self._state.default_chips.mean(chip)
                return chip
        name = part_number(model)
        raise AttributeError(f"this bench has no {name}: call add_{name.lower()}() first")

    def _add_backlight(self, model: "type[_Backlight]", options: "dict[str, Any]") -> "_Backlight":
        defaults = default_pins(model)
        # Defaults mixed in among chosen pins could land on one of them unnoticed.
        pins = {role: options[role] for role, _ in defaults if role in options}
        pins = pins or {role: pin for role, pin in defaults if pin in self.board.pins}
        for role, pin in pins.items():
            options[role] = self._connect(pin)
        twins = sum(isinstance(chip, model) for chip in self.chips)
        if twins and not options.get("name"):
            options["name"] = f"{part_number(model)}-{twins + 1}"
        chip = model(self.clock, **options)
        self.chips.append(chip)
        return chip

    def _connect(self, pin: "int | str | Wire | None") -> "Wire | None":
        return pin if pin is None or isinstance(pin, Wire) else self.wire(pin)

    def _input(self, pin: "int | str") -> Wire:
        wire = self.wire(pin)
        if self.board.runtime and self._state.wiring.number(wire) is None:
            raise ValueError(self._state.wiring.no_such_pin(pin))
        return wire

    def _start(self, at: "float | None", action: "Callable[[], object]") -> None:
        if at is None or at == self.clock.now:
            action()
        else:
            self.at(at, action)


def state_of(bench: Bench) -> BenchState:
    """For the rest of the simulator."""
    if not isinstance(bench, Bench):
        raise TypeError(f"expected a sim.bench.Bench, not {bench!r}")
    return bench._state


def _check_amounts(**amounts: object) -> None:
    for name, amount in amounts.items():
        if isinstance(amount, bool) or not isinstance(amount, (int, float)):
            raise TypeError(f"{name} must be a number, not {amount!r}")
        if not 0 <= amount < float("inf"):
            raise ValueError(f"{name} must be finite and at least 0, not {amount}")
