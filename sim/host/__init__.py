"""The parts of the simulator that need CPython: the script runner and the pytest plugin."""

TYPE_CHECKING = False  # no import: a project may have a typing.py of its own
if TYPE_CHECKING:
    from sim.host._races import at_every_line
    from sim.host._simulate import simulate

__all__ = ["at_every_line", "simulate"]


def __getattr__(name: str) -> object:
    # Every pytest run imports this package for its plugin, and should not pay for the rest.
    if name == "at_every_line":
        from sim.host._races import at_every_line

        return at_every_line
    if name != "simulate":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sim.host._simulate import simulate

    return simulate
