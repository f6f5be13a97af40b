"""A callback from `micropython.schedule`, at each point of an operation in turn.

MicroPython runs one scheduled callback at each jump, so one that schedules itself counts them.
Prints the number of points in each operation, for each callback.
"""

import idle
import micropython

from lt3966 import LT3966


class Bus(idle.RememberingBus):
    """It has no jumps: a board's is written in C, so no callback comes within its calls."""

    frames = 0

    def writeto(self, address, data, stop=True):
        self.pointer, is_frame = data[0], len(data) // 3
        self.frames += is_frame
        self.registers[(0xF0, data[0])[is_frame]] = data[is_frame]  # a pointer goes to a spare
        return len(data)

    def readfrom_into(self, address, reply):
        reply[0] = self.registers[self.pointer]
        reply[1] = self._pecs[reply[0]]


def step(led):
    led.channels[0].duty_cycle = 0x6008


def batch(led):
    with led.batch():
        led.channels[0].duty_cycle, led.channels[1].duty_cycle = 0x6008, 0x2008


def settings(led):
    with led.batch():
        led.channels[0].analog, led.channels[0].duty_cycle = 100, 0xFFFF


def service(led):
    assert not led.service()


def look(led):
    assert led.read_register(0xFE) == 0x96 and not led.channels[0].faults


def less_current(led):
    led.channels[0].analog = 16


def go_dark(led):
    led.channels[0].duty_cycle = 0


def deinit(led):
    led.deinit()


def comes_within(operation, callback, jumps):
    def count_down(left):
        if left:
            micropython.schedule(count_down, left - 1)
            return
        sent.append(bus.frames)
        try:
            callback(led)
            done.append(None)
        except Exception as error:  # MicroPython would only print it
            done.append(error)

    bus, sent, done = Bus(), [], []
    bus.registers[0x13], bus.registers[0x14] = 0x40, 118
    bus.registers[0x12] = bus.registers[0x22] = 0xE0
    led = LT3966(bus, clock=4_000_000)
    micropython.schedule(count_down, jumps)
    operation(led)
    within = bool(done)
    while not done:
        pass
    case = (operation, callback, jumps, done)
    assert done == [None], case
    channel = led.channels[0]
    assert (duty(bus), bus.registers[0x14]) == (channel.duty_cycle, channel.analog), case
    if sent[0] and callback in (go_dark, deinit):
        assert not channel.duty_cycle, case
    if callback is less_current and (sent[0] or operation is not settings):
        assert channel.analog == 16, case
    assert not led.service() and led.last_recovery is None, case
    return within


def duty(bus):
    dim = bus.registers[0x13] << 8 | bus.registers[0x12] % 32 << 3
    return dim if bus.registers[0x11] & 1 else 0xFFFF


for operation in (step, batch, settings, service, look, deinit):
    for callback in (less_current, go_dark, service, look, deinit):
        jumps = 0
        while comes_within(operation, callback, jumps):
            jumps += 1
        print(jumps)
