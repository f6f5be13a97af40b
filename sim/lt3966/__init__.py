"""A simulated LT3966, written from its datasheet.

`_model` wires the parts together. A frame goes from `_port` through `_registers` to the part that
holds the register: `_watchdog`, `_status`, `_adc`, or a channel's `_circuit`, which steers its
`_dimmer` and `_converter`. `_channel` is what a test sees of those three.
"""

from sim.lt3966._channel import Channel
from sim.lt3966._describe import describe
from sim.lt3966._model import LT3966Model

__all__ = ["Channel", "LT3966Model", "describe"]
