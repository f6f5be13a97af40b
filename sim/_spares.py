"""The default bench's backlight chips, on pins that a program may want for something else."""

from sim.backlight import PT4112Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.backlight import BacklightModel
    from sim.chip import Chip
    from sim.wire import Wire


class Spares:
    """Such a chip is a spare until something shows that it is meant.

    A spare works like any other chip, but gives way on its pins, and is left out of reports.
    """

    def __init__(self) -> None:
        self._chips: list[BacklightModel] = []
        self._pwm_wires: set[Wire] = set()  # those that firmware has made a PWM output on

    def add(self, chip: "BacklightModel") -> None:
        self._chips.append(chip)
        self._give_way(chip, True)
        chip.enable.watch(lambda: self._look_at_pins(chip))
        chip.events.watch(lambda event: self.mean(chip) if event.kind == "fault" else None)

    def mean(self, chip: "Chip") -> None:
        for spare in self._chips:
            if spare is chip:
                self._chips.remove(spare)
                self._give_way(spare, False)
                return

    def mean_part(self, part_number: str) -> None:
        for chip in list(self._chips):
            if chip.name.lower() == part_number:
                self.mean(chip)

    def note_pwm(self, wire: "Wire") -> None:
        self._pwm_wires.add(wire)
        for chip in list(self._chips):
            self._look_at_pins(chip)

    def unmeant(self, knows_the_bench: bool) -> "list[BacklightModel]":
        """From a program that knows the default bench, a PWM output is sign enough."""
        return [chip for chip in self._chips if not (knows_the_bench and self._is_dimmed(chip))]

    def _is_dimmed(self, chip: "BacklightModel") -> bool:
        return chip.pwm in self._pwm_wires and chip.enable not in self._pwm_wires

    def _look_at_pins(self, chip: "BacklightModel") -> None:
        if self._is_dimmed(chip) and chip.enable.is_driven():
            self.mean(chip)

    def _give_way(self, chip: "BacklightModel", gives_way: bool) -> None:
        if isinstance(chip, PT4112Model):  # the one chip that holds a pin while it is idle
            chip.fault.weaken(chip if gives_way else None)
