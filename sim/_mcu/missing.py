"""What firmware is told when it asks for something that is not there."""

from sim._mcu.processor import Processor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def not_simulated(name: str) -> str:
    return (
        f"{name} is not simulated. Supply a stand-in, such as unittest.mock's, in a test or a "
        f'--bench file: bench.add_stand_in("{name}", MagicMock())'
    )


def attributes_of(module: str) -> "Callable[[str], object]":
    """A `__getattr__` for a simulated module."""

    def missing(name: str) -> object:
        raise AttributeError(not_simulated(f"{module}.{name}"))

    return missing


def require(name: str, advice: str = "") -> None:
    """Refuse what only other boards have."""
    processor = Processor.current
    if processor and name in processor.board.lacks:
        raise AttributeError(
            f"the {processor.board.name} has no {name}" + (advice and ". " + advice)
        )


def on_some_boards(name: str, method: "Any") -> "Any":
    """A method that `hasattr` does not find either, on a board that lacks it."""

    def bind(self: object) -> object:
        require(name)
        return lambda *arguments, **keywords: method(self, *arguments, **keywords)

    return property(bind)
