"""Size the parts around each chip from its datasheet's application equations.

Each function takes keyword options in volts, amperes, ohms, hertz, seconds, henries and farads,
sizes whatever they allow, and returns a `Design`. A broken datasheet limit is part of the design;
a value or a circuit that cannot exist is a `ValueError`.
"""

from ._ht7945 import ht7945
from ._isl97672b import isl97672b
from ._lt3966 import lt3966
from ._pt4112 import pt4112
from ._pt16972 import pt16972
from ._records import Design, Part, Result, Violation

__all__ = [
    "Design",
    "Part",
    "Result",
    "Violation",
    "ht7945",
    "isl97672b",
    "lt3966",
    "pt4112",
    "pt16972",
]
