"""Time, garbage and heap, beside the PCA9685 driver."""

from __future__ import annotations

import json
import subprocess
import sys
from statistics import mean, median
from typing import Any

from benchmarks.bundle import ROOT, Bundle
from benchmarks.table import show

_SCRIPTS = ROOT / "benchmarks" / "board"
_PEER = "PCA9685"
_ROUNDS = 61
_HOLES = (100, 300, 1000, 3000)
_PROGRAM_NAMES = range(0, 330, 10)

_WORK = {
    "step": "A fade step on one channel",
    "watched step": "The same with the watchdog on",
    "limited step": "The same with the current limited",
    "batch": "Four channels in a batch",
    "limited batch": "The same with their currents limited",
    "empty batch": "An empty batch",
    "busio step": "A fade step on `busio.I2C`",
    "busio batch": "Four channels in a batch on `busio.I2C`",
    "basic step": "A fade step with the basic driver",
    "basic limited step": "The same with the current limited",
    "basic busio step": "The basic driver's step on `busio.I2C`",
}

_LAMP_WORK = {
    "lamp": "A step of a `Fader` and a `Group`",
    "limited lamp": "The same with the currents limited",
    "crossfade": "A step of a crossfade",
}

_LT3966 = """
from lt3966 import LT3966
led = LT3966(machine_i2c, sense_ohms=0.33)
led.channels[0].current = 0.35
with led.batch():
    led.channels[0].duty_cycle = 1000
led.channels[0].faults
led.service()
"""
_BASIC = _LT3966.replace("with led.batch():\n    ", "")
_PT16972 = "from ledctl.pt16972 import PT16972; light = PT16972(pwm, pin, pin, pin{}); light.faults"
_PROGRAMS = {
    _PEER: "from adafruit_pca9685 import PCA9685; channel = PCA9685(busio_i2c).channels[0]",
    "A whole LT3966 program": _LT3966,
    "The same with the ADC": _LT3966 + "led.adc",
    "A whole program with the basic driver": _BASIC,
    "A PT16972 with its pins": _PT16972.format(""),
    "The same with `set_ohms`": _PT16972.format(", set_ohms=900"),
    "An HT7945 with its pin": "from ledctl.ht7945 import HT7945; light = HT7945(pwm, pin)",
}


def _ratio(report: dict[str, Any], work: str) -> float:
    """Round by round, because a shared machine's speed drifts."""
    if work in _LAMP_WORK:
        peers = report["us"][work + " alone"]
    else:
        peers = report["us"]["peer four" if "batch" in work else "peer step"]
    return median(time / peer for time, peer in zip(report["us"][work], peers))


def updates(bundle: Bundle) -> None:
    script = _SCRIPTS / "updates.py"
    fresh = json.loads(bundle.run(script, _ROUNDS, 0))
    fragmented = [json.loads(bundle.run(script, _ROUNDS, holes)) for holes in _HOLES]
    on_cpython = json.loads(subprocess.check_output([sys.executable, script, "11", "0"]))

    def rows(titles: dict[str, str]) -> list[list[str]]:
        return [
            [
                title,
                f"{_ratio(fresh, work):.2f}",
                f"{max(_ratio(report, work) for report in fragmented):.2f}",
                f"{fresh['garbage'][work]:.0f} B",
                f"{_ratio(on_cpython, work):.2f}",
            ]
            for work, title in titles.items()
        ]

    cpython = f"CPython {sys.version.split()[0]}"
    heads = ["Work", "MicroPython", "Fragmented heap", "Garbage", cpython]
    version = bundle.run("-c", "import sys; print(*sys.implementation.version[:3], sep='.')")
    show(
        f"Time against the {_PEER}, whose step takes {median(fresh['us']['peer step']):.1f} µs and "
        f"leaves {fresh['garbage']['peer step']:.0f} B on MicroPython {version.strip()}",
        heads,
        rows(_WORK),
    )
    show("Four channels as a lamp, against the same duties in a batch", heads, rows(_LAMP_WORK))
    print(f"\nA ramp through 8,192 levels takes {fresh['ramp']:,} frames.")


def heap(bundle: Bundle) -> None:
    used = {
        name: [
            int(bundle.run(_SCRIPTS / "heap.py", names, program, basic=program == _BASIC))
            for names in _PROGRAM_NAMES
        ]
        for name, program in _PROGRAMS.items()
    }
    peer = used[_PEER]
    rows = [
        [
            name,
            f"{mean(sizes) / 1000:.1f} kB",
            f"{mean(sizes) / mean(peer):.2f}",
            f"{sizes[0] / peer[0]:.2f}",
        ]
        for name, sizes in used.items()
    ]
    show("MicroPython's heap, from .mpy", ["Program", "Mean", "Ratio", "In a bare program"], rows)
