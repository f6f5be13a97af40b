"""The command's last words about a run, on whichever interpreter it was."""

from sim._report.advice import advice
from sim.bench import state_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim._report.summary import Summary
    from sim.bench import Bench


def closing_lines(bench: "Bench", summary: "Summary", status: int, ending: str) -> "list[str]":
    """`ending` is as in "stopped after 2.000 simulated s"."""
    hints = summary.hints()
    if ending.startswith("failed"):  # whose advice came with its traceback
        hints = [hint for hint in hints if hint not in advice(bench)]
    elif status and ending.startswith("ended"):  # the program has caught its own trouble
        hints = hints or advice(bench)
    if bench.board.runtime == "circuitpython" and ending.startswith("ended"):
        if any(wire.duty for wire in state_of(bench).wiring.outputs):
            hints.append("CircuitPython releases the pins when a script ends, but here they stay")
    table = [f"  {line}" for line in summary.lines()]
    return [f"sim: {ending}"] + table + [f"sim: {hint}" for hint in hints]
