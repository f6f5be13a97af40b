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

_OFF, _SOFT_START, _RUNNING, _COOLDOWN, _LATCHED_OFF = range(5)

_SOFT_START_NS = to_ns(SOFT_START_SECONDS)


class Converter:
    """`solve` works out the operating point, as it is while the dimming signal is high."""

    def __init__(
        self, clock: "Clock", string: "LEDString", sense_ohms: float, divider: "tuple[float, float]"
    ) -> None:
        top, bottom = divider
        self._clock = clock
        self._string = string
        self._sense_ohms = sense_ohms
        self._feedback_share = bottom / (top + bottom)
        self._changed: Callable[[], None] = lambda: None

        self._setpoint = 0.0  # amperes
        self._latch_off = False
        self._cooldown_ns = 0
        self._forced_current: float | None = None
        self._forced_voltage: float | None = None

        self._state = _OFF
        self._timer: Timer | None = None
        self._stopped_by = 0
        self._tripped = 0  # the faults that stopped it, until the host clears them
        self._connected = False  # whether the PMOS conducts
        self._current = self._voltage = 0.0
        self._faults = 0

    @property
    def sense_ohms(self) -> float:
        return self._sense_ohms

    def call_on_change(self, callback: "Callable[[], None]") -> None:
        """`callback` must `solve` again: a wait is over, the string changed, or a test forced."""
        self._changed = callback
        self._string.watch(callback)

    def restart(self, soft_start: bool) -> None:
        self._switch(_SOFT_START if soft_start else _RUNNING)

    def configure(self, on: bool, setpoint: float, latch_off: bool, cooldown_ns: int) -> None:
        self._setpoint, self._latch_off, self._cooldown_ns = setpoint, latch_off, cooldown_ns
        if not on:
            self._switch(_OFF)
        elif self._state == _OFF:
            self._switch(_SOFT_START)

    def clear_faults(self, faults: int) -> None:
        self._tripped &= ~faults

    def force_current(self, amperes: "float | None") -> None:
        self._forced_current = amperes
        self._changed()

    def force_voltage(self, volts: "float | None") -> None:
        self._forced_voltage = volts
        self._changed()

    def is_latched_off(self) -> bool:
        return self._state == _LATCHED_OFF

    def is_retrying(self) -> bool:
        """Whether it is switched on, but has not got back to running."""
        return self._state not in (_OFF, _RUNNING)

    def output(self) -> "tuple[float, float]":
        """The string's current and voltage."""
        return self._current, self._voltage if self._connected else 0.0

    def sense(self) -> float:
        """The voltage across the sense resistor."""
        return self._current * self._sense_ohms

    def feedback(self) -> float:
        """The voltage on FB, without the drop across the sense resistor."""
        return self._voltage * self._feedback_share

    def solve(self, pulsing: bool, supply: float) -> int:
        """Return the faults that show. `pulsing` is whether the dimming signal is ever high."""
        if self._state == _LATCHED_OFF and not (self._latch_off and self._tripped):
            self._switch(_SOFT_START)
        overvoltage = self._overvoltage()
        faults = 0  # assumed: the other detectors need a connected string, and then act at once
        self._connected = pulsing and not overvoltage and self._state in (_SOFT_START, _RUNNING)
        if self._connected:
            faults = self._regulate()
            if faults & (OC | SHORT):
                self._tripped = self._stopped_by = faults & (OC | SHORT)
                self._connected = False
                self._switch(_COOLDOWN)
        elif self._state >= _COOLDOWN:
            # Assumed: the fault that stopped the channel shows for as long as its cause lasts.
            faults = self._regulate() & self._stopped_by
        if not self._connected:
            self._current = 0.0
            # Assumed: the output of an idle boost rests at the supply, or at the string's knee.
            self._set_voltage(min(supply, self._string.voltage(0)))
        self._faults = faults | overvoltage
        return self._faults

    def _switch(self, state: int) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        self._state = state
        if state in (_SOFT_START, _COOLDOWN):
            wait = _SOFT_START_NS if state == _SOFT_START else self._cooldown_ns
            self._timer = self._clock.call_at_ns(self._clock.ns + wait, self._wait_over)

    def _overvoltage(self) -> int:
        if self._forced_voltage is None:
            return 0
        threshold = FB_OVERVOLTAGE - (FB_HYSTERESIS if self._faults & OVFB else 0)
        return OVFB if self._forced_voltage * self._feedback_share > threshold else 0

    def _regulate(self) -> int:
        """Find the operating point with the string connected, and return the faults it shows."""
        string = self._string
        current = self._setpoint * (SOFT_START_SHARE if self._state == _SOFT_START else 1)
        voltage = string.voltage(current)
        limit = min(FB_REGULATION / self._feedback_share, OUTPUT_LIMIT)
        if string.is_open:
            current, voltage = 0.0, limit
        elif voltage > limit:  # the voltage loop takes over
            knee = string.voltage(0)
            current = current * (limit - knee) / (voltage - knee) if limit > knee else 0.0
            voltage = limit
        if self._forced_current is not None:
            current = self._forced_current
        self._current = current
        self._set_voltage(voltage)

        sense, feedback = self.sense(), self.feedback()
        faults = OC if sense > SENSE_OVERCURRENT else 0
        if feedback < FB_SHORT and self._state != _SOFT_START:
            faults |= SHORT
        if feedback > FB_OPEN and sense < SENSE_OPEN:
            faults |= OPEN
        return faults

    def _set_voltage(self, voltage: float) -> None:
        self._voltage = voltage if self._forced_voltage is None else self._forced_voltage

    def _wait_over(self) -> None:
        self._timer = None
        # After a cooldown, `solve` starts again at once unless LATOFF holds the channel off.
        self._state = _RUNNING if self._state == _SOFT_START else _LATCHED_OFF
        self._changed()
