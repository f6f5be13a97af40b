"""The watchdog, and recovery from resets and bus errors."""

import pytest

from lt3966 import OPEN, LT3966Error

SETTINGS = [0x00, 0x50] + [bank + offset for bank in range(0x10, 0x50, 0x10) for offset in range(5)]


def registers(rig):
    return [rig.chip.peek(register) for register in SETTINGS]


def configure(led):
    with led.batch():
        led.multiphase = True
        for channel, duty in zip(led.channels, (0x1238, 0xFFFF, 0x8000, 0x8000)):
            channel.analog, channel.duty_cycle = 31, duty
            channel.alert_mask, channel.latch_off = OPEN, True
        led.channels[3].enabled = False


def starve(rig):
    rig.clock.sleep(0.2)


def brown_out(rig):
    rig.chip.power_cycle()


RESETS = pytest.mark.parametrize(("reset", "cause"), [(starve, "watchdog"), (brown_out, "power")])


def test_an_idle_service_feeds_the_watchdog_in_two_reads(rig, led):
    configure(led)
    led.watchdog = True
    for _ in range(20):
        rig.clock.sleep(0.07)
        rig.bus.trace.clear()
        assert led.service() is False
        assert (rig.reads(), rig.writes()) == (2, [])
    assert not rig.chip.events
    assert led.last_recovery is None


@RESETS
def test_one_call_restores_everything_and_never_overshoots(rig, led, reset, cause):
    configure(led)
    led.watchdog = True
    rig.settle()
    before = registers(rig)
    limits = [light.average_current for light in rig.chip.lights]
    reset(rig)
    rig.settle()
    for light in rig.chip.lights:
        light.history.clear()
    rig.bus.trace.clear()
    assert led.service() is True
    rig.settle()
    assert (registers(rig), led.last_recovery) == (before, cause)
    assert rig.writes()[0] == (0x00, 0x00 if cause == "watchdog" else 0x68)
    for light, limit in zip(rig.chip.lights, limits):
        assert all(sample.average_current <= limit for sample in light.history)
    assert led.service() is False


@RESETS
def test_a_reset_is_noticed_although_the_program_wrote_on(rig, led, reset, cause):
    led.watchdog = True
    led.channels[0].analog = 31
    led.channels[0].duty_cycle = 0x1238
    reset(rig)
    led.multiphase = True
    led.channels[0].duty_cycle = 0x4440
    led.channels[1].analog = 5
    assert led.service()
    assert (led.last_recovery, rig.chip.peek(0x14)) == (cause, 31)


def test_the_witness_moves_on_when_it_is_rewritten(rig, led):
    led.channels[0].analog = 31
    led.channels[1].analog = 31
    brown_out(rig)
    led.channels[0].analog = 32
    assert led.service()
    assert rig.chip.peek(0x24) == 31


def test_every_watchdog_reset_is_reported(rig, led):
    led.watchdog = True
    for _ in range(3):
        starve(rig)
        assert (led.service(), led.service()) == (True, False)


def test_an_earlier_programs_watchdog_reset_is_not_reported(rig, led):
    led.watchdog = True
    starve(rig)
    led = rig.attach()
    assert not led.service()
    assert rig.reads() <= 2
    led.watchdog = True
    assert not led.service()
    starve(rig)
    assert (led.service(), led.last_recovery) == (True, "watchdog")


@RESETS
def test_stay_dark_restores_all_but_the_light(rig, reset, cause):
    led = rig.attach(stay_dark=True)
    configure(led)
    led.watchdog = True
    reset(rig)
    states = rig.watch(1)
    assert (led.service(), led.last_recovery) == (True, cause)
    assert [channel.duty_cycle for channel in led.channels] == [0, 0, 0, 0]
    assert {duty for duty, _ in states} == {0}
    assert (rig.chip.peek(0x00), rig.chip.peek(0x24)) == (0x68, 31)


@pytest.mark.parametrize("first", [0, 0x1230, 0xFFFF])
def test_after_a_bus_error_service_sends_what_the_properties_report(rig, first):
    led = rig.attach(stay_dark=True)  # which is for resets, and this is none
    led.channels[0].duty_cycle = first
    rig.chip.connected = False
    with pytest.raises(LT3966Error):
        led.channels[0].duty_cycle = 0x1238
    with pytest.raises(LT3966Error):
        led.service()
    rig.chip.connected = True
    assert (led.service(), led.last_recovery) == (True, "bus")
    assert led.channels[0].duty_cycle == 0x1238
    assert rig.chip.channels[0].programmed_duty == 0x1238 / 0x10000
    assert not led.service()


def test_a_chip_that_comes_back_reset_gets_its_current_limit_before_its_light(rig, led):
    led.channels[0].analog, led.channels[0].duty_cycle = 31, 0x1000
    rig.chip.supply = 0
    with pytest.raises(LT3966Error):
        led.channels[0].duty_cycle = 0x2000
    rig.chip.supply = 12
    rig.settle()
    states = rig.watch()
    led.channels[0].duty_cycle = 0x3000
    assert max(duty * current for duty, current in states) == 3 / 16 * led.channels[0].current
    assert (led.service(), led.last_recovery) == (True, "power")


def test_a_corrupted_pointer_is_not_taken_for_a_reset(rig):
    led = rig.attach(stay_dark=True)
    configure(led)
    rig.spoil(1, flip=0x01)
    assert not led.service()


def test_service_inside_a_batch_feeds_the_watchdog_and_sends_nothing(platform, rig, led):
    led.watchdog = True
    rig.bus.trace.clear()
    with led.batch():
        led.channels[0].duty_cycle = 0x8000
        for _ in range(5):
            rig.clock.sleep(0.07)
            assert led.service() is False
        assert not rig.writes()
    assert not rig.chip.events
    assert rig.chip.channels[0].programmed_duty == 0.5


def test_service_inside_a_batch_leaves_the_repair_to_its_end(platform, rig, led):
    configure(led)
    before = registers(rig)
    brown_out(rig)
    with led.batch():
        led.service()
        assert rig.chip.peek(0x14) == 0xFF
    assert registers(rig) == before
    assert (led.service(), led.last_recovery) == (True, "power")


@pytest.mark.parametrize("delay", [0.0005, 0.001, 0.002, 0.003, 0.004])
def test_a_reset_in_the_middle_of_a_recovery_does_not_leave_the_current_at_full(plain, delay):
    led = plain.attach(retries=100)  # enough to outlast the chip's start-up
    led.channels[0].analog, led.channels[0].duty_cycle = 15, 0x8000
    plain.chip.connected = False
    with pytest.raises(LT3966Error):
        led.channels[0].duty_cycle = 0x9000
    plain.chip.connected = True
    plain.clock.call_later(delay, plain.chip.power_cycle)
    assert led.service()
    assert (plain.chip.peek(0x14), plain.chip.peek(0x13)) == (15, 0x90)
