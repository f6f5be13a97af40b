"""What CircuitPython's objects have in common: each holds its pins until `deinit()`."""

from __future__ import annotations

from sim._mcu.processor import running
from sim.host._platforms.circuitpython._pin import wire_of
from sim.pins._circuitpython import Resource
from sim.wire import Wire

TICKS_PERIOD = 1 << 29  # of supervisor.ticks_ms()


class Part(Resource):
    """`pull` is the level of the resistor that it puts on each pin."""

    def __init__(self, *pins: object, pull: int | None = None) -> None:
        self._processor = running()
        self._processor.poll()
        self._wires = [free_wire(pin) for pin in pins]
        if len(set(self._wires)) < len(pins):
            raise ValueError("Pins must be unique")
        self._check_pins()
        for wire in self._wires:
            self._processor.pins.claim(wire, self, lambda: not self._deinited)
            wire.pull(self, pull)

    def deinit(self) -> None:
        super().deinit()
        for wire in self._wires:
            wire.pull(self, None)

    def _check_pins(self) -> None:
        """Refuse pins that cannot do the job."""

    def _use(self) -> None:
        self._check()
        self._processor.poll()


def free_wire(pin: object) -> Wire:
    wire = wire_of(pin)
    running().pins.check_free(wire)
    return wire
