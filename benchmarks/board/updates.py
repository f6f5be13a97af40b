"""Prints, as JSON, the time, garbage and frames of duty updates. Runs on either interpreter."""

import gc
import json
import sys
import time

import idle
from adafruit_pca9685 import PCA9685
from baseline import PlainChannel

from lt3966 import LT3966

ROUNDS = int(sys.argv[1])
RAMP = range(0, 0x10000, 8)  # every one of the 8,192 levels
PATTERNS = {
    "ramp": list(RAMP),
    "ramp down": list(RAMP)[::-1],
    "jumps": [8 + step * 40503 % 0xFFF0 for step in range(len(RAMP))],  # both registers change
}
SUBJECTS = {
    "PCA9685": (idle.BusioBus, lambda i2c: PCA9685(i2c).channels[0]),
    "LT3966, machine.I2C": (idle.MachineBus, lambda i2c: LT3966(i2c).channels[0]),
    "LT3966, busio.I2C": (idle.BusioBus, lambda i2c: LT3966(i2c).channels[0]),
    "plain baseline": (idle.MachineBus, PlainChannel),
}


def play(channel: object, duties: "list[int]") -> None:
    for duty in duties:
        channel.duty_cycle = duty


def microseconds(channel: object, duties: "list[int]") -> float:
    """For one update, the collection of its garbage included."""
    now = time.ticks_us if hasattr(time, "ticks_us") else lambda: time.perf_counter() * 1e6
    gc.collect()
    start = now()
    play(channel, duties)
    return (now() - start) / len(duties)


def garbage(channel: object) -> "float | None":
    if not hasattr(gc, "mem_alloc"):
        return None
    duties = PATTERNS["ramp"][:1000] + PATTERNS["jumps"][:1000]
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    play(channel, duties)
    used = gc.mem_alloc() - before
    gc.enable()
    return used / len(duties)


def frames(bus_class: type, attach: object) -> int:
    class Counting(bus_class):
        count = 0

        def writeto(self, address: int, data: bytearray, *stop: bool, **slices: int) -> int:
            self.count += 1
            return super().writeto(address, data)

    i2c = Counting()
    channel = attach(i2c)
    i2c.count = 0
    play(channel, PATTERNS["ramp"])
    return i2c.count


def main() -> None:
    channels = {name: attach(bus_class()) for name, (bus_class, attach) in SUBJECTS.items()}
    times = {name: {pattern: [] for pattern in PATTERNS} for name in SUBJECTS}
    for _ in range(ROUNDS):  # interleaved, so that a busy moment hits all alike
        for pattern, duties in PATTERNS.items():
            for name, channel in channels.items():
                times[name][pattern].append(microseconds(channel, duties))
    results = {
        name: {
            "us": times[name],
            "garbage": garbage(channels[name]),
            "frames": frames(*SUBJECTS[name]),
        }
        for name in SUBJECTS
    }
    print(json.dumps(results))


main()
