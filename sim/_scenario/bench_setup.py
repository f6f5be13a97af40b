"""The bench of a scenario, with its faults and inputs on the clock."""

from sim._errors import InputError
from sim._scenario.faults import schedule_fault
from sim._scenario.inputs import schedule_input
from sim.bench import Bench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def make_bench(scenario: "dict[str, Any]", load: "Callable[[str], dict[str, Any]]") -> Bench:
    """`load` runs a bench file, and gives the names that it has set."""
    path, board = scenario["bench"], scenario["board"]
    if path is None:
        bench = _blaming("--lt3966", Bench.default, scenario["lt3966"], board)
    else:
        bench = load(path).get("bench")
    if not isinstance(bench, Bench):
        raise InputError(f"{path} must set `bench` to a sim.bench.Bench, as in bench = Bench()")
    if board not in (None, bench.board.name):
        raise InputError(f'--board: {path} must say Bench(board="{board}")')
    for part in scenario["backlight"]:
        try:
            getattr(bench, part)  # asking for a default chip is what marks it as meant
        except AttributeError:  # MicroPython's hasattr() is true of a property that raises it
            getattr(bench, f"add_{part}")()
    for chip in scenario["registers"]:
        _blaming(f"--registers {chip['quoted']}", _add_registers, bench, chip)
    if scenario["date"] is not None:
        _blaming("--date", bench.set_date, scenario["date"])
    for fault in scenario["fault"]:
        _blaming(f"--fault {fault['quoted']}", schedule_fault, bench, fault)
    for change in scenario["input"]:
        _blaming(f"--input {change['quoted']}", schedule_input, bench, change)
    return bench


def never_reached(scenario: "dict[str, Any]", bench: Bench) -> "list[str]":
    """A line for each fault or input that is still to come."""
    return [
        f"sim: the run was over before the {option} {planned['quoted']}"
        for option in ("fault", "input")
        for planned in scenario[option]
        if planned.get("at", 0) > bench.clock.now
    ]


def _blaming(option: str, function: "Callable[..., Any]", *arguments: object) -> "Any":
    try:
        return function(*arguments)
    except ValueError as error:
        raise InputError(f"{option}: {error}")


def _add_registers(bench: Bench, chip: "dict[str, Any]") -> None:
    bench.add_registers(chip["address"], dict(chip["values"]), width=chip["width"])
