"""What a hand or a sensor does to the pins."""

from sim.clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.clock import Clock
    from sim.wire import Wire

LOGIC_VOLTS = 3.3
_THRESHOLD = LOGIC_VOLTS / 2  # assumed
_CHATTER = (0.15, 0.4, 0.7, 1.0)  # when a contact flips again, as shares of its bounce


class Inputs:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self._ramps: dict[Wire, tuple[float, float, float, float]] = {}  # start, length, from, to
        self._pressed: dict[object, Wire] = {}

    def volts(self, wire: "Wire") -> "float | None":
        """None while the wire floats. A PWM signal counts as its average."""
        if wire not in self._ramps or wire.is_driven(but_for=self):
            return None if wire.duty is None else wire.duty * LOGIC_VOLTS
        return self._applied(wire)

    def is_pressed(self, wire: "Wire") -> bool:
        return wire in self._pressed.values()

    def set_voltage(self, wire: "Wire", volts: float, seconds: float) -> None:
        """Move there in a straight line, from now on."""
        before = self._applied(wire) if wire in self._ramps else 0.0
        self._ramps[wire] = (self._clock.now, seconds, before, volts)
        if seconds and (before > _THRESHOLD) != (volts > _THRESHOLD):
            crossing = seconds * (_THRESHOLD - before) / (volts - before)
            self._clock.call_later(crossing + 1e-6, lambda: self._show_level(wire))
        self._show_level(wire)

    def press(self, wire: "Wire", seconds: float, bounce: float, level: int) -> None:
        contact = object()
        flips = [0.0] + [share * bounce for share in _CHATTER if bounce]
        for count, after in enumerate(flips + [seconds + after for after in flips]):
            self._flip(after, wire, contact, None if count % 2 else level)

    def turn(self, leading: "Wire", lagging: "Wire", steps: int, seconds: float) -> None:
        """In each step the two contacts close to ground and open again, one behind the other."""
        quarter = seconds / (4 * steps)
        for wire, delay in ((leading, 0), (lagging, quarter)):
            contact = object()
            for half in range(2 * steps):
                self._flip(delay + 2 * half * quarter, wire, contact, None if half % 2 else 0)

    def _flip(self, after: float, wire: "Wire", contact: object, level: "int | None") -> None:
        def flip() -> None:
            if level is None:
                del self._pressed[contact]
            else:
                self._pressed[contact] = wire
            wire.drive(contact, level)

        if to_ns(after):
            self._clock.call_later(after, flip)
        else:
            flip()

    def _applied(self, wire: "Wire") -> float:
        start, seconds, before, after = self._ramps[wire]
        elapsed = self._clock.now - start
        return after if elapsed >= seconds else before + (after - before) * elapsed / seconds

    def _show_level(self, wire: "Wire") -> None:
        wire.drive(self, int(self._applied(wire) > _THRESHOLD))
