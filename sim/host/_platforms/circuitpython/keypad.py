"""CircuitPython's `keypad`, for keys that each have a pin."""

from __future__ import annotations

from collections.abc import Sequence

from sim._mcu.missing import attributes_of as _attributes_of
from sim._mcu.processor import running as _running
from sim.clock import to_ns as _to_ns
from sim.host._platforms.circuitpython import supervisor as _supervisor
from sim.host._platforms.circuitpython._part import TICKS_PERIOD as _TICKS_PERIOD
from sim.host._platforms.circuitpython._part import Part as _Part

_SHORTEST_INTERVAL = 0.001  # one tick


class Event:
    def __init__(
        self, key_number: int = 0, pressed: bool = True, timestamp: int | None = None
    ) -> None:
        self.key_number = key_number
        self.pressed = pressed
        self.timestamp = _supervisor.ticks_ms() if timestamp is None else timestamp

    @property
    def released(self) -> bool:
        return not self.pressed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and hash(self) == hash(other)

    def __hash__(self) -> int:
        return self.key_number << 1 | bool(self.pressed)

    def __repr__(self) -> str:
        return f"<Event: key_number {self.key_number} {'pressed' if self.pressed else 'released'}>"


class EventQueue:
    def __init__(self, most: int) -> None:
        self.overflowed = False
        self._most = most
        self._events: list[Event] = []

    def get(self) -> Event | None:
        return self._events.pop(0) if self else None

    def get_into(self, event: Event) -> bool:
        first = self.get()
        if first:
            vars(event).update(vars(first))
        return first is not None

    def clear(self) -> None:
        self._events.clear()
        self.overflowed = False

    def __len__(self) -> int:
        _running().poll()
        return len(self._events)

    def _put(self, event: Event) -> None:
        if len(self._events) < self._most:
            self._events.append(event)
        else:
            self.overflowed = True


class Keys(_Part):
    """It looks at the pins every `interval`, though only while a look could find something."""

    def __init__(
        self,
        pins: Sequence[object],
        *,
        value_when_pressed: bool,
        pull: bool = True,
        interval: float = 0.020,
        max_events: int = 64,
        debounce_threshold: int = 1,
    ) -> None:
        if interval < 0 or max_events < 1 or not 1 <= debounce_threshold <= 127:
            raise ValueError("interval must be >= 0, max_events >= 1, debounce_threshold 1-127")
        super().__init__(*pins, pull=int(not value_when_pressed) if pull else None)
        self.key_count = len(pins)
        self.events = EventQueue(max_events)
        self._pressed_level = int(value_when_pressed)
        self._interval_ns = _to_ns(max(interval, _SHORTEST_INTERVAL))
        self._threshold = debounce_threshold
        self._scan_is_due = False
        for wire in self._wires:
            wire.watch(self._schedule_scan)
        self.reset()

    def reset(self) -> None:
        """Take every key to be released, so that those that are held are reported."""
        self._check()
        self._pressed = [False] * self.key_count
        self._doubts = [0] * self.key_count  # scans that have seen a key the other way
        self._scan()

    def _schedule_scan(self) -> None:
        clock = self._processor.clock
        if not (self._scan_is_due or self._deinited):
            self._scan_is_due = True
            clock.call_at_ns(
                clock.ns + self._interval_ns - clock.ns % self._interval_ns, self._scan
            )

    def _scan(self) -> None:
        self._scan_is_due = False
        if self._deinited:
            return
        for key, wire in enumerate(self._wires):
            self._processor.pins.note_read(wire)
            pressed = (wire.level or 0) == self._pressed_level
            self._doubts[key] = max(0, self._doubts[key] + (pressed != self._pressed[key] or -1))
            if self._doubts[key] == self._threshold:
                self._pressed[key], self._doubts[key] = pressed, 0
                self.events._put(
                    Event(key, pressed, self._processor.ticks(1_000_000) % _TICKS_PERIOD)
                )
        if any(self._doubts):
            self._schedule_scan()


__getattr__ = _attributes_of("keypad")
