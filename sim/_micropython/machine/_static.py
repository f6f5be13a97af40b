"""A port has one static object for each pin or peripheral, and its constructor hands that out."""

from sim._mcu.processor import running

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Objects:
    def __init__(self) -> None:
        self.by_part: dict[tuple[type, object], object] = {}


def static_object(cls: type, part: object = None) -> "Any":
    """For `__new__`. Python then calls `__init__` on it again, as a port applies the arguments."""
    objects = running().volatile.get(_Objects).by_part
    if (cls, part) not in objects:
        objects[cls, part] = object.__new__(cls)
    return objects[cls, part]
