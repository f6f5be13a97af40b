"""A channel's power stage: regulation, soft start, the fault detectors, hiccup and latch-off."""

from sim.clock import to_ns
from sim.lt3966._datasheet import (
    FB_HYSTERESIS,
    FB_OPEN,
    FB_OVERVOLTAGE,
    FB_REGULATION,
    FB_SHORT,
    OC,
    OPEN,
    OUTPUT_LIMIT,
    OVFB,
    SENSE_OPEN,
    SENSE_OVERCURRENT,
    SHORT,
    SOFT_START_SECONDS,
    SOFT_START_SHARE,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.clock import Clock, Timer
    from sim.light import LEDString

OFF, SOFT_START, RUNNING, COOLDOWN, LATCHED_OFF = range(5)

_SOFT_START_NS = to_ns(SOFT_START_SECONDS)


class Converter:
    """Works out the outputs from the inputs in `solve`. It calls `changed` when a wait ends."""

    def __init__(
        self, clock: "Clock", string: "LEDString", sense_ohms: float, changed: "Callable[[], None]"
    ) -> None:
        self.string = string
        self.sense_ohms = sense_ohms
        self.state = OFF
        self.tripped = 0  # the faults that stopped it, until the host clears them

        # Inputs.
        self.setpoint = 0.0  # amperes
        self.pulsing = False  # whether the dimming signal is ever high
        self.latch_off = False
        self.cooldown_ns = 0
        self.supply = 0.0
        self.feedback_share = 1.0
        self.forced_current: float | None = None
        self.forced_voltage: float | None = None

        # Outputs, as they are while the dimming signal is high.
        self.connected = False  # whether the PMOS conducts
        self.current = 0.0
        self.voltage = 0.0
        self.feedback = 0.0
        self.faults = 0

        self._clock = clock
        self._changed = changed
        self._timer: Timer | None = None
        self._stopped_by = 0

    def switch(self, state: int) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        self.state = state
        if state in (SOFT_START, COOLDOWN):
            wait = _SOFT_START_NS if state == SOFT_START else self.cooldown_ns
            self._timer = self._clock.call_at_ns(self._clock.ns + wait, self._wait_over)

    def solve(self) -> None:
        if self.state == LATCHED_OFF and not (self.latch_off and self.tripped):
            self.switch(SOFT_START)
        overvoltage = self._overvoltage()
        faults = 0
        self.connected = self.pulsing and not overvoltage and self.state in (SOFT_START, RUNNING)
        if self.connected:
            faults = self._regulate()
            if faults & (OC | SHORT):
                self.tripped = self._stopped_by = faults & (OC | SHORT)
                self.connected = False
                self.switch(COOLDOWN)
        elif self.state >= COOLDOWN:
            # Assumed: the fault that stopped the channel shows for as long as its cause lasts.
            faults = self._regulate() & self._stopped_by
        if not self.connected:
            self.current = 0.0
            # Assumed: the output of an idle boost rests at the supply, or at the string's knee.
            self._set_voltage(min(self.supply, self.string.voltage(0)))
        self.faults = faults | overvoltage

    def _overvoltage(self) -> int:
        if self.forced_voltage is None:
            return 0
        threshold = FB_OVERVOLTAGE - (FB_HYSTERESIS if self.faults & OVFB else 0)
        return OVFB if self.forced_voltage * self.feedback_share > threshold else 0

    def _regulate(self) -> int:
        """Find the operating point with the string connected, and return the faults it shows."""
        string = self.string
        current = self.setpoint * (SOFT_START_SHARE if self.state == SOFT_START else 1)
        voltage = string.voltage(current)
        limit = min(FB_REGULATION / self.feedback_share, OUTPUT_LIMIT)
        if string.is_open:
            current, voltage = 0.0, limit
        elif voltage > limit:  # the voltage loop takes over
            knee = string.voltage(0)
            current = current * (limit - knee) / (voltage - knee) if limit > knee else 0.0
            voltage = limit
        if self.forced_current is not None:
            current = self.forced_current
        self.current = current
        self._set_voltage(voltage)

        sense = current * self.sense_ohms
        faults = OC if sense > SENSE_OVERCURRENT else 0
        if self.feedback < FB_SHORT and self.state != SOFT_START:
            faults |= SHORT
        if self.feedback > FB_OPEN and sense < SENSE_OPEN:
            faults |= OPEN
        return faults

    def _set_voltage(self, voltage: float) -> None:
        self.voltage = voltage if self.forced_voltage is None else self.forced_voltage
        self.feedback = self.voltage * self.feedback_share

    def _wait_over(self) -> None:
        self._timer = None
        # `solve` leaves LATCHED_OFF at once unless LATOFF holds the channel there.
        self.state = RUNNING if self.state == SOFT_START else LATCHED_OFF
        self._changed()
