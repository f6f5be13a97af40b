"""What every simulated chip has in common."""

from sim.history import Event, History

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Clock
    from sim.light import Light


class Chip:
    """A named chip with `lights`, and `events` that record its faults, resets and misuse."""

    def __init__(self, clock: "Clock", name: str) -> None:
        self.clock = clock
        self.name = name
        self.lights: list[Light] = []
        self.events = History(1000)
        self.misuse: list[str] = []  # each thing that real hardware would punish, once

    def _record(self, kind: str, text: str) -> None:
        self.events.append(Event(self.clock.now, kind, text))

    def _misused(self, text: str) -> None:
        if text not in self.misuse and len(self.misuse) < self.events.limit:
            self.misuse.append(text)
            self._record("misuse", text)
