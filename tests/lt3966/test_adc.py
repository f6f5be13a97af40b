"""The ADC never passes off an old result as a new one."""

import pytest

from lt3966.errors import ResetError
from tests.lt3966.rig import Rig

LSB = 0.005


@pytest.fixture(params=[False, True], ids=["single", "automatic"])
def adc(request, rig, led):
    for channel in led.channels:
        channel.duty_cycle = 0x0100
    rig.settle()
    led.adc.automatic = request.param
    return led.adc


def test_the_shared_inputs_read_in_volts(rig, adc):
    rig.chip.supply, rig.chip.ext1, rig.chip.ext2 = 24, 0.5, 3
    assert (adc.raw("VIN"), adc.raw("EXT1"), adc.raw("EXT2")) == (100, 100, 255)
    volts = (adc.input_voltage, adc.ext1_voltage, adc.ext2_voltage)
    assert volts == pytest.approx((24, 0.5, 1.275))


def test_each_channel_reads_its_own_on_time_current_and_voltage(rig, led, adc):
    for channel, code in zip(led.channels, (255, 191, 127, 63)):
        channel.analog = code
    assert [adc.raw(f"ILED{number}") for number in (1, 2, 3, 4)] == [200, 150, 100, 50]
    for inputs, light in zip(adc.channels, rig.chip.channels):
        assert inputs.current == pytest.approx(light.current)
        assert inputs.output_voltage == pytest.approx(light.voltage, abs=26 * LSB / 2)
        assert inputs.feedback_voltage == pytest.approx(light.voltage / 26, abs=LSB / 2)
    assert not rig.chip.misuse


def test_a_dark_or_disabled_channel_reads_none_not_its_last_result(led, adc):
    assert adc.channels[0].current
    assert adc.channels[1].current
    led.channels[0].duty_cycle = 0
    led.channels[1].enabled = False
    for inputs in adc.channels[:2]:
        assert (inputs.current, inputs.feedback_voltage, inputs.output_voltage) == (None,) * 3
    assert adc.repeat("ILED1", 3) is None


def test_readings_stay_fresh_through_a_stall_and_after_it(rig, led, adc):
    rig.chip.ext1 = 0.1
    assert (adc.raw("EXT1"), adc.stalled) == (20, False)
    led.channels[2].duty_cycle = 0
    rig.settle()
    rig.chip.ext1 = 0.2
    assert (adc.raw("EXT1"), adc.stalled) == (40, True)
    rig.chip.ext1 = 0.3
    led.channels[2].duty_cycle = 1
    assert (adc.raw("EXT1"), adc.stalled) == (60, False)


def test_a_stall_that_came_and_went_unseen_leaves_nothing_stale(rig, led, adc):
    adc.raw("EXT1")
    led.channels[0].duty_cycle = 0
    rig.clock.sleep(0.1)
    rig.chip.ext1 = 0.7
    led.channels[0].duty_cycle = 1
    assert adc.raw("EXT1") == 140


def test_after_a_reset_a_reading_is_refused_until_service(rig, led, adc):
    adc.raw("ILED1")
    rig.chip.power_cycle()
    with pytest.raises(ResetError, match=r"service\(\)"):
        adc.raw("ILED1")
    assert led.service()
    assert adc.raw("ILED1") == 200


def test_automatic_readings_of_a_steady_light_neither_wait_nor_write(rig, led, adc):
    adc.automatic = True
    adc.raw("VIN")
    rig.bus.trace.clear()
    start = rig.clock.now
    assert adc.raw("ILED4") == 200
    assert not rig.writes()
    assert rig.clock.now - start < 0.002


def test_repeat_follows_the_input_at_one_read_each(rig, led):
    def rise():
        rig.chip.ext2 += LSB
        rig.clock.call_later(0.0001, rise)

    rise()
    codes = led.adc.repeat("EXT2", 20)
    assert codes == sorted(set(codes))
    assert len(codes) == 20
    assert rig.reads() <= 22
    assert not rig.chip.peek(0x50) & 0x80


@pytest.mark.parametrize(
    ("clock_hz", "clksel"), [(300_000, 0), (1e6, 0), (1.2e6, 1), (2e6, 1), (4e6, 2), (None, 2)]
)
def test_an_adc_clock_lasts_at_least_a_microsecond(clock, clock_hz, clksel):
    rig = Rig(clock, "machine", mclk=int(clock_hz or 4e6))
    rig.attach(clock=clock_hz).adc.raw("VIN")
    assert rig.chip.peek(0x50) >> 4 & 3 == clksel


@pytest.mark.parametrize("automatic", [False, True])
@pytest.mark.parametrize("bam", [False, True])
@pytest.mark.parametrize(
    ("told", "real"), [(None, 300_000), (None, 4_000_000), (300_000, 278_000), (2e6, 1_850_000)]
)
def test_waits_cover_a_slow_oscillator_and_feed_the_watchdog(clock, told, real, bam, automatic):
    rig = Rig(clock, "machine", mclk=max(real, 300_000), watchdog_timeout=0.075)
    rig.chip.mclk = real  # 7.5 % slow, the datasheet's limit
    led = rig.attach(clock=told)
    led.watchdog = True
    for channel in led.channels:
        channel.resolution, channel.bam, channel.duty_cycle = 13, bam, 1
    led.adc.automatic = automatic
    for step, (code, reading) in enumerate([(255, 200), (127, 100), (63, 50), (191, 150)] * 3):
        channel = led.channels[step % 3]
        channel.duty_cycle, channel.analog = 0, code
        clock.sleep(0.04 + step * 0.003)
        channel.duty_cycle = 0x8000 >> step
        assert led.adc.raw(f"ILED{channel.number}") == reading
    assert not led.service()
    assert not rig.chip.events


@pytest.mark.parametrize("phase", range(0, 30, 6))
def test_an_automatic_reading_waits_for_a_new_duty_and_for_the_conversion_under_way(clock, phase):
    rig = Rig(clock, "machine", mclk=300_000)
    rig.chip.mclk = 278_000  # 7.5 % slow, the datasheet's limit
    led = rig.attach(clock=300_000)
    for channel in led.channels:
        channel.resolution, channel.duty_cycle = 13, 1
    led.adc.automatic = True
    assert led.adc.raw("ILED1") == 200
    clock.sleep(phase / 1000)
    with led.batch():
        for channel in led.channels:
            channel.analog, channel.resolution = 127, 6  # the old, long cycle has to end first
    changed = clock.now
    assert [led.adc.raw(f"ILED{number}") for number in (1, 2, 3, 4)] == [100] * 4
    # The model goes on with a waiting conversion at the reload. A chip may need its old cycle.
    assert clock.now - changed > 2 * 8192 / 278_000


def test_mistakes_are_named(plain):
    led = plain.attach()
    led.channels[0].duty_cycle = 100
    with pytest.raises(ValueError, match="it has VIN, EXT1"):
        led.adc.raw("TEMP")
    with pytest.raises(ValueError, match="feedback_divider="):
        _ = led.adc.channels[0].output_voltage


def test_a_reading_inside_a_batch_is_of_the_light_as_it_still_is(platform, rig, led):
    led.channels[0].analog, led.channels[0].duty_cycle = 127, 0x8000
    with led.batch():
        led.channels[0].analog, led.channels[1].duty_cycle = 63, 0x8000
        assert (led.adc.raw("ILED1"), led.adc.raw("ILED2")) == (100, None)
    assert (led.adc.raw("ILED1"), led.adc.raw("ILED2")) == (50, 200)
    assert not led.service()


def test_automatic_follows_a_raw_write(led):
    assert not led.adc.automatic
    led.write_register(0x50, 0xD0)
    assert led.adc.automatic
