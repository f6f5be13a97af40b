"""CircuitPython's `touchio`. A finger is on the pad while the bench presses its pin."""

from __future__ import annotations

from sim.host._platforms.circuitpython._part import Part as _Part

_UNTOUCHED, _TOUCHED = 1000, 3000  # assumed: they depend on the pad


class TouchIn(_Part):
    def __init__(self, pin: object, pull: object = None) -> None:
        super().__init__(pin)
        self.threshold = _UNTOUCHED + 100

    @property
    def raw_value(self) -> int:
        self._use()
        return (
            _TOUCHED
            if self._processor.bench_state.inputs.is_pressed(self._wires[0])
            else _UNTOUCHED
        )

    @property
    def value(self) -> bool:
        return self.raw_value > self.threshold
