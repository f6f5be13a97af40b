"""Neither driver gives more light than was asked for: not in a change, a reset or noise."""

import contextlib
import random

import pytest

import lt3966
from lt3966 import basic
from sim.host import at_every_line
from sim.i2c import Trouble
from sim.lt3966 import LT3966Model
from tests.contract.drivers import BIT, Setup, serve
from tests.lt3966.rig import HIDES_NACKS, ONE_STOP

LIMIT = 34 / 256 * 0.25 / 0.33  # amperes at code 33
EDGES = (0, 1, 0x00F8, 0x0100, 0x7FF8, 0x8000, 0x80F8, 0x8100, 0xFFFE, 0xFFFF)


def configure(led):
    led.watchdog = True
    first, second, third, fourth = led.channels
    first.analog, first.duty_cycle, first.alert_mask = 33, 0x4010, 6
    second.analog, second.duty_cycle = 33, 0xFFFF
    third.enabled, third.duty_cycle = False, 0x4010
    fourth.duty_cycle = 0x1238


def overdriven(rig):
    """Against the limits of `configure()`."""
    duties = rig.duties()
    return duties[2] > 0 or any(duties[i] and rig.chip.peek(0x14 + 16 * i) > 33 for i in (0, 1))


def watch_overdrive(rig):
    seen = []
    rig.chip.watch_commits(lambda: seen.append(overdriven(rig)))
    return seen


@pytest.mark.parametrize("analog", [255, 33])
def test_no_duty_change_passes_through_more_light_than_both_ends(plain, analog):
    channel = plain.attach().channels[0]
    channel.analog = analog
    states = plain.watch()
    for start in EDGES:
        for end in EDGES:
            channel.duty_cycle = start
            del states[:-1]
            channel.duty_cycle = end
            assert max(states) in (states[0], states[-1]), (start, end)


def test_nor_does_a_change_that_is_sent_again_after_an_error(plain):
    led = plain.attach()
    states = plain.watch()
    for start, end in ((0x80F8, 0x8100), (0x8100, 0x80F8), (0xFFFF, 8), (0x8100, 0)):
        led.channels[0].duty_cycle = start
        del states[:-1]
        plain.chip.connected = False
        with pytest.raises(plain.driver.LT3966Error):
            led.channels[0].duty_cycle = end
        plain.chip.connected = True
        assert (led.service(), plain.light.programmed_duty) == (True, end / 0x10000)
        assert max(states) in (states[0], states[-1]), (start, end)


@pytest.mark.parametrize("hertz", [300e3, None])
@pytest.mark.parametrize("brighten", [("analog", 15, 255), ("enabled", False, True)])
def test_more_current_waits_for_a_lower_duty_to_load(driver, clock, hertz, brighten):
    name, before, after = brighten
    rig = Setup(driver, clock, "machine", mclk=300e3)
    rig.chip.mclk *= 0.925  # the slowest oscillator
    rig.chip.on_commit({0x12: 0xE0})
    channel = rig.attach(clock=hertz).channels[0]
    for phase in range(8):
        setattr(channel, name, before)
        channel.duty_cycle = 0xF000
        clock.sleep(0.04 + phase * 0.004)
        rig.light.history.clear()
        channel.duty_cycle = 0x1000
        setattr(channel, name, after)
        rig.settle()
        assert max(sample.duty for sample in rig.light.history if sample.current > 0.1) == 1 / 16


@pytest.mark.parametrize(
    ("driver", "by_mask"),
    [(driver, by_mask) for driver in (lt3966, basic) for by_mask in (False, True)],
)
def test_so_does_the_end_of_a_latch_off(driver, clock, by_mask):
    rig = Setup(driver, clock, "machine", mclk=300e3)
    rig.chip.on_commit({0x10: 0xF0, 0x11: 0x05, 0x12: 0xE0, 0x13: 0xF0})
    channel = rig.attach(clock=300e3).channels[0]
    rig.light.string.short()
    clock.sleep(0.1)
    rig.light.string.repair()
    assert rig.light.latched_off
    channel.duty_cycle = 0x1000
    cleared = []
    rig.chip.watch_commits(lambda: cleared.append(clock.now))
    lowered = clock.now
    if by_mask:
        channel.alert_mask = 0
    else:
        channel.clear_faults()
    assert not rig.light.latched_off
    assert cleared[-1] - lowered >= 8192 / 300e3


@pytest.mark.parametrize("reset", ["power", "watchdog"])
def test_service_restores_after_a_reset_with_the_limits_first(rig, reset):
    led = rig.attach()
    configure(led)
    settings, seen = rig.settings(), watch_overdrive(rig)
    assert led.service() is False
    rig.chip.power_cycle() if reset == "power" else rig.clock.sleep(0.2)
    assert not any(rig.duties())
    assert led.service() is True
    assert (rig.settings(), any(seen), serve(led)) == (settings, False, False)


def test_a_step_after_a_silence_brings_the_watchdog_back_before_the_light(rig):
    led = rig.attach()
    led.watchdog, led.channels[0].duty_cycle = True, 0x8000
    rig.clock.sleep(0.2)
    seen = []
    rig.chip.watch_commits(lambda: seen.append((rig.chip.peek(0x00) & 0x40, any(rig.duties()))))
    led.channels[0].duty_cycle = 0x9000
    assert (0, True) not in seen
    assert (seen[-1], led.service()) == ((0x40, True), True)


CHANGES = {
    "step": lambda led: setattr(led.channels[0], "duty_cycle", 0x9008),
    "fully on": lambda led: setattr(led.channels[0], "duty_cycle", 0xFFFF),
    "disabled": lambda led: setattr(led.channels[2], "duty_cycle", 0x9008),
    "raw": lambda led: led.write_register(0x13, 0x90),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_after_a_reset_carries_its_protection(rig, change):
    led = rig.attach()
    configure(led)
    led.watchdog = False
    seen = watch_overdrive(rig)
    rig.chip.power_cycle()
    CHANGES[change](led)
    assert (any(seen), rig.light.programmed_duty > 0, led.service()) == (False, True, True)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("kind", ["machine", "busio"])
def test_wherever_in_a_change_the_reset_falls(driver, clock, kind, change):
    """Where frames share a STOP there is no gap. Elsewhere it closes before the call returns."""
    rig = Setup(driver, clock, kind)
    led = rig.attach()
    configure(led)
    seen = watch_overdrive(rig)
    delay = 0
    while delay is not None:
        led.channels[0].duty_cycle = led.channels[2].duty_cycle = 0x4010
        led.service()
        seen.clear()
        resets = len(rig.chip.events)
        timer = clock.call_later(delay * BIT, rig.chip.power_cycle)
        CHANGES[change](led)
        timer.cancel()
        assert not overdriven(rig), delay
        assert kind not in ONE_STOP or not any(seen), delay
        delay = delay + 29 if len(rig.chip.events) > resets else None
    assert len(rig.chip.events) > 3


def test_a_second_reset_during_the_recovery_overdrives_nothing(driver, clock):
    rig = Setup(driver, clock, "machine")
    led = rig.attach()
    configure(led)
    settings, seen = rig.settings(), watch_overdrive(rig)
    for delay in range(0, 6000, 211):
        rig.chip.power_cycle()
        timer = clock.call_later(delay * BIT, rig.chip.power_cycle)
        led.service()
        timer.cancel()
        led.service()
        assert (rig.settings(), any(seen)) == (settings, False), delay


def test_a_reset_voids_a_measurement(plain):
    led = plain.attach()
    configure(led)
    plain.clock.call_later(0.005, plain.chip.power_cycle)
    with pytest.raises(plain.driver.LT3966Error, match="reset"):
        led.adc.raw("ILED1")
    assert led.service()


def test_a_limit_arrives_whichever_byte_is_spoilt(rig):
    channel = rig.attach().channels[0]
    channel.duty_cycle = 0x8000

    class Spoiler:
        """Flips a bit in the next frame that has this limit."""

        def __init__(self, byte):
            self.byte, self.count = byte, 0

        def __call__(self, address, data, *stop):
            if bytes(data[:2]) == bytes([0x14, 33 - self.byte]) and not self.count:
                self.count += 1
                rig.spoil(self.byte, flip=0x02)
            return writeto(address, data, *stop)

    writeto = rig.i2c.writeto
    for byte in range(4):
        rig.i2c.writeto = spoiler = Spoiler(byte)
        channel.analog = 33 - byte
        assert (rig.chip.peek(0x14), spoiler.count, rig.is_free()) == (33 - byte, 1, True)


def test_a_limit_that_never_arrives_is_an_error_and_nothing_lights(plain):
    class Deaf(LT3966Model):
        def on_commit(self, writes):
            super().on_commit({at: value for at, value in writes.items() if at != 0x14})

    plain.chip = Deaf(plain.bus, 0x5C)
    channel = plain.attach().channels[0]
    for name, value in (("analog", 33), ("duty_cycle", 0x8000)):
        with pytest.raises(plain.driver.LT3966Error):
            setattr(channel, name, value)
    assert not any(plain.duties())


@pytest.mark.parametrize("kind", HIDES_NACKS)
def test_a_duty_of_0_that_is_lost_in_silence_is_sent_again(driver, clock, kind):
    rig = Setup(driver, clock, kind)
    led = rig.attach()
    led.channels[1].analog, led.channels[0].duty_cycle = 200, 0x8000
    rig.spoil(3, flip=0x01)
    led.channels[0].duty_cycle = 0
    assert not all(rig.messages()[-1].acks) or rig.light.programmed_duty
    assert (serve(led), rig.light.programmed_duty) == (True, 0)


def test_in_noise_the_limits_hold_and_the_last_order_arrives(rig):
    led = rig.attach()
    configure(led)
    led.watchdog = False
    seen, choose = watch_overdrive(rig), random.Random(1)
    rig.bus.trouble = trouble = Trouble(1, flip=0.01, nack=0.005, lost_ack=0.005)
    duties = [channel.duty_cycle for channel in led.channels]
    for step in range(60):
        index = choose.randrange(4)
        duties[index] = choose.choice([0, 0xFFFF, choose.randrange(8, 0xFFF8, 8)])
        with contextlib.suppress(rig.driver.LT3966Error):
            led.channels[index].duty_cycle = duties[index]
            if step % 10 == 0:
                led.service()
        assert rig.is_free()
    rig.bus.trouble = None
    serve(led)
    duties[2] = 0
    assert rig.duties() == [1 if duty == 0xFFFF else duty / 0x10000 for duty in duties]
    assert (any(seen), trouble.count > 10) == (False, True)


def test_in_heavy_noise_deinit_either_is_dark_or_raises(rig):
    led = rig.attach()
    returned = 0
    for seed in range(10):
        rig.bus.trouble = None
        led.deinit()
        led.channels[0].duty_cycle, led.channels[3].duty_cycle = 0xFFFF, 0x1238
        rig.bus.trouble = Trouble(seed, flip=0.02, nack=0.01)
        with contextlib.suppress(rig.driver.LT3966Error):
            led.deinit()
            returned += 1
            assert not any(rig.duties())
    assert returned > 5


@pytest.mark.parametrize("duty", [0x8008, 0xFFFF])
@pytest.mark.parametrize("kind", ["machine", "busio"])
def test_after_ctrl_c_at_any_line_a_duty_of_0_is_dark(driver, clock, kind, duty):
    def ctrl_c():
        raise KeyboardInterrupt

    def scenario(interrupted_by):
        rig = Setup(driver, clock, kind)
        rig.chip.on_commit({0x12: 0xE0})
        channel = rig.attach().channels[0]
        with contextlib.suppress(KeyboardInterrupt), interrupted_by(ctrl_c):
            channel.duty_cycle = duty
        channel.duty_cycle = 0
        assert (rig.light.programmed_duty, rig.is_free()) == (0, True)

    assert at_every_line(scenario, repeats=False) > 20


def test_a_failed_deinit_is_finished_by_the_next_service(plain):
    led = plain.attach()
    configure(led)
    plain.chip.connected = False
    with pytest.raises(plain.driver.LT3966Error):
        led.deinit()
    plain.chip.connected = True
    led.service()
    assert not any(plain.duties())


@pytest.mark.parametrize("kind", ["machine", "machine-raising", "busio", "rp2"])
def test_a_duty_arrives_whichever_byte_is_spoilt(driver, clock, kind):
    rig = Setup(driver, clock, kind)
    channel = rig.attach().channels[0]
    for byte in range(8):
        channel.duty_cycle = 0x80F8
        rig.spoil(byte, flip=0x02)
        channel.duty_cycle = 0x1008
        assert (rig.light.programmed_duty, rig.is_free()) == (0x1008 / 0x10000, True), byte


@pytest.mark.parametrize("mishap", [{"flip": 0x04}, {"nack": True}], ids=["flip", "nack"])
def test_no_spoilt_byte_changes_what_is_read(plain, mishap):
    """A flip of 0x04 turns a pointer to STAT into one to ADIM, with a valid PEC, and back."""
    led = plain.attach()
    led.channels[0].analog = 0x2F
    for byte in range(10):
        plain.spoil(byte, **mishap)
        assert not led.channels[0].faults, byte
    for byte in range(0, 150, 3):
        plain.spoil(byte, **mishap)
        channel = plain.attach().channels[0]
        assert (channel.analog, channel.alert_mask) == (0x2F, 0), byte


@pytest.mark.parametrize(("byte", "mishap"), [(1, {"nack": True}), (3, {"flip": 0x04})])
def test_nor_a_result_of_the_adc_which_is_read_only_once(plain, byte, mishap):
    led = plain.attach()
    assert (led.adc.raw("VIN"), led.read_register(0xFE)) == (50, 0x96)
    plain.spoil(byte, **mishap)
    assert led.read_register(0x51) == 50


def test_a_measurement_first_sends_what_an_error_left_undone(plain):
    led = plain.attach()
    plain.chip.connected = False
    with pytest.raises(plain.driver.LT3966Error):
        led.channels[0].duty_cycle = 0x8000
    plain.chip.connected = True
    assert led.adc.raw("ILED1") == 200


def test_the_basic_driver_repeats_a_limit_before_the_light_too(clock):
    """Its recovery is long, and on this bus a guard that came only afterwards would be late."""
    rig = Setup(basic, clock, "busio")
    led = rig.attach()
    configure(led)
    rig.chip.power_cycle()
    seen, resets = watch_overdrive(rig), []

    def reset_once_the_limits_are_back():
        if rig.chip.peek(0x24) == 33 and not resets:
            resets.append(clock.call_later(BIT, rig.chip.power_cycle))

    rig.chip.watch_commits(reset_once_the_limits_are_back)
    led.service()
    assert (len(resets), rig.light.programmed_duty > 0, any(seen)) == (1, True, False)


def test_with_noise_and_resets_together_no_call_leaves_a_channel_overdriven(rig):
    led = rig.attach()
    configure(led)
    choose = random.Random(2)
    rig.bus.trouble = Trouble(2, flip=0.01, nack=0.005, lost_ack=0.005)
    for step in range(30):
        timer = rig.clock.call_later(choose.expovariate(200), rig.chip.power_cycle)
        with contextlib.suppress(rig.driver.LT3966Error):
            choose.choice(led.channels).duty_cycle = choose.choice(EDGES)
        timer.cancel()
        assert (overdriven(rig), rig.is_free()) == (False, True), step
    assert len(rig.chip.events) > 3
