"""The STAT registers and the ALERT pin."""

from sim.lt3966._datasheet import OC, OPEN, OVFB, SHORT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.wire import Wire

_FAULT_NAMES = ((OC, "overcurrent"), (SHORT, "short"), (OPEN, "open"), (OVFB, "overvoltage"))


class Status:
    """The faults of the whole chip, each kept as four bits a channel with CH1's lowest."""

    def __init__(
        self, alert: "Wire", standalone: bool, record: "Callable[[str, str], None]"
    ) -> None:
        self._alert = alert
        self._standalone = standalone
        self._record = record
        self._pulling = False
        self._held = False
        self.reset()

    def is_responding(self) -> bool:
        """Whether to join an alert response. Assumed: a standalone chip does not."""
        return self._pulling and not self._standalone

    def reset(self) -> None:
        self._present = self._enabled = self._latched = 0
        self._answered = 0  # latched when an alert response was won, and not cleared since
        self._recorded = [0] * 4  # already among the chip's events

    def read(self, index: int) -> int:
        shift = 4 * index
        return (self._enabled >> shift & 15) << 4 | (self._latched | self._present) >> shift & 15

    def write(self, index: int, value: int) -> int:
        """Return the faults that the write clears. Assumed: a 1 in a fault bit does nothing."""
        shift = 4 * index
        others = ~(15 << shift)
        enabled, keep = value >> 4, value & 15
        disabled = (self._enabled >> shift) & ~enabled
        self._enabled = (self._enabled & others) | (enabled << shift)
        self._latched &= others | ((keep & enabled) << shift)
        self._answered &= self._latched
        return (~keep | disabled) & 15

    def detect(self, index: int, faults: int, retrying: bool) -> None:
        """Take the state of a channel's detectors. Assumed: a lasting fault latches again."""
        shift = 4 * index
        self._present = self._present & ~(15 << shift) | faults << shift
        if not self._standalone:
            self._latched |= faults << shift & self._enabled
        new = faults & ~self._recorded[index]
        # One event for a fault, however often the channel retries.
        self._recorded[index] = faults | (self._recorded[index] if retrying else 0)
        if new:
            for fault, name in _FAULT_NAMES:
                if fault & new:
                    self._record("fault", f"CH{index + 1} {name}")

    def answered(self) -> None:
        self._answered = self._latched
        self.drive_alert()

    def hold_alert(self) -> None:
        """Leave ALERT as it is through a change of several steps, so that it never glitches."""
        self._held = True

    def release_alert(self) -> None:
        self._held = False
        self.drive_alert()

    def drive_alert(self) -> None:
        if self._held:
            return
        # After an alert response, no fault pulls ALERT until those it announced are cleared.
        pulling = bool(self._present if self._standalone else self._latched and not self._answered)
        if pulling != self._pulling:
            self._pulling = pulling
            self._alert.drive(self, 0 if pulling else None)
