import platform
import tempfile
from pathlib import Path

from benchmarks import cost, simulator
from benchmarks.bundle import Bundle, find_tool

print(platform.system(), platform.machine())
micropython, compiler = find_tool("micropython"), find_tool("mpy-cross")
if micropython and compiler:
    with tempfile.TemporaryDirectory() as folder:
        bundle = Bundle(Path(folder), micropython, compiler)
        cost.updates(bundle)
        cost.heap(bundle)
else:
    print("The drivers were not measured: the micropython or mpy-cross command is missing.")
print()
simulator.main()
