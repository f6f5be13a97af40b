"""A bench's wires, and the names that they go by."""

from sim.boards import Board
from sim.wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from sim.clock import Clock

# Without a board, each of these is a pin of its own.
_COMMON_NAMES = (
    "SCL SDA LED A0 A1 A2 A3 A4 A5 A6 A7 SCK MOSI MISO TX RX"
    " BUTTON BUTTON_A BUTTON_B SWITCH NEOPIXEL NEOPIXEL_POWER"
).split()


class Wiring:
    def __init__(self, clock: "Clock", board: "type[Board]") -> None:
        self.changes = 0  # of any wire
        self.outputs: list[Wire] = []  # those that firmware has driven, in that order
        self._clock = clock
        self._board = board
        self._aliases = {name: pin for name, pin in board.names if pin in board.pins}
        self._wires: dict[str, Wire] = {}
        self._watchers: list[Callable[[Wire], object]] = []
        for pin in set(board.pulled_up) & set(board.pins):
            self.wire(pin).pull(board, 1)

    def wire(self, pin: "int | str") -> Wire:
        """For whoever wires the bench, and may make up new names."""
        if isinstance(pin, bool) or not isinstance(pin, (int, str)) or pin == "":
            raise TypeError(f"a pin is a number or a name, not {pin!r}")
        number = self._number(pin, tuple(Board.prefixes) + tuple(self._board.prefixes))
        if number is not None and number not in self._board.pins:
            raise ValueError(f"pins are numbered {spans(self._board.pins)}, not {number}")
        name = str(pin) if number is None else self._name_of(number)
        if name not in self._wires:
            wire = self._wires[name] = Wire(self._clock, name)
            wire.history.watch(self._count_change)
            for watcher in self._watchers:
                watcher(wire)
        return self._wires[name]

    def existing(self, pin: object) -> "Wire | None":
        """For firmware, which has only its board's pins."""
        if isinstance(pin, bool) or not isinstance(pin, (int, str)):
            return None
        known = self._number(pin, self._board.prefixes) in self._board.pins or pin in self._names()
        return self.wire(pin) if known else None

    def knows(self, name: str) -> bool:
        return self._number(name, Board.prefixes) is not None or name in self._names()

    def number(self, wire: Wire) -> "int | None":
        return self._number(wire.name, ("D", self._board.prefixes[0]))

    def label(self, wire: Wire) -> str:
        """What the board calls it, as in "GP25 (LED)"."""
        number = self.number(wire)
        if number is None:
            return wire.name
        aliases = [f" ({name})" for name, pin in self._board.names if pin == number]
        return self._board.prefixes[0] + str(number) + "".join(aliases[:1])

    def all_names(self) -> "list[str]":
        board = self._board
        return [f"{prefix}{pin}" for prefix in board.prefixes for pin in board.pins] + self._names()

    def no_such_pin(self, pin: object) -> str:
        board = self._board
        forms = " or ".join(prefix + "n" for prefix in board.prefixes[:2])
        has = [f"{spans(board.pins)} (also as {forms})"] + self._names()
        text = f"unknown pin {pin!r}: the {board.name} has {', '.join(has)}"
        if isinstance(pin, str) and not board.runtime:
            text += f". A bench file or a test adds a name with bench.wire({pin!r})"
        elif isinstance(pin, str) and Wiring(self._clock, Board).existing(pin):
            text += f". The bench without --board has {pin}"
        return text

    def note_output(self, wire: Wire) -> None:
        if wire not in self.outputs:
            self.outputs.append(wire)

    def for_each_wire(self, watcher: "Callable[[Wire], object]") -> None:
        """Those that exist, and those to come."""
        self._watchers.append(watcher)
        for wire in list(self._wires.values()):
            watcher(wire)

    def _name_of(self, number: int) -> str:
        """A name that leads back to this pin: on a Feather, "D5" is pin 7."""
        names = (f"D{number}", f"{self._board.prefixes[0]}{number}", str(number))
        return next(name for name in names if self._aliases.get(name, number) == number)

    def _names(self) -> "list[str]":
        if self._board.runtime:
            return sorted(self._aliases)
        made_up = [name for name in self._wires if self._number(name, ("D",)) is None]
        return sorted(set(_COMMON_NAMES + made_up))

    def _number(self, pin: "int | str", prefixes: "Sequence[str]") -> "int | None":
        if isinstance(pin, int):
            return pin
        for prefix in tuple(prefixes) + ("",):
            if pin.startswith(prefix) and pin[len(prefix) :].isdigit():
                return self._aliases.get(pin, int(pin[len(prefix) :]))
        return self._aliases.get(pin)

    def _count_change(self, _signal: object) -> None:
        self.changes += 1


def spans(numbers: "Sequence[int]") -> str:
    """As in "0 to 19, 21, 25 to 27"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs) or "none"
