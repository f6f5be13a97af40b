"""An off from `micropython.schedule`, at each point of a call in turn. Prints the counts of points.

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

    @staticmethod
    def sleep_us(microseconds):
        pass


sys.modules["time"] = Time

from ledctl.fade import Fader  # noqa: E402
from ledctl.group import Group  # noqa: E402
from ledctl.pt16972 import PT16972  # noqa: E402
from lt3966 import LT3966  # noqa: E402


class Backlights:
    def __init__(self):
        self.pwms = [idle.PWM(), idle.PWM()]
        self.lights = [PT16972(pwm) for pwm in self.pwms]

    def lit(self):
        return [pwm.level > 0 for pwm in self.pwms]

    def deinit(self):
        for light in self.lights:
            light.duty_cycle = 0


class Channels:
    def __init__(self):
        self.bus = idle.RememberingBus()
        led = LT3966(self.bus)
        self.lights, self.deinit = led.channels[:2], led.deinit

    def lit(self):
        registers = self.bus.registers
        return [registers[bank + 3] + registers[bank + 2] % 32 > 0 for bank in (0x10, 0x20)]


class Rig:
    def __init__(self, chips, grouped):
        self.chips = chips
        self.light = Group(chips.lights) if grouped else chips.lights[0]
        self.mix = (1, 0.5) if grouped else None
        self.fader = Fader(self.light)
        self.fader.brightness = 0.5
        self.fader.start(1, 1, mix=self.mix)
        Time.now += 500
        assert chips.lit() == [True, grouped]


def through_the_fader(rig):
    rig.fader.brightness = 0


def through_the_light(rig):
    rig.light.duty_cycle = 0


def through_the_chips(rig):
    rig.chips.deinit()


def by_deinit(rig):
    rig.light.deinit()
    if isinstance(rig.light, PT16972):
        rig.light.enabled = True  # for the next pass


def update(rig):
    rig.fader.update()


def start(rig):
    rig.fader.start(0.8, 1, mix=rig.mix)


def comes_within(rig, call, handler, jumps):
    def count_down(left):
        if left:
            micropython.schedule(count_down, left - 1)
        else:
            handler(rig)
            done.append(True)

    done = []
    micropython.schedule(count_down, jumps)
    call(rig)
    within = bool(done)
    while not done:
        pass
    return within


def count_points(chips, grouped, call, handler):
    jumps, lit_at = 0, []
    while True:
        rig = Rig(chips, grouped)
        within = comes_within(rig, call, handler, jumps)
        assert not any(chips.lit()), (chips, grouped, call, handler, jumps)
        for _ in range(2):
            Time.now += 500
            rig.fader.update()
        if any(chips.lit()):
            assert chips.lit() == [True, grouped]
            lit_at.append(jumps)
        if not within:
            break
        jumps += 1
    # An off that comes before start() has noted the counts is the earlier order.
    assert lit_at == list(range(len(lit_at))), (chips, grouped, call, handler, lit_at)
    assert len(lit_at) <= (jumps // 3 if call is start else 0), (call, handler, lit_at, jumps)
    return jumps


for chips in (Backlights(), Channels()):
    for grouped in (False, True):
        for off in (through_the_fader, through_the_light, through_the_chips, by_deinit):
            for call, handler in ((update, off), (start, off), (off, update)):
                print(count_points(chips, grouped, call, handler))
