"""Where a simulated module keeps its state, since the module itself outlives every bench."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    _State = TypeVar("_State")


class Memory:
    """One object of each class, made when it is first asked for."""

    def __init__(self) -> None:
        self._objects: dict[object, Any] = {}

    def get(self, kind: "Callable[[], _State]") -> "_State":
        if kind not in self._objects:
            self._objects[kind] = kind()
        state: _State = self._objects[kind]
        return state

    def clear(self) -> None:
        self._objects.clear()
