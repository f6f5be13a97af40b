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


def build(folder: Path, compiler: str | None) -> None:
    """Makes lib/, and basic/lib/ with the one-file driver. Without a compiler they hold source."""
    how = ["--mpy-cross", compiler] if compiler else ["--circuitpython"]
    for where in (["--out", folder], ["--basic", "--out", folder / "basic"]):
        subprocess.run([ROOT / "mpy_build.sh", *how, *where], check=True, stdout=subprocess.DEVNULL)
    sources = {module.replace(".", "/"): find_spec(module).origin for module in _PEER_MODULES}
    sources["lt3966/basic"] = ROOT / "lt3966" / "basic.py"  # to time both drivers in one run
    for name, source in sources.items():
        built = folder / "lib" / f"{name}.mpy"
        built.parent.mkdir(exist_ok=True)
        if compiler:
            subprocess.run([compiler, "-s", f"{name}.py", "-o", built, source], check=True)
        else:
            shutil.copy(source, built.with_suffix(".py"))


def search_path(basic: bool) -> str:
    """Relative, because each module keeps its own file's name on the heap."""
    return "basic/lib:lib" if basic else "lib"


class Bundle:
    def __init__(self, folder: Path, micropython: str, compiler: str) -> None:
        self._folder = folder
        self._micropython = micropython
        build(folder, compiler)

    def run(self, *arguments: object, basic: bool = False) -> str:
        environment = {**os.environ, "MICROPYPATH": search_path(basic)}
        command = [self._micropython, *map(str, arguments)]
        return subprocess.check_output(command, cwd=self._folder, env=environment, text=True)
