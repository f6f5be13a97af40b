"""Models of the backlight drivers that have no bus, only enable, PWM and fault pins."""

from sim.backlight._ht7945 import HT7945Model
from sim.backlight._isl97672b import ISL97672BModel
from sim.backlight._model import BacklightModel
from sim.backlight._pt4112 import PT4112Model
from sim.backlight._pt16972 import PT16972Model

__all__ = ["BacklightModel", "HT7945Model", "ISL97672BModel", "PT4112Model", "PT16972Model"]
