"""What the driver needs of a small or busy board: lt3966_limits.py NAME"""

import builtins
import gc
import sys

import idle
import micropython


def entered():
    countdown[0] -= 1
    if not countdown[0]:
        raise KeyboardInterrupt


countdown = [-1]
builtins.entered = entered

from lt3966 import LT3966, LT3966Error  # noqa: E402


class Bus(idle.RememberingBus):
    connected = True

    def writeto(self, address, data, stop=True):
        if not self.connected:
            raise OSError(19)
        self.sent = data
        if len(data) == 3:
            self.registers[data[0]] = data[1]
        return len(data)


def lit():
    bus = Bus()
    led = LT3966(bus, sense_ohms=0.33)
    led.channels[0].current, led.channels[0].in_phase = 0.1, True
    led.channels[0].duty_cycle, led.channels[3].duty_cycle = 0x8008, 0xFFFF
    return bus, led


def is_dark(bus):
    dim = sum(bus.registers[bank + 3] + bus.registers[bank + 2] % 32 for bank in (16, 32, 48, 64))
    return not dim and all(bus.registers[bank + 1] & 1 for bank in (16, 32, 48, 64))


def no_import(*arguments):
    raise AssertionError("imported")


def with_1_kb(action):
    """Runs it with no imports, and with the rest of the heap full."""
    builtins.__import__ = no_import
    spare = bytes(1000)
    ballast = None
    size = 1 << 20
    while size:
        try:
            ballast = (ballast, bytes(size))
        except MemoryError:
            size >>= 1
    try:
        while True:
            ballast = (ballast,)
    except MemoryError:
        pass
    del spare
    gc.collect()
    free = gc.mem_free()
    action()
    del ballast
    gc.collect()
    assert free <= 1100, free


def deinit_needs_no_heap():
    bus, led = lit()
    led.watchdog = True
    led.batch().__enter__()
    builtins.__import__ = no_import
    micropython.heap_lock()
    with led:
        pass
    micropython.heap_unlock()
    assert is_dark(bus) and not bus.registers[0]


def a_first_limit_with_its_light_needs_no_heap():
    """As a recovery sends them."""
    bus, led = lit()
    with led.batch():
        pass
    micropython.heap_lock()
    with led.batch():
        led.channels[1].analog, led.channels[1].duty_cycle = 9, 0x8000
    micropython.heap_unlock()
    assert (bus.registers[0x23], bus.registers[0x24]) == (0x80, 9)


def recovery_needs_1_kb():
    bus, led = lit()
    before = bytes(bus.registers)
    bus.registers = Bus().registers
    with_1_kb(led.service)
    assert (bytes(bus.registers), led.last_recovery) == (before, "power")


def an_error_needs_1_kb():
    bus, led = lit()
    bus.connected = False
    caught = [None]

    def fail():
        try:
            led.deinit()
        except LT3966Error as error:
            caught[0] = error

    with_1_kb(fail)
    assert "no answer from 0x5F" in str(caught[0])


def interruptions():
    """For a driver in which each function begins with `entered()`."""
    number = 0
    while True:
        number += 1
        bus, led = lit()
        countdown[0] = number
        try:
            with led.batch():
                led.channels[0].duty_cycle, led.channels[1].analog = 0x1238, 9
            with led.batch():
                led.channels[0].duty_cycle = led.channels[1].duty_cycle = 0x2008
            led.service()
        except KeyboardInterrupt:
            led.deinit()
            assert is_dark(bus), number
        else:
            break
    assert number > 100


def stack_overflows():
    """A step from each depth at which the stack runs out somewhere within it."""

    class Busio(idle.BusioBus):
        def writeto(self, address, data):
            return Bus.writeto(self, address, data)

        connected = True

    def descend(led):
        try:
            descend(led)
        except RuntimeError:
            overflows.append(None)
            led.channels[0].duty_cycle = 0x0108 * len(overflows)

    for bus in (Bus(), Busio()):
        led, overflows = LT3966(bus), []
        descend(led)
        assert len(overflows) > 3
        assert bus.registers[0x13] == led.channels[0].duty_cycle >> 8 > 0


globals()[sys.argv[1]]()
print("passed")
