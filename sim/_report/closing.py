"""The command's last words about a run, on whichever interpreter it was."""

from sim._report.advice import advice, silent_addresses

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim._report.summary import Summary
    from sim.bench import Bench


def closing_lines(bench: "Bench", summary: "Summary", status: int, ending: str) -> "list[str]":
    """`ending` is as in "stopped after 2.000 simulated s"."""
    hints: list[str] = []
    if status and ending.startswith("ended"):  # the program has caught its own trouble
        hints = advice(bench)
    elif ending.startswith("stopped"):  # it may have been trying again all along
        hints = silent_addresses(bench, after_scan=False)
    table = [f"  {line}" for line in summary.lines()]
    return [f"sim: {ending}"] + table + [f"sim: {hint}" for hint in hints]
