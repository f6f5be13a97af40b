import os
import shutil
import subprocess

import adafruit_bus_device
import pytest

from benchmarks.bundle import ROOT


@pytest.fixture(scope="session")
def compiler(tool):
    return tool("mpy-cross")


@pytest.fixture(scope="session")
def run_micropython(tmp_path_factory, tool):
    """Runs a script with the drivers from `lib` alone, and gives what it printed."""
    command = tool("micropython")
    beside = tmp_path_factory.mktemp("beside")
    shutil.copytree(ROOT / "sim", beside / "sim", ignore=shutil.ignore_patterns("host", "__py*"))
    shutil.copytree(*adafruit_bus_device.__path__, beside / "adafruit_bus_device")
    shutil.copy(ROOT / "benchmarks" / "board" / "idle.py", beside)

    def run(lib, *arguments):
        result = subprocess.run(
            [command, "-X", "heapsize=16M", *map(str, arguments)],
            cwd=beside,
            env={**os.environ, "MICROPYPATH": f"{lib}:{beside}:.frozen"},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


@pytest.fixture(scope="session", params=["source", "mpy"])
def lib(request, tmp_path_factory, tool):
    """The drivers as a board gets them."""
    out = tmp_path_factory.mktemp(request.param)
    how = ["--mpy-cross", tool("mpy-cross")] if request.param == "mpy" else ["--circuitpython"]
    subprocess.run([ROOT / "mpy_build.sh", *how, "--out", out], check=True, capture_output=True)
    return out / "lib"
