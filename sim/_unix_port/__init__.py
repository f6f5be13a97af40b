"""The simulator inside the real MicroPython, on its unix port.

`board` serves `sim.firmware` too. The rest is for `python -m sim run --micropython`, whose other
half is `sim.host._command.on_micropython`; start reading at `command`.
"""
