"""No reset leads to more current than was set, or lights a disabled channel."""

import contextlib

import pytest

from ledctl.fade import Fader
from lt3966 import LT3966, LT3966Error
from lt3966.errors import ResetError
from tests.lt3966.rig import ONE_STOP, Rig

LIMIT = 34 / 256 * 0.25 / 0.33  # the ADIM code nearest to 100 mA
BIT = 1 / 400_000


def attach(rig, **options):
    return rig.attach(clock=2e6, sense_ohms=0.33, **options)


def most_current(light):
    return max(sample.current for sample in light.history if sample.duty)


def test_the_change_after_a_silence_restores_the_limit_and_the_watchdog_first(any_rig):
    led = attach(any_rig)
    channel = led.channels[0]
    channel.current = 0.1
    led.watchdog = True
    channel.duty_cycle = 0x8000
    any_rig.clock.sleep(0.2)
    channel.duty_cycle = 0xF000
    any_rig.settle()
    assert most_current(any_rig.chip.channels[0]) == pytest.approx(LIMIT)
    assert (any_rig.chip.channels[0].duty, any_rig.chip.peek(0x00)) == (15 / 16, 0x40)
    assert (led.service(), led.last_recovery) == (True, "watchdog")


@pytest.mark.parametrize(
    ("name", "value"), [("duty_cycle", 0x9000), ("duty_cycle", 0x8000), ("bam", True)]
)
def test_any_change_notices_a_silence_although_a_read_came_between(any_rig, name, value):
    led = attach(any_rig)
    led.watchdog = True
    led.channels[0].duty_cycle = led.channels[3].duty_cycle = 0x8000
    any_rig.clock.sleep(0.2)
    assert not led.channels[0].faults
    setattr(led.channels[0], name, value)
    assert (any_rig.chip.peek(0x00), any_rig.chip.channels[3].programmed_duty) == (0x40, 0.5)


def test_changes_that_send_nothing_do_not_pass_for_traffic(any_rig):
    led = attach(any_rig)
    led.watchdog = True
    for step in range(40):
        led.channels[0].duty_cycle = 0x8000 + step % 2
        any_rig.clock.sleep(0.01)
    assert not any_rig.chip.events


@pytest.mark.parametrize("idle", [True, False])
def test_a_brown_out_in_a_fade_never_raises_the_current(any_rig, idle):
    led = attach(any_rig)
    led.channels[0].current = 0.1
    any_rig.clock.call_later(0.303, any_rig.chip.power_cycle)
    Fader(led.channels[0]).fade(1, 0.5, idle=led.service if idle else None)
    assert most_current(any_rig.chip.channels[0]) == pytest.approx(LIMIT)
    assert (any_rig.chip.channels[0].duty, led.last_recovery) == (1, "power")


def test_with_stay_dark_a_limited_fade_ends_at_the_brown_out(any_rig):
    led = attach(any_rig, stay_dark=True)
    led.channels[0].current = 0.1
    any_rig.clock.call_later(0.303, any_rig.chip.power_cycle)
    Fader(led.channels[0]).fade(1, 0.5)
    assert not any(sample.duty for sample in any_rig.chip.channels[0].history if sample.time > 0.32)


def step(led):
    led.channels[0].duty_cycle = 0x9008


def step_all(led):
    with led.batch():
        for channel in led.channels[:2]:
            channel.duty_cycle = 0x9008


def go_fully_on(led):
    with led.batch():
        for channel in led.channels:
            channel.duty_cycle = 0xFFFF


def trade_duty_for_current(led):
    with led.batch():
        led.channels[0].duty_cycle, led.channels[0].analog = 0x1008, 33


def step_disabled(led):
    led.channels[2].duty_cycle = 0x9008


def write_raw(led):
    led.write_register(0x13, 0x90)


@pytest.mark.parametrize(
    "change", [step, step_all, go_fully_on, trade_duty_for_current, step_disabled, write_raw]
)
def test_wherever_in_a_change_the_reset_falls(any_rig, change):
    """Where frames share a STOP there is no gap. Elsewhere it closes before the call returns."""
    chip = any_rig.chip
    led = attach(any_rig)
    seen = []

    def overdriven():
        limited = any(
            chip.lights[i].programmed_duty and chip.peek(16 * i + 0x14) > 33 for i in (0, 1)
        )
        return bool(limited or chip.lights[2].programmed_duty)

    chip.watch_commits(lambda: seen.append(overdriven()))
    led.channels[0].analog = led.channels[1].analog = 33
    led.channels[2].enabled = False
    delay = 0
    while delay is not None:
        with led.batch():
            for channel in led.channels:
                channel.duty_cycle = 0x4010
            led.channels[0].analog = 20
        led.service()
        seen.clear()
        resets = len(chip.events)
        timer = any_rig.clock.call_later(delay * BIT, chip.power_cycle)
        change(led)
        timer.cancel()
        assert not overdriven(), delay
        assert any_rig.kind not in ONE_STOP or not any(seen), delay
        delay = delay + 9 + delay // 50 if len(chip.events) > resets else None
    assert len(chip.events) > 8


@pytest.mark.parametrize("kind", ["busio", "machine-always-stops", "rp2", "smbus"])
@pytest.mark.parametrize("change", [step_all, go_fully_on])
def test_a_reset_that_outlasts_a_frame_leaves_no_gap_on_any_bus_that_says_so(clock, kind, change):
    for delay in range(0, 600, 13):
        rig = Rig(clock, kind)
        led = attach(rig, retries=100)
        with led.batch():
            for channel in led.channels:
                channel.analog, channel.duty_cycle = 33, 0x4010
        states = [rig.watch(index) for index in range(4)]
        clock.call_later(delay * BIT, lambda chip=rig.chip: setattr(chip, "supply", 0))
        clock.call_later((delay + 1) * BIT, lambda chip=rig.chip: setattr(chip, "supply", 12))
        change(led)
        rig.settle()
        assert max(current for each in states for duty, current in each if duty) <= LIMIT, delay


def test_a_rewritten_limit_does_not_vouch_for_another_channels(any_rig):
    led = attach(any_rig)
    led.channels[0].analog = led.channels[1].analog = 33
    for duty in (0x4010, 0x4020):
        with led.batch():
            led.channels[0].duty_cycle = led.channels[1].duty_cycle = duty
    any_rig.chip.power_cycle()
    any_rig.chip.on_commit({0x14: 33})  # as a guard that came just after the reset leaves it
    led.channels[0].duty_cycle = 0x5000
    states = any_rig.watch(1)
    step_all(led)
    assert max(current for duty, current in states if duty) == pytest.approx(LIMIT)


def test_a_channel_with_nothing_to_protect_pays_nothing(any_rig):
    led = attach(any_rig)
    led.watchdog, led.channels[1].analog, led.channels[2].enabled = True, 33, False
    led.channels[0].duty_cycle = 8
    any_rig.bus.trace.clear()
    for level in range(2, 30):
        led.channels[0].duty_cycle = 8 * level
        any_rig.clock.sleep(0.01)
    assert len(any_rig.messages()) == 28


def test_a_limited_step_looks_first_and_ends_with_the_limit(any_rig):
    led = attach(any_rig)
    led.channels[0].analog, led.channels[0].duty_cycle = 33, 0x4010
    any_rig.bus.trace.clear()
    step(led)
    assert (any_rig.reads(), any_rig.writes()) == (1, [(0x12, 0xE1), (0x13, 0x90), (0x14, 33)])


def test_stay_dark_notices_a_power_cut_that_a_change_ran_into(any_rig):
    led = attach(any_rig, stay_dark=True)
    led.channels[0].duty_cycle = 0xFFFF
    any_rig.chip.supply = 0
    with contextlib.suppress(LT3966Error):  # unless the port hides it
        led.channels[0].duty_cycle = 0xF000
    any_rig.chip.supply = 12
    any_rig.settle()
    assert (led.service(), led.last_recovery, led.channels[0].duty_cycle) == (True, "power", 0)


def test_a_reset_voids_a_measurement_even_if_it_is_mended_meanwhile(any_rig):
    led = attach(any_rig)
    led.watchdog = True
    any_rig.clock.call_later(0.02, any_rig.chip.power_cycle)
    with pytest.raises(ResetError):
        led.adc.repeat("VIN", 500)


def test_the_cause_is_noted_before_anything_is_written(plain):
    """`lt3966 fade` relies on that, to yield to another program."""
    writes_by_then = []

    class Watched(LT3966):
        def __setattr__(self, name, value):
            if name == "last_recovery" and value:
                writes_by_then.append(plain.writes())
            super().__setattr__(name, value)

    led = Watched(plain.i2c)
    led.channels[0].analog = 33
    plain.chip.power_cycle()
    plain.bus.trace.clear()
    assert (led.service(), writes_by_then) == (True, [[]])
