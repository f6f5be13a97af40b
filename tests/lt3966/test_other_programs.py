"""On a computer, service() repairs its own losses and never brightens what another has dimmed."""

import multiprocessing
import threading

import pytest

from sim.i2c import MachineI2C
from tests.lt3966.rig import Rig


def serve(rig, led, seconds):
    """The manual's loop. Gives whether any call reported a recovery."""
    reports = []
    for _ in range(round(seconds / 0.05)):
        reports.append(led.service())
        rig.clock.sleep(0.05)
    return any(reports)


@pytest.fixture(params=[False, True], ids=["unwatched", "watchdog"])
def lit(request, rig):
    led = rig.attach(clock=2e6)
    with led.batch():
        led.watchdog = request.param
        led.channels[0].analog, led.channels[0].duty_cycle = 117, 0x8000
        led.channels[1].duty_cycle = 0xFFFF
    assert not serve(rig, led, 0.5)
    return led


@pytest.mark.parametrize(
    ("index", "name", "value"),
    [
        (0, "duty_cycle", 0),
        (1, "duty_cycle", 0),
        (1, "duty_cycle", 0x1000),
        (0, "analog", 16),
        (0, "enabled", False),
    ],
)
def test_a_dimming_stays_and_the_properties_follow_it(rig, lit, index, name, value):
    setattr(rig.attach(clock=2e6).channels[index], name, value)
    states = rig.watch(index)
    assert not serve(rig, lit, 3)
    assert set(states) == {states[0]}
    assert getattr(lit.channels[index], name) == value


def test_it_stays_even_after_a_reset_but_not_after_a_newer_order(rig, lit):
    rig.attach().channels[0].duty_cycle = 0
    serve(rig, lit, 2)
    rig.chip.power_cycle()
    assert lit.service()
    assert [light.programmed_duty for light in rig.chip.lights[:2]] == [0, 1]
    lit.channels[0].duty_cycle = 0x8000
    assert rig.chip.channels[0].programmed_duty == 0.5


@pytest.mark.parametrize(("name", "value"), [("duty_cycle", 0xF000), ("analog", 255)])
def test_a_brightening_is_undone_and_reported(rig, lit, name, value):
    setattr(rig.attach(clock=2e6).channels[0], name, value)
    assert serve(rig, lit, 3)
    assert (rig.chip.channels[0].programmed_duty, rig.chip.peek(0x14)) == (0.5, 117)


def test_a_reset_at_any_moment_of_a_reload_is_not_taken_for_a_dimming(clock):
    for microseconds in range(0, 12_000, 400):
        rig = Rig(clock, "smbus")
        led = rig.attach(clock=2e6, retries=100)
        led.channels[0].analog, led.channels[0].duty_cycle = 117, 0x8000
        led.channels[3].duty_cycle = 0x4000
        serve(rig, led, 0.5)
        rig.chip.on_commit({0x24: 0x80, 0x23: 0x10})  # somebody's brightening, to cause a reload
        for _ in range(25):
            timer = clock.call_later(microseconds / 1e6 + 0.001, rig.chip.power_cycle)
            reloaded = led.service()
            timer.cancel()
            if reloaded:
                break
        serve(rig, led, 0.2)
        duties = [light.programmed_duty for light in rig.chip.lights]
        assert (duties, rig.chip.peek(0x14)) == ([0.5, 0, 0, 0.25], 117), microseconds


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
def test_a_child_process_does_not_inherit_a_held_bus(plain, mocker):
    inside, go_on = threading.Event(), threading.Event()

    class Slow(MachineI2C):
        def writeto(self, *arguments):
            if threading.current_thread().name == "busy":
                inside.set()
                go_on.wait(30)
            return super().writeto(*arguments)

    def child():
        led.channels[0].duty_cycle = 0x8000
        assert plain.chip.channels[0].programmed_duty == 0.5

    plain.i2c = Slow(plain.bus)
    led = plain.attach()
    busy = threading.Thread(target=led.service, name="busy")
    busy.start()
    assert inside.wait(30)
    threading.Timer(0.1, go_on.set).start()
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join(30)
    busy.join(30)
    assert process.exitcode == 0
    assert not led.service()
