import platform
import tempfile
from pathlib import Path

from benchmarks import cost, refresh, simulator
from benchmarks.bundle import Bundle, find_tool

print(platform.system(), platform.machine())
micropython, compiler = find_tool("micropython"), find_tool("mpy-cross")
if micropython and compiler:
    with tempfile.TemporaryDirectory() as folder:
        bundle = Bundle(Path(folder), micropython, compiler)
        cost.updates_on_micropython(bundle)
        cost.heap(bundle)
        cost.file_sizes(bundle)
else:
    print("Not measured on MicroPython: the micropython or mpy-cross command is missing.")
cost.updates_on_cpython()
refresh.main()
print()
simulator.main()
