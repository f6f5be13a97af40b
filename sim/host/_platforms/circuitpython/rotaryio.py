"""CircuitPython's `rotaryio`."""

from __future__ import annotations

from sim.host._platforms.circuitpython._part import Part as _Part

_PHASES = ((1, 1), (0, 1), (0, 0), (1, 0))  # of A and B, counting up


class IncrementalEncoder(_Part):
    def __init__(self, pin_a: object, pin_b: object, divisor: int = 4) -> None:
        super().__init__(pin_a, pin_b, pull=1)
        self.divisor = divisor
        self._position = self._edges = 0
        self._phase = self._read()
        for wire in self._wires:
            wire.watch(self._count)

    @property
    def position(self) -> int:
        self._use()
        return self._position

    @position.setter
    def position(self, position: int) -> None:
        self._use()
        self._position = position

    def _check_pins(self) -> None:
        a, b = (self._processor.pins.number(wire) or 0 for wire in self._wires)
        if self._processor.board.encoder_needs_neighbours and abs(a - b) != 1:
            raise RuntimeError("Pins must be sequential GPIO pins")

    def _read(self) -> int:
        a, b = self._wires
        return _PHASES.index((a.level or 0, b.level or 0))

    def _count(self) -> None:
        before, self._phase = self._phase, self._read()
        self._edges += (0, 1, 0, -1)[(self._phase - before) % 4]
        if abs(self._edges) >= self.divisor:
            self._position += 1 if self._edges > 0 else -1
            self._edges = 0
