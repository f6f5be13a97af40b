"""A Python file that describes the wiring."""

from __future__ import annotations

from sim.bench import Bench
from sim.host._source import InputError, compile_file, folder_of, importable_beside
from sim.host._tracebacks import place


def load_bench(path: str) -> Bench:
    names: dict[str, object] = {"__name__": "__bench__", "__file__": path}
    try:
        code = compile_file(path)
        with importable_beside(folder_of(path)):
            exec(code, names)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{place(error)}{type(error).__name__}: {cause}") from None
    bench = names.get("bench")
    if not isinstance(bench, Bench):
        raise InputError(f"{path} must set `bench` to a sim.bench.Bench, as in bench = Bench()")
    return bench
