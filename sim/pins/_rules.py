"""What each pin can do, and who has it."""

from errno import EIO

from sim.pins._inputs import LOGIC_VOLTS
from sim.pins._wiring import spans

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from sim._bench.state import BenchState
    from sim.wire import Wire

_ADC_CODES = 4096
_CORE_TEMP_VOLTS = 0.706  # an RP2040 at 27 °C


class UnknownPinError(ValueError):
    """Firmware named a pin that the bench lacks."""


class Pins:
    """It raises what the board raises, and records as misuse what the board lets pass."""

    def __init__(self, bench_state: "BenchState") -> None:
        self.taken_from_i2c: set[Wire] = set()  # made outputs, since I2C last had them
        self._bench_state = bench_state
        self._board = bench_state.board
        self._wiring = bench_state.wiring
        self._owners: dict[object, Any] = {}  # of wires and peripherals; each has deinit()
        self._claims: dict[object, Callable[[], bool]] = {}  # of this run, and whether each holds
        self._resets: dict[object, Callable[[], object]] = {}

    def find(self, pin: object) -> "Wire":
        wire = self._wiring.existing(pin)
        if wire is None:
            raise UnknownPinError(self._wiring.no_such_pin(pin))
        if self.number(wire) in self._board.reserved:
            self.misused(f"{self.label(wire)} is in use by the board's flash memory")
        return wire

    def number(self, wire: "Wire") -> "int | None":
        return self._wiring.number(wire)

    def label(self, wire: "Wire") -> str:
        return self._wiring.label(wire)

    def misused(self, text: str) -> None:
        self._bench_state.misused(text)

    def make_output(self, wire: "Wire") -> None:
        if self.number(wire) in self._board.input_only:
            raise ValueError(f"pin can only be input: {self.label(wire)} has no output driver")
        self._wiring.note_output(wire)
        if self._board.runtime:
            self.taken_from_i2c.add(wire)

    def can_pull(self, wire: "Wire") -> bool:
        if self.number(wire) not in self._board.input_only:
            return True
        self.misused(f"{self.label(wire)} has no pull resistors, so it needs one on the board")
        return False

    def note_read(self, wire: "Wire") -> None:
        if wire.duty is None and self._board.runtime:
            self.misused(f"{self.label(wire)} was read while it floated: it needs a pull resistor")

    def check_analog(self, wire: "Wire") -> None:
        if self._board.runtime and self.number(wire) not in self._board.adc_pins:
            having = spans(self._board.adc_pins)
            raise ValueError(f"{self.label(wire)} has no ADC. The pins that have one: {having}")

    def sample(self, wire: "Wire", bits: int = 16, full_scale: float = LOGIC_VOLTS) -> int:
        """An ideal 12-bit conversion, cut down to `bits` or stretched to fill them."""
        volts = self._bench_state.inputs.volts(wire)
        if volts is None and wire.name == "CORE_TEMP":
            volts = _CORE_TEMP_VOLTS
        if volts is None:
            self._report_no_voltage(wire)
        code = min(int((volts or 0) / full_scale * _ADC_CODES), _ADC_CODES - 1)
        return (code << 4 | code >> 8) >> (16 - bits)

    def check_free(self, wire: "Wire") -> None:
        if self._is_in_use(wire):
            text = f"{self.label(wire)} in use"
            if self._board.runtime == "circuitpython":
                raise ValueError(f"{text}: call deinit() on the object that has it")
            self.misused(f"{text} by two objects at once")

    def claim(self, wire: "Wire", owner: object, holds: "Callable[[], bool]") -> None:
        """Take a pin from its last owner, which may be left from an earlier run of the firmware."""
        previous = self._owners.get(wire)
        self._owners[wire] = owner
        self._claims[wire] = holds
        if previous not in (None, owner):
            previous.deinit()

    def held_by(self, owner: object) -> "Any":
        """The wire of an object that has one."""
        for wire, candidate in self._owners.items():
            if candidate is owner and self._is_in_use(wire):
                return wire
        raise ValueError("the object has been deinitialized, so it has no pin: create a new one")

    def choose_i2c(self, number: object, scl: "Wire | None", sda: "Wire | None") -> "list[Wire]":
        """Check the pins of a peripheral, or with no `number` of any, and fill in its defaults.

        Those are the pins that the board names SCL and SDA, unless they are another peripheral's.
        """
        board = self._board
        units = [unit for unit in board.i2c if number in (None, unit[0])]
        if not units:
            having = spans([unit[0] for unit in board.i2c])
            raise ValueError(f"I2C({number}) doesn't exist: the {board.name} has {having}")
        named = dict(board.names)
        if not (scl or sda) and "SCL" in named and "SDA" in named:
            others = [unit for unit in board.i2c if unit not in units]
            if not any(named["SCL"] in unit[1] and named["SDA"] in unit[2] for unit in others):
                scl, sda = self.find("SCL"), self.find("SDA")
        fitting = [unit for unit in units if scl and self.number(scl) in unit[1]]
        number, scl_pins, sda_pins = (fitting or units)[0]
        wires = []
        for line, wire, pins in (("SCL", scl, scl_pins), ("SDA", sda, sda_pins)):
            if wire and self.number(wire) not in pins:
                raise ValueError(
                    f"bad {line} pin: I2C {number} cannot have it on {self.label(wire)}, "
                    f"only on {spans(pins)}"
                )
            default = named[line] if named.get(line) in pins else pins[0]
            if not wire and default not in board.pins:
                raise ValueError(
                    f"I2C {number} has {line} on pin {default} by default, which the {board.name} "
                    "lacks: pass the pins, or put SCL and SDA among the board's names"
                )
            wires.append(wire or self.find(default))
        return wires

    def claim_i2c(
        self, wires: "Sequence[Wire]", owner: object, holds: "Callable[[], bool]"
    ) -> None:
        """For CircuitPython, which gives the pins and their peripheral to one object."""
        unit = next(unit[0] for unit in self._board.i2c if self.number(wires[0]) in unit[1])
        for wire in wires:
            self.check_free(wire)
        if self._is_in_use(unit):
            raise ValueError("I2C peripheral in use: call deinit() on the object that has it")
        self._owners[unit] = owner
        self._claims[unit] = holds
        for wire in wires:
            self.claim(wire, owner, holds)

    def give_to_i2c(self, wires: "Sequence[Wire]") -> None:
        if wires[0] is wires[1]:
            raise ValueError(f"SCL and SDA are both on {self.label(wires[0])}")
        for wire in wires:
            if self.number(wire) in self._board.input_only:
                raise ValueError(f"I2C must drive its pins, and {self.label(wire)} is input-only")
            self.taken_from_i2c.discard(wire)

    def check_i2c(self, wires: "Sequence[Wire]") -> None:
        for wire in wires:
            if wire in self.taken_from_i2c:
                text = f"I2C has lost {self.label(wire)}, which was made an output"
                self.misused(text)
                raise OSError(EIO, text)

    def at_reset(self, key: object, release: "Callable[[], object]") -> None:
        self._resets[key] = release

    def end_program(self) -> None:
        """The pins stay as they are, but are free for the next program."""
        self._claims.clear()

    def reset(self) -> None:
        """Every pin floats."""
        while self._owners:
            self._owners.popitem()[1].deinit()
        while self._resets:
            self._resets.popitem()[1]()
        self.taken_from_i2c.clear()

    def _report_no_voltage(self, wire: "Wire") -> None:
        pin = wire.name if self.number(wire) is None else self.number(wire)
        text = (
            f"{self.label(wire)} was measured while it floated: give it a voltage with "
            f'--input "set {pin} to 1.2 V" or bench.set_voltage()'
        )
        (self.misused if self._board.runtime else self._bench_state.note)(text)

    def _is_in_use(self, part: object) -> bool:
        return part in self._claims and self._claims[part]()
