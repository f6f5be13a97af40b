"""Runs one hot path: hot_paths.py NAME lock|small|total

With "lock" the heap is locked meanwhile. With "small" the drivers must have been instrumented, and
each value that would not be a small int on a 32-bit board is printed. "total" also sees the call
frames that MicroPython borrows from the heap, unless it is locked, and gives back.
"""

import builtins
import sys

import idle
import micropython

TICKS_PERIOD = 1 << 30  # on a 32-bit board
DAY = 24 * 3600
watching = False


def small(value):
    too_big = type(value) is int and not -(1 << 30) <= value < 1 << 30
    if watching and (too_big or type(value) is float):
        print("not small:", value)
    return value


class Time:
    now = TICKS_PERIOD - 20

    @staticmethod
    def ticks_ms():
        return Time.now % TICKS_PERIOD

    @staticmethod
    def sleep_us(microseconds):
        Time.now += microseconds // 1000


class Bus(idle.MachineBus):
    def writeto(self, address, data, stop=True):
        if len(data) == 3:
            self.registers[data[0]] = data[1]
        self.sent = data
        return len(data)


builtins.small = small
sys.modules["time"] = Time

from ledctl.fade import Fader  # noqa: E402
from ledctl.pt16972 import PT16972  # noqa: E402
from lt3966 import LT3966, OPEN  # noqa: E402

bus = Bus()
led = LT3966(bus, clock=2_000_000)
led._link._frames = (1 << 29) - 30  # months of traffic
pwm = idle.PWM()
backlight = PT16972(pwm)
DUTIES = (0, 1, 8, 16, 0x100, 0xFFFE, 0xFFFF, 0x8000, 0x7FF8, 0xFFFF, 0, 0x4000)
SMALL_STEPS = (0x4008, 0x40F8, 0x40F9, 0x4010)  # all with the same DIML
FADE = (0, 0x0008, 0x0108, 0x8100, 0x8208, 0x8200, 0x7008, 0x1234)


def duty():
    for value in DUTIES:
        led.channels[0].duty_cycle = value
    return bus.registers[0x13] == 0x40


def small_steps():
    for value in SMALL_STEPS:
        led.channels[0].duty_cycle = value
    return bus.registers[0x12] == 0xE2


def fade_steps():
    for value in FADE:
        led.channels[0].duty_cycle = value
    return bus.registers[0x13] == 0x12


def batched_fade_steps():
    index = 0
    while index < len(FADE):
        set_together(FADE[index])
        index += 1
    return bus.registers[0x43] == 0x12


def set_together(value):
    with led.batch():
        set_all(value)


def set_all(value):
    for channel in led.channels:
        channel.duty_cycle = value


def limit():
    led.watchdog = True
    for channel in led.channels:
        channel.analog = 33


def batch():
    for value in DUTIES:
        with led.batch():
            for channel in led.channels:
                channel.duty_cycle = value
                channel.analog = 255 - (value >> 8)
    return bus.registers[0x43] == 0x40 and bus.registers[0x44] == 0xBF


def faults():
    bus.registers[0x20] = 0x02
    return led.channels[1].faults & OPEN and not led.channels[0].faults


def service():
    led.watchdog = True
    led.channels[2].analog = 10
    restored = 0
    for _ in range(40):
        restored += led.service()
    return not restored


def backlight_duty():
    for value in DUTIES:
        backlight.duty_cycle = value
    return pwm.level == 0x4000


def fade(light, brightness, seconds):
    fader = Fader(light)

    def prepare():
        Time.now = TICKS_PERIOD - 20
        fader.brightness = 1 - brightness
        fader.start(brightness, seconds)

    def steps():
        count = 0
        while fader.update():
            Time.now += seconds * 10
            count += 1
        return count == 100

    return prepare, steps


def control():
    """Allocates, and computes with floats, to show that the checks can fail."""
    backlight.brightness = 0.3
    return True


PATHS = {
    "limited steps": (limit, fade_steps),
    "limited batches": (limit, batched_fade_steps),
    "channel fade": fade(led.channels[3], 1, 2),
    "backlight fade": fade(backlight, 0, 2),
    "longest fade": fade(pwm, 1, 3 * DAY),
}
prepare, path = PATHS.get(sys.argv[1]) or (lambda: None, globals()[sys.argv[1]])
prepare()
path()  # optional parts are loaded on first use
prepare()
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
print(result)
