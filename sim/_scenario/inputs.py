"""What each kind of `--input` does to the pins."""

from sim.bench import Bench, state_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def schedule_input(bench: Bench, change: "dict[str, Any]") -> None:
    """`change` has a kind, pins, and an amount for each word such as "at" or "to"."""
    kind, pins, wiring = change["kind"], change["pins"], state_of(bench).wiring
    for pin in pins:
        if not pin.isdigit() and pin != "CORE_TEMP" and not wiring.knows(pin):
            raise ValueError(wiring.no_such_pin(pin))
    at, level = change.get("at"), int(change.get("to", 0))
    if kind == "press":
        seconds, bounce = change.get("for", 0.1), change.get("bounce", 0)
        bench.press(pins[0], at, seconds, bounce=bounce, level=level)
    elif kind == "turn":
        bench.turn(pins[0], pins[1], int(change["by"]), at, change.get("for"))
    elif kind == "set":
        bench.set_voltage(pins[0], change["to"], at, change.get("for", 0))
    else:
        bench.wire(pins[0]).pull("resistor", level)
