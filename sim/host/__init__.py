"""The parts of the simulator that need CPython: the command, and what the fixtures use."""

TYPE_CHECKING = False  # no import: a project may have a typing.py of its own
if TYPE_CHECKING:
    from sim.host._races import at_every_line
    from sim.host._simulate import simulate

__all__ = ["at_every_line", "simulate"]


def __getattr__(name: str) -> object:
    # The command imports this package before it has put the standard library first on the path.
    if name == "at_every_line":
        from sim.host._races import at_every_line

        return at_every_line
    if name != "simulate":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sim.host._simulate import simulate

    return simulate
