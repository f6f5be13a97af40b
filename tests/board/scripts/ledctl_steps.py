"""Runs one path of ledctl, with no rehearsal: ledctl_steps.py NAME lock|small|total

The modes are those of hot_paths.py. An import meanwhile is a failure too.
"""

import builtins
import sys

import idle
import micropython

watching = False


def small(value):
    too_big = type(value) is int and not -(1 << 30) <= value < 1 << 30
    if watching and (too_big or type(value) is float):
        print("not small:", value)
    return value


class Time:
    now = (1 << 30) - 20  # about to wrap

    @staticmethod
    def ticks_ms():
        return Time.now % (1 << 30)

    @staticmethod
    def sleep_us(microseconds):
        pass


builtins.small = small
sys.modules["time"] = Time

from ledctl.fade import Fader  # noqa: E402
from ledctl.group import Group  # noqa: E402
from ledctl.pt16972 import PT16972  # noqa: E402


class TenBits(idle.PWM):
    def duty_u16(self, level=-1):
        if level >= 0:
            self.level = level & ~63
        return self.level


class Batch:
    def __init__(self):
        self.commits = 0

    def __enter__(self):
        pass

    def __exit__(self, kind, error, traceback):
        self.commits += 1


class Channel:
    """Stands in for an LT3966's, so that only ledctl's own call frames count."""

    minimum_duty_cycle = 8

    def __init__(self, batch):
        self._batch = batch
        self.duty_cycle = 0

    def batch(self):
        return self._batch


def mixed_lamp():
    batch = Batch()
    inner = Group([Channel(batch), TenBits(), PT16972(TenBits())])
    inner.mix = (1, 0.2, 0.02)
    return Group([inner, Channel(batch), idle.PWM()])


def fade(light, brightness, seconds, **options):
    fader = Fader(light)
    fader.brightness = 1 - brightness
    fader.start(brightness, seconds, **options)
    stride = seconds * 10

    def steps():
        count = 0
        while fader.update():
            Time.now += stride
            count += 1
        return count == 100

    return steps


def backlight_fade_in():
    return fade(PT16972(TenBits()), 1, 2)


def plain_fade_out():
    return fade(TenBits(), 0, 2)


def group_fade_out():
    return fade(mixed_lamp(), 0, 2)


def crossfade():
    lamp = mixed_lamp()
    lamp.mix = (0, 1, 0.5)
    return fade(lamp, 1, 2, mix=(1, 0, 0.5))


def longest_crossfade():
    lamp = mixed_lamp()
    lamp.mix = (0, 1, 0.5)
    return fade(lamp, 1, 3 * 24 * 3600, mix=(1, 0, 0.5))


def limited_crossfade():
    lamp = Group([mixed_lamp(), TenBits(), PT16972(TenBits())], limit=1.5)
    lamp.mix, lamp.duty_cycle = (0, 1, 0.5), 0x4000
    return fade(lamp, 0.9, 2, mix=(1, 0, 0.5))


def blend():
    """From a lit lamp, since the dark has no colour to leave."""
    lamp = mixed_lamp()
    lamp.mix = (0, 1, 0.5)
    return fade(lamp, 0.5, 3 * 24 * 3600, mix=(1, 0, 0.5))


def off_in_a_crossfade():
    lamp = mixed_lamp()
    fader = Fader(lamp)
    fader.brightness = 0.5
    fader.start(1, 1, mix=(1, 0, 0.5))
    Time.now += 500
    fader.update()

    def steps():
        fader.brightness = 0
        return not (fader.update() or lamp.duty_cycle)

    return steps


def lt3966_crossfade():
    from lt3966 import LT3966

    lamp = Group(LT3966(idle.MachineBus()).channels)
    lamp.duty_cycle = 0x1234  # the driver may load parts on first use
    return fade(lamp, 1, 2, mix=(1, 0, 0.5, 0.1))


def group_duty():
    lamp = mixed_lamp()

    def steps():
        for lamp.duty_cycle in (1, 100, 0xFFFF, 0, 0x4000):
            pass
        return lamp.duty_cycle == 0x4000

    return steps


def going_dark():
    pwm = TenBits()
    light = PT16972(pwm, idle.Pin(), idle.Pin(), idle.Pin())
    lamp = Group([light])
    lamp.duty_cycle = 0x8000

    def steps():
        lamp.deinit()
        light.deinit()
        return pwm.level == 0

    return steps


def control():
    """Allocates, and computes with floats, to show that the checks can fail."""
    lamp = mixed_lamp()

    def steps():
        lamp.mix = (0.5, 0.5, 0.5)
        return True

    return steps


path = globals()[sys.argv[1]]()
modules = len(sys.modules)
before = result = None  # a new global would allocate
if sys.argv[2] == "lock":
    micropython.heap_lock()
watching = True
try:
    before = micropython.mem_total()
    result = "done" if path() else "wrong result"
    if sys.argv[2] == "total" and micropython.mem_total() != before:
        result = "borrowed"
except MemoryError:
    result = "allocated"
if sys.argv[2] == "lock":
    micropython.heap_unlock()
print(result if len(sys.modules) == modules else "imported")
