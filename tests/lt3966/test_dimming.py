"""Duty, resolution, analog dimming and the other settings."""

import random

import pytest

from tests.lt3966.rig import ONE_STOP, Rig

EDGES = [0, 1, 7, 8, 248, 255, 256, 264, 1023, 1024, 0x7FF8, 0x8000, 0xFFF8, 0xFFFE, 0xFFFF]


def assert_safe(states):
    """No state brighter than both ends, and no duty more than 32/8192 below them."""
    light = [duty * current for duty, current in states]
    assert max(light) <= max(light[0], light[-1]), states
    assert min(duty for duty, _ in states) >= min(states[0][0], states[-1][0]) - 32 / 8192, states


def test_the_high_bits_go_to_diml_as_the_register_table_has_it(rig, led):
    led.channels[2].duty_cycle = 0b1010_1100_10011_000
    assert (rig.chip.peek(0x32), rig.chip.peek(0x33)) == (0b111_10011, 0b1010_1100)


@pytest.mark.parametrize("bits", range(6, 14))
def test_duty_lands_within_one_step_and_reads_back(plain, bits):
    channel, light = plain.attach().channels[0], plain.chip.channels[0]
    channel.resolution = bits
    for duty in EDGES + list(range(3, 0xFFFF, 97)):
        channel.duty_cycle = duty
        assert channel.duty_cycle == duty
        assert light.programmed_duty == pytest.approx(duty / 0xFFFF, abs=2**-bits)
        assert (light.programmed_duty == 0) == (duty == 0)
        assert (light.programmed_duty == 1) == (duty == 0xFFFF)


@pytest.mark.parametrize(
    ("clock_hz", "bits"),
    [(None, 13), (4e6, 13), (2_000_000, 13), (1_638_400, 13), (1_638_399, 12), (300_000, 10)],
)
def test_the_default_resolution_is_the_finest_at_200_hz_or_more(clock, clock_hz, bits):
    rig = Rig(clock, "machine", mclk=int(clock_hz or 2e6))
    channel = rig.attach(clock=clock_hz).channels[0]
    assert channel.resolution == bits
    channel.duty_cycle = 0x8000
    rig.settle()
    assert rig.chip.channels[0].frequency == pytest.approx((clock_hz or 2e6) / 2**bits)
    assert channel.frequency == (clock_hz and pytest.approx(rig.chip.channels[0].frequency))


def test_13_bits_at_2_mhz_is_the_datasheets_244_hz_also_in_multiphase(led):
    led.multiphase = True
    assert round(led.channels[0].frequency) == 244


def test_changing_the_resolution_keeps_the_duty(rig, led):
    channel = led.channels[0]
    channel.duty_cycle = 0x1238
    channel.resolution = 6
    assert (channel.duty_cycle, rig.chip.channels[0].programmed_duty) == (0x1238, 4 / 64)
    channel.resolution = 13
    assert rig.chip.channels[0].programmed_duty == 0x1238 / 0x10000


def test_a_ramp_takes_at_most_8448_frames_and_no_reads(plain):
    led = plain.attach()
    states = plain.watch()
    for duty in [*range(0, 0x10000, 8), 0xFFFF]:
        led.channels[0].duty_cycle = duty
    assert len(plain.messages()) <= 8448
    assert plain.reads() == 0
    assert [duty for duty, _ in states] == [level / 8192 for level in [0, *range(8193)]]


def test_only_registers_that_change_are_written(rig, led):
    channel = led.channels[0]
    channel.duty_cycle = 0x8000
    rig.bus.trace.clear()
    channel.duty_cycle = 0x8001
    channel.analog, channel.resolution, channel.enabled, channel.bam = 255, 13, True, False
    assert not rig.messages()
    channel.duty_cycle = 0x8008
    channel.duty_cycle = 0x9008
    channel.duty_cycle = 0xFFFF
    channel.resolution = 12
    assert rig.writes() == [(0x12, 0xE1), (0x13, 0x90), (0x11, 0x00), (0x12, 0xC1)]
    assert rig.reads() == 0


def test_every_move_between_awkward_duties_is_safe(rig, led):
    channel = led.channels[0]
    states = rig.watch()
    for start in EDGES:
        for end in EDGES:
            channel.duty_cycle = start
            del states[:-1]
            channel.duty_cycle = end
            assert_safe(states)


def test_duty_resolution_and_analog_changed_together_are_safe(rig, led):
    chance = random.Random(1)
    channel = led.channels[0]
    states = rig.watch()
    for _ in range(600):
        del states[:-1]
        with led.batch():
            channel.duty_cycle = chance.choice([chance.choice(EDGES), chance.randrange(2048)])
            channel.resolution = chance.choice([6, 7, 8, 11, 13])
            channel.analog = chance.choice([0, 100, 255])
        assert_safe(states)


@pytest.mark.parametrize("duty", [800, 1024, 1100, 0x8000])
def test_dim_bits_that_a_coarse_resolution_ignored_do_not_show(rig, duty):
    led = rig.attach()
    led.write_register(0x12, 0x1F)
    led.write_register(0x13, 0x07)  # at 6 bits, 255 counts as 128
    states = rig.watch()
    with led.batch():
        led.channels[0].resolution = 13
        led.channels[0].duty_cycle = duty
    assert states[0][0] == 1 / 64
    assert_safe(states)


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("mclk", [300_000, 2_000_000])
def test_more_current_waits_until_a_lower_duty_has_loaded(make_rig, together, mclk):
    rig = make_rig(mclk=mclk)
    led = rig.attach()
    channel, light = led.channels[0], rig.chip.channels[0]
    channel.analog, channel.duty_cycle = 15, 0xF000
    rig.settle()
    before = light.average_current
    light.history.clear()
    if together:
        with led.batch():
            channel.analog, channel.duty_cycle = 255, 0x0800
    else:
        channel.duty_cycle, channel.analog = 0x0800, 255
    rig.settle()
    assert light.average_current == pytest.approx(0.25 / 0.33 / 32)
    assert max(sample.average_current for sample in light.history) <= before


def test_switching_on_waits_until_a_lower_duty_has_loaded(rig, led):
    channel = led.channels[0]
    channel.enabled, channel.duty_cycle = False, 0xF000
    rig.settle()
    channel.duty_cycle, channel.enabled = 0x0800, True
    rig.settle()
    assert max(sample.duty for sample in rig.chip.channels[0].history) == 1 / 32


def test_more_current_does_not_wait_for_an_old_change(plain):
    channel = plain.attach().channels[0]
    channel.analog, channel.duty_cycle = 0, 0x8000
    channel.duty_cycle = 0x1000
    plain.settle()
    start = plain.clock.now
    channel.analog = 255
    assert plain.clock.now - start < 0.001


def test_a_crossfade_dims_one_channel_before_it_brightens_another(rig, led):
    led.channels[3].duty_cycle = 0xC000
    totals = []
    rig.chip.watch_commits(lambda: totals.append(sum(c.programmed_duty for c in rig.chip.lights)))
    with led.batch():
        led.channels[0].duty_cycle = 0xC000
        led.channels[3].duty_cycle = 0
    assert max(totals) == totals[-1] == 0.75


@pytest.mark.parametrize(("code", "millivolts"), [(0xFF, 250), (0x7F, 125), (0x19, 25.4), (0, 1)])
def test_analog_codes_give_the_datasheets_thresholds(rig, led, code, millivolts):
    led.channels[0].analog = code
    assert led.channels[0].current * 0.33 == pytest.approx(millivolts / 1000, abs=0.00005)
    assert rig.chip.channels[0].programmed_current == pytest.approx(led.channels[0].current)


def test_current_uses_each_channels_own_resistor(plain):
    led = plain.attach(sense_ohms=[0.25, 0.5, 1, 2])
    for channel in led.channels:
        channel.current = 0.125
    assert [channel.analog for channel in led.channels] == [31, 63, 127, 255]


@pytest.mark.parametrize(
    ("owner", "name", "value", "register", "content"),
    [
        (None, "clock_output", True, 0x00, 0x10),
        (None, "multiphase", True, 0x00, 0x20),
        (None, "watchdog", True, 0x00, 0x40),
        (2, "enabled", False, 0x00, 0x04),
        (1, "bam", True, 0x21, 0x03),
        (1, "latch_off", True, 0x21, 0x05),
        (3, "in_phase", True, 0x41, 0x09),
    ],
)
def test_each_switch_is_its_bit_in_the_register_table(
    rig, led, owner, name, value, register, content
):
    target = led if owner is None else led.channels[owner]
    default = rig.chip.peek(register)
    setattr(target, name, value)
    assert (getattr(target, name), rig.writes()) == (value, [(register, content)])
    setattr(target, name, not value)
    assert rig.chip.peek(register) == default


def test_in_phase_takes_effect_without_a_separate_sync(rig, led):
    for channel in led.channels:
        channel.duty_cycle = 0x8000
    rig.settle()
    led.channels[2].in_phase = True
    assert rig.chip.channels[2].phase == pytest.approx(rig.chip.channels[0].phase)


def test_a_batch_goes_out_at_its_end_under_one_stop_where_the_bus_can(rig, led):
    with led.batch():
        for channel in led.channels:
            channel.duty_cycle, channel.bam = 0x1238, True
        led.multiphase = True
        assert led.channels[3].duty_cycle == 0x1238
        assert not rig.messages()
    assert len(rig.writes()) == 13
    assert rig.stops() == (1 if rig.kind in ONE_STOP else 13)


def test_a_batch_that_raises_sends_and_changes_nothing(rig, led):
    channel = led.channels[0]

    def change_everything():
        with led.batch():
            channel.duty_cycle, channel.resolution, channel.analog = 0xFFFF, 6, 1
            channel.clear_faults()
            led.write_register(0x50, 0xC0)
            channel.analog = 999

    with pytest.raises(ValueError, match="analog"):
        change_everything()
    assert (channel.duty_cycle, channel.resolution, channel.analog) == (0, 13, 255)
    led.multiphase = True
    assert rig.writes() == [(0x00, 0x20)]


def test_an_inner_batch_that_raises_takes_back_only_its_own(rig, led):
    with led.batch():
        led.channels[0].analog = 1
        try:
            with led.batch():
                led.channels[1].analog = 2
                raise KeyError
        except KeyError:
            pass
    assert rig.writes() == [(0x14, 1)]


def test_raw_writes_show_in_the_properties(rig, led):
    channel = led.channels[0]
    for register, value in ((0x12, 0x40), (0x13, 0x80), (0x14, 0x80), (0x11, 0xF3), (0x00, 0x81)):
        led.write_register(register, value)
    assert (channel.resolution, channel.duty_cycle, channel.analog) == (8, 0x8000, 0x80)
    assert (channel.bam, channel.enabled) == (True, False)
    assert len(rig.writes()) == 5
    assert not led.service()
    channel.duty_cycle = 0x4000
    assert rig.writes()[5:] == [(0x13, 0x40), (0x14, 0x80), (0x00, 0x01)]  # and its guard


@pytest.mark.parametrize("register", [0x01, 0x15, 0x51, 0xFD, 0x100])
def test_a_register_that_cannot_be_written_is_refused(plain, register):
    led = plain.attach()
    with pytest.raises(ValueError, match="register"):
        led.write_register(register, 0)
    assert not plain.messages()
