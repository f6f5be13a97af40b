"""A lib/ folder of .mpy files, with the drivers and their peer, and MicroPython to run it."""

from __future__ import annotations

import os
import shutil
import subprocess
import sysconfig
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parents[1]
_PEER_MODULES = (
    "adafruit_pca9685",
    "adafruit_bus_device.__init__",
    "adafruit_bus_device.i2c_device",
    "adafruit_register.__init__",
    "adafruit_register.i2c_struct",
    "adafruit_register.i2c_struct_array",
)


def find_tool(name: str) -> str | None:
    return shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)


class Bundle:
    def __init__(self, folder: Path, micropython: str, compiler: str) -> None:
        self._folder = folder
        self._micropython = micropython
        self.lib = folder / "lib"
        build = [ROOT / "mpy_build.sh", "--mpy-cross", compiler, "--out", folder]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
        for module in _PEER_MODULES:
            name = module.replace(".", "/")
            built = self.lib / f"{name}.mpy"
            built.parent.mkdir(exist_ok=True)
            source = find_spec(module).origin
            subprocess.run([compiler, "-s", f"{name}.py", "-o", built, source], check=True)

    def run(self, *arguments: object) -> str:
        # A relative path, because each module keeps its own file's name on the heap.
        environment = {**os.environ, "MICROPYPATH": "lib"}
        command = [self._micropython, *map(str, arguments)]
        return subprocess.check_output(command, cwd=self._folder, env=environment, text=True)
