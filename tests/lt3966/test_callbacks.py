"""A callback may call anything, between any two lines of anything. The latest order wins."""

import linecache
import sys
from contextlib import suppress

import pytest

from lt3966 import LT3966, OPEN, multi
from sim.host import at_every_line
from tests.lt3966.rig import Rig

LIMITED, FULL = 0, 1  # channels: one at ADIM = 118, and one at the full current
VIN_CODE, EXT1_CODE = 50, 100  # 12 V / 48 and 0.5 V, at 5 mV each


def lamp(clock, kind, **options):
    rig = Rig(clock, kind)
    rig.chip.ext1 = 0.5
    led = rig.attach(clock=2e6, **options)
    with led.batch():
        led.watchdog, led.channels[LIMITED].analog = True, 118
        led.channels[LIMITED].duty_cycle = led.channels[FULL].duty_cycle = 0x4010
    assert led.adc
    return rig, led


# What the main program is doing.


def step(led):
    led.channels[FULL].duty_cycle = 0x2008


def limited_step(led):
    led.channels[LIMITED].duty_cycle = 0x6008


def more_current(led):
    led.channels[LIMITED].analog = 130


def batch_of_duties(led):
    with led.batch():
        led.channels[LIMITED].duty_cycle, led.channels[FULL].duty_cycle = 0x6008, 0x2008


def batch_of_settings(led):
    with led.batch():
        led.channels[LIMITED].analog, led.channels[LIMITED].duty_cycle = 100, 0xFFFF
        led.channels[FULL].in_phase, led.channels[FULL].resolution = True, 8
        led.channels[FULL].clear_faults(OPEN)


def failed_batch(led):
    with suppress(KeyError), led.batch():
        led.channels[FULL].duty_cycle = 0xF000
        raise KeyError


def raw_write(led):
    led.write_register(0x13, 0x60)


def look(led):
    assert not led.channels[LIMITED].faults
    assert led.read_register(0xFD) == 0x03
    assert led.channels[LIMITED].duty_cycle in (0x4010, 0x6008, 0x6010, 0xFFFF, 0x1238, 0)


def ask_the_bus(led):
    assert led.alert_response() is None
    multi.sync(led.i2c)


def measure(led):
    assert led.adc.raw("VIN") == VIN_CODE


def service(led):
    assert led.service() is False


def channel_deinit(led):
    led.channels[LIMITED].deinit()


def deinit(led):
    led.deinit()


# What a callback does, besides some of those.


def go_dark(led):
    led.channels[LIMITED].duty_cycle = led.channels[FULL].duty_cycle = 0


def less_current(led):
    led.channels[LIMITED].analog = 16


def switch_off(led):
    led.channels[LIMITED].enabled = False


def own_batch(led):
    with led.batch():
        led.channels[LIMITED].duty_cycle, led.channels[FULL].analog = 0x1238, 9


def raw_limit(led):
    led.write_register(0x14, 16)


def measure_another(led):
    assert led.adc.raw("EXT1") == EXT1_CODE


OPERATIONS = [
    step, limited_step, more_current, batch_of_duties, batch_of_settings, failed_batch, raw_write,
    look, ask_the_bus, measure, service, channel_deinit, deinit,
]  # fmt: skip
CALLBACKS = [
    go_dark, less_current, switch_off, own_batch, raw_limit, look, ask_the_bus, measure_another,
    service, channel_deinit, deinit,
]  # fmt: skip


def settings(led):
    names = ("duty_cycle", "analog", "enabled", "resolution", "in_phase")
    return [led.watchdog, *(getattr(channel, name) for channel in led.channels for name in names)]


def the_chip_holds_what_the_properties_say(rig, led):
    glbcfg = rig.chip.peek(0x00)
    assert bool(glbcfg & 0x40) == led.watchdog
    for index, (channel, light) in enumerate(zip(led.channels, rig.chip.lights)):
        step = 2**-channel.resolution if channel.duty_cycle else 0
        duty = channel.duty_cycle / 0xFFFF * channel.enabled
        assert light.programmed_duty == pytest.approx(duty, abs=step)
        assert rig.chip.peek(16 * index + 0x14) == channel.analog
        assert bool(rig.chip.peek(16 * index + 0x11) & 0x08) == channel.in_phase
        assert bool(glbcfg >> index & 1) != channel.enabled
    assert rig.is_free()


def after(clock, kind, *actions):
    _, led = lamp(clock, kind)
    for action in actions:
        action(led)
    return settings(led)


PAIRS = [(operation, callback) for operation in OPERATIONS for callback in CALLBACKS]
CASES = [("board", "machine", *pair) for pair in PAIRS]
# A host adds locks and batches of its own. A port adds a transfer that is half done.
CASES += [("host", "smbus", batch_of_duties, callback) for callback in CALLBACKS]
CASES += [("host", "smbus", operation, deinit) for operation in OPERATIONS[:3] + OPERATIONS[4:]]
CASES += [
    (platform, kind, limited_step, callback)
    for platform, kind in [
        ("board", "machine-always-stops"),
        ("host", "busio"),
        ("host", "tca9548a"),
    ]
    for callback in (less_current, look, ask_the_bus, deinit)
]


@pytest.mark.parametrize(
    ("platform", "kind", "operation", "callback"), CASES, indirect=["platform"]
)
def test_every_pair(clock, platform, kind, operation, callback):
    callback_first = after(clock, kind, callback, operation)
    callback_last = after(clock, kind, operation, callback)
    # A failed batch takes along what a callback has put in it, and deinit() drops a batch.
    dropped = operation is failed_batch or (operation, callback) == (batch_of_settings, deinit)

    def scenario(interrupted_by):
        rig, led = lamp(clock, kind)
        rig.bus.trace.clear()
        already_sent = []

        def handler():
            already_sent.extend(rig.writes())
            callback(led)

        with interrupted_by(handler):
            operation(led)
        the_chip_holds_what_the_properties_say(rig, led)
        if already_sent:
            assert settings(led) == callback_last
        elif not dropped:
            for setting, *choices in zip(settings(led), callback_first, callback_last):
                assert setting in choices
        if led.channels[LIMITED].duty_cycle == 0xFFFF:  # never without the limit that came with it
            assert led.channels[LIMITED].analog <= 100
        assert (led.service(), led.last_recovery, led.health.errors) == (False, None, 0)
        assert not rig.chip.misuse

    assert at_every_line(scenario, repeats=False) > 10


@pytest.mark.parametrize("kind", ["machine", "smbus"])
def test_a_handlers_lower_current_is_in_the_chip_before_the_step_returns(clock, platform, kind):
    def scenario(interrupted_by):
        rig, led = lamp(clock, kind)
        began = clock.now
        with interrupted_by(lambda: less_current(led)):
            limited_step(led)
        assert (rig.chip.peek(0x14), led.last_recovery) == (16, None)
        assert clock.now - began < 0.002

    at_every_line(scenario)


@pytest.mark.parametrize("operation", [step, limited_step, batch_of_duties, more_current, measure])
def test_a_callbacks_deinit_is_dark_before_it_returns(clock, platform, operation):
    """It may be the last that runs: a signal handler often exits."""

    def scenario(interrupted_by):
        rig, led = lamp(clock, "busio" if platform == "host" else "machine")

        def handler():
            led.deinit()
            assert [light.programmed_duty for light in rig.chip.lights] == [0, 0, 0, 0]
            raise KeyboardInterrupt

        with suppress(KeyboardInterrupt), interrupted_by(handler):
            operation(led)
        assert [light.programmed_duty for light in rig.chip.lights] == [0, 0, 0, 0]

    at_every_line(scenario, repeats=False)


@pytest.mark.parametrize("callback", [go_dark, less_current, LT3966.service, deinit])
def test_a_callback_during_a_recovery(clock, platform, callback):
    expected = after(clock, "machine", callback)

    def scenario(interrupted_by):
        rig, led = lamp(clock, "machine")
        rig.chip.power_cycle()
        states = rig.watch(LIMITED)
        with interrupted_by(lambda: callback(led)):
            led.service()
        led.service()
        the_chip_holds_what_the_properties_say(rig, led)
        assert settings(led) == expected
        assert max(duty * current for duty, current in states) < 0.089  # a quarter of 352 mA

    at_every_line(scenario, repeats=False)


def test_ctrl_c_at_the_end_of_a_batch_does_not_leave_it_open(clock, platform):
    def scenario(interrupted_by):
        rig, led = lamp(clock, "machine")

        def ctrl_c():
            frame = sys._getframe(2)  # past at_every_line()'s own
            line = linecache.getline(frame.f_code.co_filename, frame.f_lineno)
            # A board raises it only at a jump, and none comes before a function's first line.
            if frame.f_code is not batch_of_duties.__code__ and "_depth -= (" not in line:
                raise KeyboardInterrupt

        with suppress(KeyboardInterrupt), interrupted_by(ctrl_c):
            batch_of_duties(led)
        led.channels[3].duty_cycle = 0x8000
        assert rig.chip.channels[3].programmed_duty == 0.5
        the_chip_holds_what_the_properties_say(rig, led)

    at_every_line(scenario, repeats=False)
