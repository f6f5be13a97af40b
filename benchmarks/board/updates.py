"""Prints, as JSON, the time, garbage and frames of a fade: updates.py ROUNDS HOLES

It first leaves that many holes in the heap. Runs on either interpreter.
"""

import gc
import json
import sys
import time

import idle
from adafruit_pca9685 import PCA9685

from ledctl.curve import duty_for
from lt3966 import LT3966

FADE = [duty_for(step / 100) for step in list(range(1, 101)) + list(range(99, -1, -1))]
FADES_IN_A_ROUND = 5
RAMP = range(0, 0x10000, 8)  # every one of the 8,192 levels


def fade_one(chip: object, channels: list) -> None:
    channel = channels[0]
    for duty in FADE:
        channel.duty_cycle = duty


def fade_four(chip: object, channels: list) -> None:
    for duty in FADE:
        for channel in channels:
            channel.duty_cycle = duty


def fade_batch(chip: LT3966, channels: list) -> None:
    for duty in FADE:
        with chip.batch():
            for channel in channels:
                channel.duty_cycle = duty


def empty_batch(chip: LT3966, channels: list) -> None:
    for _ in FADE:
        with chip.batch():
            pass


def ours(bus: type = idle.MachineBus, analog: int = 255, watchdog: bool = False) -> tuple:
    i2c = bus()  # it forgets what is written, so the chip is found with these settings
    i2c.registers[0x00] = 0x40 if watchdog else 0
    for adim in (0x14, 0x24, 0x34, 0x44):
        i2c.registers[adim] = analog
    chip = LT3966(i2c)
    return chip, list(chip.channels)


def peer() -> tuple:
    chip = PCA9685(idle.BusioBus())
    return chip, [chip.channels[index] for index in range(4)]


CASES = {
    "peer step": (fade_one, peer()),
    "peer four": (fade_four, peer()),
    "step": (fade_one, ours()),
    "batch": (fade_batch, ours()),
    "limited step": (fade_one, ours(analog=33)),
    "limited batch": (fade_batch, ours(analog=33)),
    "watched step": (fade_one, ours(watchdog=True)),
    "busio step": (fade_one, ours(idle.BusioBus)),
    "busio batch": (fade_batch, ours(idle.BusioBus)),
    "empty batch": (empty_batch, ours()),
}


def microseconds(work: object, subject: tuple) -> float:
    """For one step. Nobody is charged for collecting garbage, which favours the peer."""
    now = time.ticks_us if hasattr(time, "ticks_us") else lambda: time.perf_counter() * 1e6
    gc.collect()
    start = now()
    for _ in range(FADES_IN_A_ROUND):
        work(*subject)
    return (now() - start) / (FADES_IN_A_ROUND * len(FADE))


def garbage(work: object, subject: tuple) -> "float | None":
    if not hasattr(gc, "mem_alloc"):
        return None
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    work(*subject)
    used = gc.mem_alloc() - before
    gc.enable()
    return used / len(FADE)


def ramp_frames() -> int:
    chip, channels = ours()
    before = chip.health.frames
    for duty in RAMP:
        channels[0].duty_cycle = duty
    return chip.health.frames - before


def fragment(holes: int) -> list:
    """What a long run leaves: small live objects, with holes of one block between them."""
    objects: list = [None] * 2 * holes
    gc.collect()  # so that they also fill the larger holes that importing has left
    for index in range(2 * holes):
        objects[index] = (index, index)
    for index in range(0, 2 * holes, 2):
        objects[index] = None
    return objects


def main() -> None:
    survivors = fragment(int(sys.argv[2]))
    times = {name: [0.0] * int(sys.argv[1]) for name in CASES}
    for turn in range(int(sys.argv[1])):  # interleaved, so that a busy moment hits all alike
        for name, case in CASES.items():
            times[name][turn] = microseconds(*case)
    left = {name: garbage(*case) for name, case in CASES.items()}
    print(json.dumps({"us": times, "garbage": left, "ramp": ramp_frames(), "live": len(survivors)}))


main()
