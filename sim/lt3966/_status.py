"""The STAT registers and the ALERT pin."""

from sim.lt3966._datasheet import OC, OPEN, OVFB, SHORT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.wire import Wire

FAULT_NAMES = ((OC, "overcurrent"), (SHORT, "short"), (OPEN, "open"), (OVFB, "overvoltage"))


class Status:
    """The faults of the whole chip, each kept as four bits a channel with CH1's lowest."""

    def __init__(self, alert: "Wire", standalone: bool) -> None:
        self._alert = alert
        self._standalone = standalone
        self._pulling = False
        self.reset()

    @property
    def responding(self) -> bool:
        """Whether to join an alert response. Assumed: a standalone chip does not."""
        return self._pulling and not self._standalone

    def reset(self) -> None:
        self._present = self._enabled = self._latched = 0
        self._answered = 0  # latched when an alert response was won, and not cleared since

    def read(self, index: int) -> int:
        shift = 4 * index
        return (self._enabled >> shift & 15) << 4 | (self._latched | self._present) >> shift & 15

    def write(self, index: int, enabled: int, keep: int, force: int) -> None:
        shift = 4 * index
        others = ~(15 << shift)
        self._enabled = self._enabled & others | enabled << shift
        self._latched = self._latched & (others | (keep & enabled) << shift) | force << shift
        self._answered &= self._latched

    def detect(self, index: int, faults: int) -> None:
        """Take the state of a channel's detectors. Assumed: a lasting fault latches again."""
        shift = 4 * index
        self._present = self._present & ~(15 << shift) | faults << shift
        if not self._standalone:
            self._latched |= faults << shift & self._enabled

    def answered(self) -> None:
        self._answered = self._latched
        self.drive_alert()

    def drive_alert(self) -> None:
        # After an alert response, no fault pulls ALERT until those it announced are cleared.
        pulling = bool(self._present if self._standalone else self._latched and not self._answered)
        if pulling != self._pulling:
            self._pulling = pulling
            self._alert.drive(self, 0 if pulling else None)
