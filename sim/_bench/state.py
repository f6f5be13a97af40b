"""Everything on a bench besides its clock, bus and chips."""

from sim._bench.calendar import Calendar
from sim._bench.default_chips import DefaultChips
from sim.chip import Chip
from sim.pins._inputs import Inputs
from sim.pins._wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.boards import Board
    from sim.i2c import I2CBus


class BenchState(Chip):
    """As a chip, it is the board itself, which has resets and misuse of its own."""

    def __init__(self, board: "type[Board]", bus: "I2CBus", chips: "list[Chip]") -> None:
        super().__init__(bus.clock, board.name)
        self.board = board
        self.wiring = Wiring(self.clock, board)
        self.inputs = Inputs(self.clock)
        self.calendar = Calendar(self.clock)
        self.default_chips = DefaultChips()
        self.stand_ins: dict[str, object] = {}
        self.notes: list[str] = []  # for the summary
        self._bus = bus
        self._chips = chips

    def misused(self, text: str) -> None:
        """Only a real board minds."""
        if self.board.runtime:
            self._misused(text)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_reset(self, cause: str) -> None:
        self._record("reset", cause)

    def restart_seconds(self) -> float:
        """Imports take no time here, so a program that works a chip pays for its driver now."""
        lights = [light for chip in self.meant_chips() for light in chip.lights]
        has_driver = len(self._bus.trace) or any(len(light.history) > 1 for light in lights)
        return self.board.boot_seconds + (self.board.driver_seconds if has_driver else 0)

    def meant_chips(self) -> "list[Chip]":
        return [chip for chip in self._chips if chip not in self.default_chips.spares]
