"""Checks of uncommon arguments. Apart from `_explain`, so that a fade can afford it in advance."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def bad_number(name: str, value: object, kind: type, lowest: float, highest: float) -> Exception:
    what = "an int" if kind is int else "a number"
    message = "%s must be %s from %s to %s, not %r" % (name, what, lowest, highest, value)
    return ValueError(message) if type(value) in (int, kind) else TypeError(message)


def as_duty(value: "Any", name: str = "duty_cycle") -> int:
    """Return a whole number of another type, such as NumPy's, and raise for anything else."""
    if not isinstance(value, bool) and (isinstance(value, int) or hasattr(value, "__index__")):
        value = int(value)
        if 0 <= value <= 0xFFFF:
            return int(value)
    error = bad_number(name, value, int, 0, 0xFFFF)
    if isinstance(value, float) and name == "duty_cycle":
        raise TypeError(str(error) + "; for a fraction, use brightness or int(65535 * fraction)")
    raise error


def as_number(name: str, value: "Any", highest: float) -> float:
    """Return a number from 0 to `highest`, and raise for anything else."""
    if type(value) is not bool and (isinstance(value, (int, float)) or hasattr(value, "__float__")):
        if 0 <= value <= highest:
            return float(value)
        value = value if type(value) is int else float(value)
    raise bad_number(name, value, float, 0, highest)


def as_limit(value: "Any") -> float:
    limit = as_number("limit, in lights fully on,", value, 1000)
    if not limit:
        raise ValueError("a limit of 0 would allow no light; for no limit, pass None")
    return limit


def not_a_flag(name: str, value: object) -> Exception:
    return TypeError("%s must be True or False, not %r" % (name, value))


def not_a_function(idle: object) -> Exception:
    return TypeError("idle must be a function, such as led.service without (), not %r" % (idle,))


def as_shares(mix: "Any", count: int) -> "tuple[float, ...]":
    wanted = "mix must be %d numbers from 0 to 1, one for each light, not %r"
    try:
        shares = tuple(mix)
    except TypeError:
        raise TypeError(wanted % (count, mix))
    if len(shares) != count:
        raise ValueError(wanted % (count, shares))
    return tuple([as_number("each share of a mix", share, 1) for share in shares])
