"""On CPython, threads can share a chip and a bus."""

import itertools
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from lt3966 import LT3966, multi
from lt3966.errors import BusError
from sim.lt3966 import LT3966Model
from tests.lt3966.rig import Rig
from tests.lt3966.test_going_dark import on_each_entry

PATIENCE = 30  # seconds


@pytest.fixture
def pool():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(8) as pool:
        yield pool
    sys.setswitchinterval(before)


def test_threads_on_two_chips_and_one_bus_disturb_nothing(any_rig, pool):
    models = [any_rig.chip, LT3966Model(any_rig.bus, 0x5C)]
    leds = [any_rig.attach(), LT3966(any_rig.i2c, 0x5C)]

    def fade(channel):
        channel.analog = 40
        for duty in range(0x108, 0x4000, 0x308):
            with channel.batch():
                channel.duty_cycle = duty
            assert not channel.faults
        channel.duty_cycle = channel.number << 12

    def serve():
        for _ in range(10):
            assert not leds[0].service()
        assert multi.drain_alerts(leds) == []
        assert multi.find(any_rig.i2c) == [0x5C, 0x5F]

    jobs = [pool.submit(fade, channel) for channel in (*leds[0].channels, leds[1].channels[0])]
    for job in [*jobs, pool.submit(serve)]:
        job.result(PATIENCE)
    assert [light.programmed_duty * 16 for light in models[0].lights] == [1, 2, 3, 4]
    assert models[1].channels[0].programmed_duty == 1 / 16
    assert [led.health.errors for led in leds] == [0, 0]


@pytest.mark.parametrize("ending", [None, KeyError])
def test_a_batch_belongs_to_its_thread(rig, led, pool, ending):
    def meanwhile():
        led.channels[1].duty_cycle = 0x4000
        return led.service(), led.channels[0].duty_cycle

    led.batch().__enter__()
    led.channels[0].duty_cycle = 0x8000
    assert led.channels[0].duty_cycle == 0x8000
    assert pool.submit(meanwhile).result(PATIENCE) == (False, 0)
    assert [light.programmed_duty for light in rig.chip.lights[:2]] == [0, 0.25]
    led.batch().__exit__(ending, None, None)
    assert [light.programmed_duty for light in rig.chip.lights[:2]] == [0 if ending else 0.5, 0.25]


def test_another_threads_open_batch_neither_delays_nor_undoes_deinit(rig, led, pool):
    led.channels[0].duty_cycle = 0x4000
    with led.batch():
        led.channels[0].duty_cycle, led.channels[0].analog = 0x8000, 9
        pool.submit(led.deinit).result(PATIENCE)
        assert rig.chip.channels[0].programmed_duty == 0
    assert (rig.chip.channels[0].programmed_duty, rig.chip.peek(0x14)) == (0, 9)


def test_threads_get_the_adc_reading_that_they_asked_for(rig, led, pool):
    rig.chip.ext1, rig.chip.ext2 = 0.1, 0.7

    def read(name):
        return {led.adc.raw(name) for _ in range(10)}

    assert list(pool.map(read, ["EXT1", "EXT2", "VIN"])) == [{20}, {140}, {50}]


def test_a_thread_that_hangs_on_the_bus_is_an_error_for_the_others(plain, pool, mocker):
    led = plain.attach()
    inside, go_on = threading.Event(), threading.Event()
    real = plain.i2c.writeto

    def hang(*arguments):
        inside.set()
        go_on.wait(PATIENCE)
        return real(*arguments)

    mocker.patch.object(plain.i2c, "writeto", hang)
    mocker.patch("lt3966.host._locks._PATIENCE", 0.01)
    job = pool.submit(led.service)
    assert inside.wait(PATIENCE)
    with pytest.raises(BusError, match="another thread"):
        led.channels[0].duty_cycle = 1
    go_on.set()
    assert job.result(PATIENCE) is False


def with_a_handler_at(number, handler, operation):
    """Runs `handler` at one of the operation's function entries. False if it has too few."""
    count = itertools.count()
    ran = []

    def at_entry(frame):
        if next(count) == number:
            ran.append(handler())

    with on_each_entry(at_entry):
        operation()
    return bool(ran)


@pytest.mark.parametrize("kind", ["smbus", "busio"])
@pytest.mark.parametrize("job", ["look", "read", "set", "deinit"])
def test_a_signal_handler_can_break_into_a_batch_at_any_point(clock, kind, job):
    rig = Rig(clock, kind)
    led = rig.attach(clock=2e6)
    first, second = led.channels[:2]
    handlers = {
        "look": lambda: first.duty_cycle,
        "read": lambda: first.faults,
        "set": lambda: setattr(second, "duty_cycle", 0x2000),
        "deinit": led.deinit,
    }

    def change():
        led.batch().__exit__(None, None, None)

    for number in itertools.count(0, 3):
        first.duty_cycle, first.analog, second.duty_cycle = 0x1000, 255, 0
        led.batch().__enter__()
        first.analog, first.duty_cycle = 33, 0xF000
        if not with_a_handler_at(number, handlers[job], change):
            break
        duties = [light.programmed_duty * 16 for light in rig.chip.lights[:2]]
        if job == "deinit":
            assert (first.duty_cycle, duties) == (0, [0, 0]), number
        else:
            assert (rig.chip.peek(0x14), duties) == (33, [15, 2 * (job == "set")]), number
        assert rig.is_free()
    assert number > 50


def test_a_batch_keeps_the_order_of_raw_writes_and_settings(rig, led):
    channel = led.channels[0]
    with led.batch():
        channel.duty_cycle = 0x4008
        led.write_register(0x13, 0x80)
        channel.duty_cycle = 0xFFFF
        led.write_register(0x11, 0x01)
    assert channel.duty_cycle == 0x8008
