"""MicroPython's `micropython`. Hints to the compiler and the heap mean nothing on CPython."""

from collections.abc import Callable
from typing import Any, TypeVar

from sim._mcu.missing import attributes_of as _attributes_of
from sim._mcu.processor import running as _running

_Value = TypeVar("_Value")


def const(value: _Value) -> _Value:
    return value


def native(function: Any = None, *, optional: bool = False) -> Any:
    return native if function is None else function


viper = native


def schedule(function: Callable[[Any], object], argument: object) -> None:
    _running().schedule(function, argument)


def alloc_emergency_exception_buf(size: int) -> None:
    """CPython can always make an exception."""


def kbd_intr(character: int) -> None:
    """Ctrl-C stays what it is."""


__getattr__ = _attributes_of("micropython")
