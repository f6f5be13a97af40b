"""Time, garbage, heap and file size, beside the PCA9685 driver."""

from __future__ import annotations

import json
import subprocess
import sys
from statistics import mean, median

from benchmarks.bundle import ROOT, Bundle
from benchmarks.table import show

_SCRIPTS = ROOT / "benchmarks" / "board"
_PEER = "PCA9685"
_ROUNDS = "31"
_PATTERNS = ("ramp", "ramp down", "jumps")
_PROGRAM_NAMES = range(0, 330, 10)

_LT3966 = "from lt3966 import LT3966; led = LT3966(machine_i2c{})"
_PROGRAMS = {
    _PEER: "from adafruit_pca9685 import PCA9685; channel = PCA9685(busio_i2c).channels[0]",
    "LT3966": _LT3966.format(""),
    "LT3966, dimming": _LT3966.format("") + "; led.channels[0].duty_cycle = 1000",
    "LT3966 with `sense_ohms`": _LT3966.format(", sense_ohms=0.33"),
    "LT3966 on `busio.I2C`": "from lt3966 import LT3966; led = LT3966(busio_i2c)",
    "LT3966, batch, faults and `service()`": _LT3966.format("")
    + "; led.batch(); led.channels[0].faults; led.service()",
    "LT3966 and its ADC": _LT3966.format("") + "; led.adc",
    **{
        chip: f"from ledctl.{chip.lower()} import {chip}; light = {chip}(pwm)"
        for chip in ("PT16972", "PT4112", "HT7945", "ISL97672B")
    },
    "PT16972 with enable and fault pins": "from ledctl.pt16972 import PT16972; "
    "light = PT16972(pwm, pin, pin, pin); light.faults",
    "The same with `set_ohms`": "from ledctl.pt16972 import PT16972; "
    "light = PT16972(pwm, pin, pin, pin, set_ohms=900); light.faults",
}


def updates_on_micropython(bundle: Bundle) -> None:
    version = bundle.run("-c", "import sys; print(*sys.implementation.version[:3], sep='.')")
    _show_updates(f"MicroPython {version.strip()}", bundle.run(_SCRIPTS / "updates.py", _ROUNDS))


def updates_on_cpython() -> None:
    report = subprocess.check_output([sys.executable, _SCRIPTS / "updates.py", _ROUNDS], text=True)
    _show_updates(f"CPython {sys.version.split()[0]}", report)


def _ratio(times: list[float], peers: list[float]) -> float:
    """Round by round, because a shared machine's speed drifts."""
    return median(time / peer for time, peer in zip(times, peers))


def _show_updates(interpreter: str, report: str) -> None:
    results = json.loads(report)
    peer = results[_PEER]["us"]
    rows = []
    for name in sorted(results, key=lambda name: (name != _PEER, "machine" not in name, name)):
        result = results[name]
        ratios = [f"{_ratio(result['us'][pattern], peer[pattern]):.2f}" for pattern in _PATTERNS]
        garbage = "" if result["garbage"] is None else f"{result['garbage']:.0f} B"
        rows.append([name, *ratios, garbage, f"{result['frames']:,}"])
    show(
        f"{interpreter}: time per duty update, against the {_PEER}'s {median(peer['ramp']):.1f} µs",
        ["Driver", *map(str.capitalize, _PATTERNS), "Garbage", "Frames in the ramp"],
        rows,
    )


def heap(bundle: Bundle) -> None:
    used = {
        name: [int(bundle.run(_SCRIPTS / "heap.py", names, program)) for names in _PROGRAM_NAMES]
        for name, program in _PROGRAMS.items()
    }
    rows = []
    for name, sizes in used.items():
        ratios = [size / peer for size, peer in zip(sizes, used[_PEER])]
        rows.append(
            [
                name,
                f"{mean(sizes) / 1000:.1f} kB",
                f"{mean(sizes) / mean(used[_PEER]):.2f}",
                f"{ratios[0]:.2f}",
                f"{min(ratios):.2f} to {max(ratios):.2f}",
            ]
        )
    header = ["Program", "Mean", "Ratio", "In a bare program", "Range"]
    show("MicroPython: heap after import from .mpy and attach", header, rows)


def file_sizes(bundle: Bundle) -> None:
    groups = {
        f"{_PEER} with its dependencies": ["adafruit*.mpy", "adafruit*/*.mpy"],
        "`lt3966`, all of it": ["lt3966/*.mpy"],
        "`ledctl`, all of it": ["ledctl/*.mpy"],
    }
    sizes = {
        name: sum(file.stat().st_size for pattern in patterns for file in bundle.lib.glob(pattern))
        for name, patterns in groups.items()
    }
    show(".mpy files", ["Files", "Bytes"], [[name, f"{size:,}"] for name, size in sizes.items()])
