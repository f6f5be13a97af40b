"""When deinit() returns the chip is dark, whatever came before."""

import sys
from contextlib import contextmanager

import pytest

from lt3966 import OPEN, LT3966Error
from tests.lt3966.rig import EVERY_KIND, Rig


def duties(rig):
    return [light.programmed_duty for light in rig.chip.lights]


def test_deinit_darkens_a_light_that_the_driver_knew_nothing_of(any_rig):
    led = any_rig.attach()
    any_rig.attach().channels[2].duty_cycle = 0xFFFF
    led.deinit()
    assert duties(any_rig) == [0, 0, 0, 0]


def test_deinit_raises_if_it_cannot_see_the_dark_and_leaves_the_watchdog_on(any_rig):
    led = any_rig.attach()
    led.watchdog, led.channels[0].duty_cycle = True, 0x8000
    any_rig.chip.connected = False
    with pytest.raises(LT3966Error):
        led.deinit()
    any_rig.clock.sleep(0.2)
    assert duties(any_rig) == [0, 0, 0, 0]


@pytest.mark.parametrize("whole_chip", [True, False])
@pytest.mark.parametrize("ending", [None, KeyError])
def test_deinit_acts_at_once_in_a_batch_and_the_batch_cannot_undo_it(
    any_rig, platform, whole_chip, ending
):
    led = any_rig.attach()
    channel = led.channels[1]
    channel.duty_cycle = 0x8000
    outer, inner = led.batch(), led.batch()
    outer.__enter__()
    channel.duty_cycle = 0xFFFF
    inner.__enter__()
    (led if whole_chip else channel).deinit()
    assert duties(any_rig) == [0, 0, 0, 0]
    inner.__exit__(ending, None, None)
    outer.__exit__(None, None, None)
    led.service()
    assert (channel.duty_cycle, duties(any_rig)) == (0, [0, 0, 0, 0])


def test_more_current_waits_for_the_dark_to_load(plain):
    channel = plain.attach(clock=2e6).channels[0]
    channel.analog, channel.duty_cycle = 15, 0xF000
    plain.settle()
    channel.deinit()
    channel.analog = 255
    plain.settle()
    assert max(sample.current for sample in plain.chip.channels[0].history) < 0.048


def step(rig, led):
    led.channels[0].duty_cycle = 0x2008


def limited_step(rig, led):
    led.channels[1].duty_cycle = 0x9008


def batch_of_duties(rig, led):
    with led.batch():
        led.channels[0].duty_cycle, led.channels[1].duty_cycle = 0x9008, 0x2008


def batch_of_everything(rig, led):
    with led.batch():
        led.channels[0].analog, led.channels[0].duty_cycle = 9, 0xFFFF
        led.channels[1].in_phase, led.channels[1].resolution = True, 8
        led.channels[1].clear_faults(OPEN)


def recovery(rig, led):
    rig.chip.power_cycle()
    led.service()


def raw_write(rig, led):
    led.write_register(0x13, 0x90)


def measure(rig, led):
    assert led.adc.raw("VIN")
    assert not led.channels[0].faults


def deinit(rig, led):
    led.deinit()


OPERATIONS = [
    step, limited_step, batch_of_duties, batch_of_everything, recovery, raw_write, measure, deinit
]  # fmt: skip


def is_in(frame, *modules):
    return frame.f_globals.get("__name__", "").startswith(modules)


@contextmanager
def on_each_entry(callback):
    """Of the driver's functions, and of those of the bus that it calls."""

    def trace(frame, event, argument):
        in_bus = is_in(frame, "sim.i2c", "adafruit") and is_in(frame.f_back, "lt3966")
        if is_in(frame, "lt3966") or in_bus:
            callback(frame)

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(before)


def lit(clock, kind):
    rig = Rig(clock, kind)
    led = rig.attach(clock=2e6)
    with led.batch():
        led.channels[1].analog = 33
        led.channels[0].duty_cycle = led.channels[1].duty_cycle = 0x4010
    assert led.adc
    return rig, led


def entries(clock, kind, operation):
    """The numbers of an operation's function entries. Of those that a loop repeats, the first."""
    places = []

    def note(frame):
        callers = []
        while frame.f_code is not operation.__code__ and frame.f_back:
            callers.append((frame.f_code, frame.f_lineno))
            frame = frame.f_back
        places.append(tuple(callers))

    rig, led = lit(clock, kind)
    with on_each_entry(note):
        operation(rig, led)
    return sorted({place: number for number, place in reversed(list(enumerate(places)))}.values())


def interrupted(clock, kind, operation, number, error):
    rig, led = lit(clock, kind)
    count = iter(range(100_000))

    def interrupt(frame):
        if next(count) == number:
            raise error

    with pytest.raises(error), on_each_entry(interrupt):
        operation(rig, led)
    return rig, led


def the_chip_matches_the_properties(rig, led):
    for index, (channel, light) in enumerate(zip(led.channels, rig.chip.lights)):
        step = 2**-channel.resolution
        assert light.programmed_duty == pytest.approx(channel.duty_cycle / 0xFFFF, abs=step)
        assert rig.chip.peek(16 * index + 0x14) == channel.analog
        assert bool(rig.chip.peek(16 * index + 0x11) & 0x08) == channel.in_phase


# Every port gets a batch, and every operation one port. So do the ways of holding a bus.
CASES = [("board", kind, batch_of_duties) for kind in EVERY_KIND if kind != "machine"]
CASES += [("board", "machine", operation) for operation in OPERATIONS]
CASES += [("board", "tca9548a", raw_write), ("board", "busio", measure)]
CASES += [("host", kind, batch_of_duties) for kind in ("busio", "smbus")]
CASES += [("host", "smbus", operation) for operation in (step, deinit)]


@pytest.mark.parametrize(("platform", "kind", "operation"), CASES, indirect=["platform"])
def test_an_interruption_at_any_function_entry(clock, platform, kind, operation):
    numbers = entries(clock, kind, operation)
    assert len(numbers) > 5
    for number in numbers:
        rig, led = interrupted(clock, kind, operation, number, KeyboardInterrupt)
        assert rig.is_free(), number
        led.deinit()
        assert duties(rig) == [0, 0, 0, 0], number

        rig, led = interrupted(clock, kind, operation, number, MemoryError)
        led.channels[3].duty_cycle = 0x0108
        led.service()
        if not duties(rig)[3]:  # its batch never ended
            assert platform == "board"
            assert operation in (batch_of_duties, batch_of_everything)
            led.deinit()
        the_chip_matches_the_properties(rig, led)
        assert rig.is_free(), number
