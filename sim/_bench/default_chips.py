"""The default bench's backlight chips, on pins that a program may want for something else."""

import sys

from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim.backlight import BacklightModel
    from sim.chip import Chip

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
    for row, roles, pins in BACKLIGHTS:
        if row is model:
            return list(zip(roles, pins))
    raise LookupError(f"{model.__name__} needs a row in {__name__}.BACKLIGHTS")


class DefaultChips:
    """Such a chip is a spare until its driver is imported, or it is asked for or broken.

    A spare works like any other chip, but gives way on its pins, and is left out of reports.
    """

    def __init__(self) -> None:
        self.all: list[BacklightModel] = []
        self.spares: list[BacklightModel] = []

    def add(self, chip: "BacklightModel") -> None:
        self.all.append(chip)
        self.spares.append(chip)
        self._give_way(chip, True)
        chip.events.watch(lambda event: self.mean(chip) if event.kind == "fault" else None)
        if sys.implementation.name != "cpython":  # there, the import hook tells us
            chip.pwm.watch(self.mean_imported)

    def mean(self, chip: "Chip") -> None:
        for spare in self.spares:
            if spare is chip:
                self.spares.remove(spare)
                self._give_way(spare, False)
                return

    def mean_part(self, name: str) -> None:
        for chip in self.all:
            if chip.name.lower() == name:
                self.mean(chip)

    def mean_imported(self) -> None:
        """For MicroPython, whose modules are the firmware's alone."""
        for chip in self.all:
            if "ledctl." + chip.name.lower() in sys.modules:
                self.mean(chip)

    def _give_way(self, chip: "BacklightModel", gives_way: bool) -> None:
        if isinstance(chip, PT4112Model):  # the one chip that holds a pin while it is idle
            chip.fault.weaken(chip if gives_way else None)
