"""The command's last words about a run, on whichever interpreter it was."""

from sim._report.advice import advice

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
    table = [f"  {line}" for line in summary.lines()]
    return [f"sim: {ending}"] + table + [f"sim: {hint}" for hint in hints]
