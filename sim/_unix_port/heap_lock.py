"""Locks the heap against a `hard=True` handler, as a board does, but not against the simulator.

On a board `pin.toggle()` is C and allocates nothing. Here it is Python and allocates plenty, so
each call from firmware into a simulated module goes through a gate that unlocks the heap.
"""

import sys

from sim._unix_port.board import MODULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

_micropython: "Any" = sys.implementation.name == "micropython" and __import__("micropython")

_ABSENT = object()
_SMALL_INT = 1 << 30  # on a 32-bit board
_HEAP_TYPES = (bytes, float, list, tuple)
_CALLED_BY_SYNTAX = ("__call__", "__enter__", "__exit__", "__getitem__", "__setitem__")

# Calling a gate must itself not allocate. That rules out *args, **keywords and a closure, so each
# gate is compiled with the names of the keywords that its function takes.
_GATE = """
def gate_for(function):
    def gate(_0=ABSENT, _1=ABSENT, _2=ABSENT, _3=ABSENT, _4=ABSENT, _5=ABSENT, _6=ABSENT,
             *, _function=function, %s):
        _depth = unlock()
        _result = call(_depth, _function, (_0, _1, _2, _3, _4, _5, _6), {%s})
        if _depth and is_on_the_heap(_result):
            bytearray(1)  # fails, as making that result does on a board
        return _result
    return gate
"""
_gate_makers: "dict[tuple[str, ...], Callable[[Any], Any]]" = {}


def call_locked(handler: "Callable[[Any], object]", argument: object) -> None:
    _micropython.heap_lock()
    try:
        handler(argument)
    finally:
        unlock()


def unlock() -> int:
    """Return how many times the heap was locked."""
    _micropython.heap_lock()
    depth: int = _micropython.heap_unlock()  # there is no other way to ask
    for _ in range(depth):
        _micropython.heap_unlock()
    return depth


def add_gates(keywords: "dict[str, list[str]]") -> None:
    """`keywords` is by the function's name. MicroPython cannot look them up, but CPython can."""
    for owner, name, member in list(entry_points()):
        if isinstance(member, property):
            _gate_property(owner, name, member)
        else:
            setattr(owner, name, gated(member, keywords.get(name, ())))


def entry_points() -> "Iterator[tuple[Any, str, Any]]":
    """The functions, methods and properties that firmware can reach: owner, name and itself."""
    owners = list(set(MODULES.values()))
    inner = [sys.modules[name] for name in sys.modules if name.startswith("sim._micropython.")]
    for module in inner:
        for _, member in _public(module):
            if isinstance(member, type):
                if module in owners or member.__module__ == module.__name__:
                    _add_class(owners, member)
    for owner in owners:
        for name, member in _public(owner):
            if type(member).__name__ in ("function", "closure", "property"):
                yield owner, name, member


def gated(function: "Callable[..., Any]", keywords: "Sequence[str]" = ()) -> "Any":
    names = tuple(keywords)
    if names not in _gate_makers:
        parameters = "".join(f"{name}=ABSENT, " for name in names)
        entries = "".join(f"'{name}': {name}, " for name in names)
        scope: dict[str, Any] = {"ABSENT": _ABSENT, "unlock": unlock, "call": _call}
        scope["is_on_the_heap"] = _is_on_the_heap
        exec(compile(_GATE % (parameters, entries), __file__, "exec"), scope)
        _gate_makers[names] = scope["gate_for"]
    return _gate_makers[names](function)


def _call(
    depth: int, function: "Any", arguments: "Sequence[object]", keywords: "dict[str, object]"
) -> object:
    try:
        return function(
            *[argument for argument in arguments if argument is not _ABSENT],
            **{name: value for name, value in keywords.items() if value is not _ABSENT},
        )
    finally:
        for _ in range(depth):
            _micropython.heap_lock()


def _is_on_the_heap(result: object) -> bool:
    if isinstance(result, int):
        return not -_SMALL_INT <= result < _SMALL_INT
    return isinstance(result, _HEAP_TYPES)


def _gate_property(owner: type, name: str, original: property) -> None:
    """Such a property gives a method, on the boards that have it."""
    hidden = "_ungated_" + name

    def get(self: object) -> object:
        found = getattr(self, hidden)
        return gated(found) if callable(found) else found

    setattr(owner, hidden, original)
    setattr(owner, name, property(gated(get), lambda self, value: setattr(self, hidden, value)))


def _add_class(owners: "list[Any]", cls: type) -> None:
    if cls not in owners and getattr(cls, "__module__", "").startswith("sim."):
        owners.append(cls)
        for base in cls.__bases__:
            _add_class(owners, base)


def _public(owner: object) -> "list[tuple[str, Any]]":
    members = owner.__dict__.items()
    return [pair for pair in members if pair[0][0] != "_" or pair[0] in _CALLED_BY_SYNTAX]
