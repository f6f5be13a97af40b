"""The default bench's backlight chips, on pins that a program may want for something else."""

from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim.backlight import BacklightModel
    from sim.chip import Chip
    from sim.wire import Wire

# Each chip's default pins. The default bench, `--backlight` and its help all follow this table.
BACKLIGHTS: "Sequence[tuple[type[BacklightModel], Sequence[str], Sequence[int]]]" = (
    (
        PT16972Model,
        ("pwm", "enable", "led_fault", "chip_fault", "three_strings", "power"),
        (5, 6, 7, 8, 9, 18),
    ),
    (PT4112Model, ("pwm", "enable", "fault", "power"), (10, 11, 12, 19)),
    (HT7945Model, ("pwm", "enable", "power"), (13, 14, 20)),
    (ISL97672BModel, ("pwm", "enable", "flag", "power"), (15, 16, 17, 21)),
)


def part_number(model: "type[Chip]") -> str:
    return model.__name__[: -len("Model")]


def default_pins(model: "type[BacklightModel]") -> "list[tuple[str, int]]":
    return next(list(zip(roles, pins)) for row, roles, pins in BACKLIGHTS if row is model)


class DefaultChips:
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

    def mean_part(self, name: str) -> None:
        for chip in list(self._chips):
            if chip.name.lower() == name:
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
