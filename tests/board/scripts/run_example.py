"""Checks one example on MicroPython: run_example.py EXAMPLES NAME TICKS"""

import sys

from example_checks import check_for

from sim.bench import Bench
from sim.firmware import TimeUp, install

folder, name, ticks = sys.argv[1:]
bench = Bench()


def run(seconds):
    lines = []
    scope = {
        "__name__": "__main__",
        "print": lambda *words: lines.append(" ".join(map(str, words))),
    }
    for chip in bench.chips:
        for light in getattr(chip, "channels", None) or [chip.light]:
            light.history.limit = 5000
    install(bench, seconds=seconds, ticks_ms=int(ticks))
    with open(folder + "/" + name) as source:
        try:
            exec(source.read(), scope)
            bench.clock.sleep(0.05)  # the last duty loads when its cycle ends
        except TimeUp:
            pass
    return lines


check_for(name)(bench, run)
assert not bench.misuse, bench.misuse
print("passed")
