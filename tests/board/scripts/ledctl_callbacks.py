"""An off from `micropython.schedule`, at each point of a step in turn. Prints the counts of points.

MicroPython runs one scheduled callback at each jump, so one that schedules itself counts them.
"""

import sys

import idle
import micropython


class Time:
    now = 0

    @staticmethod
    def ticks_ms():
        return Time.now


sys.modules["time"] = Time

from ledctl.fade import Fader  # noqa: E402
from ledctl.group import Group  # noqa: E402
from ledctl.pt16972 import PT16972  # noqa: E402


class Rig:
    def __init__(self, grouped):
        self.pwms = [idle.PWM() for _ in range(1 + grouped)]
        self.lights = [PT16972(pwm) for pwm in self.pwms]
        self.light = Group(self.lights) if grouped else self.lights[0]
        self.fader = Fader(self.light)
        self.fader.brightness = 0.5
        self.fader.start(1, 1, mix=(1, 0.5) if grouped else None)
        Time.now += 500


def through_the_fader(rig):
    rig.fader.brightness = 0


def through_the_light(rig):
    rig.light.duty_cycle = 0


def through_each_chip(rig):
    for light in rig.lights:
        light.duty_cycle = 0


def by_deinit(rig):
    rig.light.deinit()


def comes_within_a_step(grouped, off, jumps):
    def count_down(left):
        if left:
            micropython.schedule(count_down, left - 1)
        else:
            off(rig)
            done.append(True)

    rig, done = Rig(grouped), []
    micropython.schedule(count_down, jumps)
    rig.fader.update()
    within = bool(done)
    while not done:
        pass
    for _ in range(2):
        assert not any(pwm.level for pwm in rig.pwms), (grouped, off, jumps)
        Time.now += 500
        rig.fader.update()
    return within


for grouped in (False, True):
    for off in (through_the_fader, through_the_light, by_deinit) + (through_each_chip,) * grouped:
        jumps = 0
        while comes_within_a_step(grouped, off, jumps):
            jumps += 1
        print(jumps)
