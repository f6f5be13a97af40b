"""A digital net between the host's pins and a chip's."""

from collections import namedtuple

from sim.history import History, in_force

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock
    from sim.pins._machine import SharedPad

# `duty` is the share of the time spent high, or None while floating. A steady level has a
# `frequency` of 0.
Signal = namedtuple("Signal", ("time", "duty", "frequency"))


class Wire:
    """A net that any number of owners drive or pull.

    PWM is kept as a duty and a frequency, not as edges, so it costs nothing while it runs.
    Between owners that disagree, the lower one wins, as on an open-drain line.
    """

    def __init__(self, clock: "Clock", name: str) -> None:
        self.clock = clock
        self.name = name
        self.duty: float | None = None
        self.frequency: float = 0
        self.history = History()
        self.history.append(Signal(clock.now, None, 0))
        self.machine_pad: SharedPad | None = None  # what every machine.Pin on this wire shares
        self._first_used = clock.now
        self._drives: dict[object, tuple[float, float]] = {}
        self._pulls: dict[object, tuple[float, float]] = {}
        self._weak_owner: object = None
        self._weak_drives: dict[object, tuple[float, float]] = {}

    @property
    def level(self) -> "int | None":
        """1 or 0 at this instant, or None while floating."""
        if self.duty is None:
            return None
        if self.frequency:
            return int(self.clock.now * self.frequency % 1 < self.duty)
        return int(self.duty)

    def at(self, seconds: float) -> Signal:
        """The signal that was in force at a time. `ValueError` if `history` has dropped it."""
        if 0 <= seconds < self._first_used:  # a bench makes each wire when it is first named
            return Signal(0.0, None, 0)
        return Signal(*in_force(self.history, seconds, self.name))

    def drive(self, owner: object, duty: "float | None", frequency: float = 0) -> None:
        """Drive a level (0 or 1) or a PWM signal; None lets go."""
        weak = owner is not None and owner is self._weak_owner
        self._set(self._weak_drives if weak else self._drives, owner, duty, frequency)

    def is_driven(self, but_for: object = None) -> bool:
        return any(owner is not but_for for owner in self._drives)

    def weaken(self, owner: object) -> None:
        """Let even a resistor override this one owner, or with None, no owner."""
        self._drives.update(self._weak_drives)
        self._weak_owner = owner
        self._weak_drives = {owner: self._drives.pop(owner)} if owner in self._drives else {}
        self._settle()

    def pull(self, owner: object, level: "int | None") -> None:
        """Fit a resistor to 0 or 1, which any driver overrides; None removes it."""
        self._set(self._pulls, owner, level, 0)

    def watch(self, watcher: "Callable[[], object]") -> None:
        """Call `watcher` after every change."""
        self.history.watch(lambda _: watcher())

    def _set(
        self,
        owners: "dict[object, tuple[float, float]]",
        owner: object,
        duty: "float | None",
        frequency: float,
    ) -> None:
        if duty is None:
            owners.pop(owner, None)
        else:
            owners[owner] = (duty, frequency if 0 < duty < 1 else 0)
        self._settle()

    def _settle(self) -> None:
        strongest = self._drives or self._pulls or self._weak_drives
        signal = min(strongest.values()) if strongest else (None, 0)
        if signal != (self.duty, self.frequency):
            self.duty, self.frequency = signal
            self.history.append(Signal(self.clock.now, self.duty, self.frequency))

    def __repr__(self) -> str:
        return f"<Wire {self.name}>"
