"""The simulated board under demo.py: one LT3966, whose second string breaks."""

from sim.bench import Bench

bench = Bench(board="pico-circuitpython")
chip = bench.add_lt3966(0x5F, alert=4, sense_ohms=0.33, feedback_divider=(250e3, 10e3))
bench.at(1.6, chip.channels[1].string.open)
