"""Prints, as JSON, the time, garbage and frames of a fade: updates.py ROUNDS HOLES

It first leaves that many holes in the heap. Runs on either interpreter.
"""

import gc
import json
import sys
import time
from collections import deque

import idle
from adafruit_pca9685 import PCA9685

from ledctl import _platform
from ledctl.curve import duty_for
from ledctl.fade import Fader
from ledctl.group import Group
from lt3966 import LT3966
from lt3966.basic import LT3966 as BasicLT3966

FADE = [duty_for(step / 100) for step in list(range(1, 101)) + list(range(99, -1, -1))]
FADES_IN_A_ROUND = 5
MIX, OTHER_MIX = (1, 0.8, 0.6, 0.4), (0.4, 0.6, 0.8, 1)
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


def fade_lamp(lamp: "Lamp") -> None:
    fader = lamp.fader
    for _ in FADE:
        fader.update()


def batch_lamp(chip: LT3966, channels: list, steps: list) -> None:
    """The duties of `fade_lamp()`, worked out beforehand."""
    red, green, blue, white = channels
    for duties in steps:
        with chip.batch():
            red.duty_cycle, green.duty_cycle, blue.duty_cycle, white.duty_cycle = duties


class Lamp:
    """Four channels in a group, with a clock that moves the fade on by one step at each look."""

    def __init__(self, analog: int = 255, last_mix: "tuple | None" = None) -> None:
        self.channels = ours(analog=analog)[1]
        self.group = Group(self.channels)
        self.fader = Fader(self.group)
        self.last_mix = last_mix

    def rewind(self) -> None:
        ticks = deque((), len(FADE) + 1)  # noqa: RUF037  (MicroPython takes no keyword)
        for tick in range(len(FADE) + 1):
            ticks.append(tick)
        _platform.ticks_ms = ticks.popleft  # built in, as the real one is
        self.group.mix, self.group.duty_cycle = MIX, 100
        self.fader.start(1, len(FADE) / 1000, mix=self.last_mix)

    def steps(self) -> list:
        self.rewind()
        steps = []
        for _ in FADE:
            self.fader.update()
            steps.append([channel.duty_cycle for channel in self.channels])
        return steps


def ours(
    bus: type = idle.MachineBus, analog: int = 255, watchdog: bool = False, driver: type = LT3966
) -> tuple:
    i2c = bus()  # it forgets what is written, so the chip is found with these settings
    i2c.registers[0x00] = 0x40 if watchdog else 0
    for adim in (0x14, 0x24, 0x34, 0x44):
        i2c.registers[adim] = analog
    chip = driver(i2c)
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
    "basic step": (fade_one, ours(driver=BasicLT3966)),
    "basic limited step": (fade_one, ours(analog=33, driver=BasicLT3966)),
    "basic busio step": (fade_one, ours(idle.BusioBus, driver=BasicLT3966)),
    "busio step": (fade_one, ours(idle.BusioBus)),
    "busio batch": (fade_batch, ours(idle.BusioBus)),
    "empty batch": (empty_batch, ours()),
    "lamp": (fade_lamp, (Lamp(),)),
    "lamp alone": (batch_lamp, ours() + (Lamp().steps(),)),
    "limited lamp": (fade_lamp, (Lamp(33),)),
    "limited lamp alone": (batch_lamp, ours(analog=33) + (Lamp(33).steps(),)),
    "crossfade": (fade_lamp, (Lamp(255, OTHER_MIX),)),
    "crossfade alone": (batch_lamp, ours() + (Lamp(255, OTHER_MIX).steps(),)),
}


def prepare(subject: tuple) -> None:
    if isinstance(subject[0], Lamp):
        subject[0].rewind()


def microseconds(work: object, subject: tuple) -> float:
    """For one step. Nobody is charged for collecting garbage, which favours the peer."""
    now = time.ticks_us if hasattr(time, "ticks_us") else lambda: time.perf_counter() * 1e6
    gc.collect()
    spent = 0
    for _ in range(FADES_IN_A_ROUND):
        prepare(subject)
        start = now()
        work(*subject)
        spent += now() - start
    return spent / (FADES_IN_A_ROUND * len(FADE))


def garbage(work: object, subject: tuple) -> "float | None":
    if not hasattr(gc, "mem_alloc"):
        return None
    prepare(subject)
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
