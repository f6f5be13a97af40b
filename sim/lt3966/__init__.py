"""A simulated LT3966, written from its datasheet."""

from sim.lt3966._channel import Channel
from sim.lt3966._describe import describe
from sim.lt3966._model import LT3966Model

__all__ = ["Channel", "LT3966Model", "describe"]
