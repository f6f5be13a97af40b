"""The programs of `make heap` run, and its search ends at the right heap."""

from functools import partial

import pytest

from benchmarks import least_heap
from benchmarks.bundle import ROOT, build, search_path


def test_each_program_runs_and_the_basic_driver_is_the_one_weighed(tool, tmp_path):
    build(tmp_path, None)
    run = partial(least_heap.on_unix, tool("micropython"))
    kept = {}
    for title, program, basic in least_heap.PROGRAMS:
        path = f"{search_path(basic)}:{ROOT / 'benchmarks' / 'board'}"
        _, kept[title] = least_heap.attempt(run, tmp_path, path, program, 2_000_000)
    assert kept["Basic LT3966 driver"] < kept["Full LT3966 driver"] / 2


@pytest.mark.parametrize(("needed", "found"), [(30_000, 30_000), (30_001, 30_500)])
def test_the_search_is_not_misled_by_a_lucky_small_heap(tmp_path, needed, found):
    def run(folder, path, arguments):
        size = int(arguments[1].removeprefix("heapsize="))
        return f"{size} 0" if size >= needed or size <= 20_000 else None

    assert least_heap.least(run, tmp_path, "lib", "") == found
