import pytest

from tests.sim.lt3966_rig import (
    ADCCFG,
    ADIM1,
    CFG1,
    DIM1H,
    EXT1,
    EXT2,
    GLBCFG,
    ILED1,
    VFB1,
    VIN,
    Rig,
)

RUN, AUTO = 0x80, 0x40
RESULTS = [VIN, *range(0x53, 0x5D)]


@pytest.fixture
def rig():
    return Rig()


def convert(rig, target):
    rig.write(ADCCFG, RUN | target)
    rig.sleep(0.01)
    return rig.read(0x51 + target)


def test_results_are_arbitrary_until_converted_and_after_each_reset(rig):
    first = [rig.read(register) for register in RESULTS]
    rig.chip.power_cycle()
    assert len(set(first)) > 5
    assert 0 not in first
    assert first != [rig.read(register) for register in RESULTS]


def test_every_input_has_the_datasheet_scale(rig):
    rig.chip.supply, rig.chip.ext1, rig.chip.ext2 = 60, 0.5, 3.3
    rig.write(0x41, 0, 0x44, 0x7F)
    assert [convert(rig, target) for target in (0, 2, 3, 11)] == [250, 100, 255, 100]
    top, bottom = rig.chip.feedback_divider
    volts = convert(rig, 10) * 0.005 * (1 + top / bottom)
    assert volts == pytest.approx(rig.chip.channels[3].voltage, abs=0.07)


@pytest.mark.parametrize("clksel", range(4))
def test_a_conversion_takes_20_adc_clocks_from_the_stop(clksel):
    rig = Rig(mclk=1_000_000)
    rig.write(ADCCFG, RUN | clksel << 4 | 2)
    rig.clock.advance((20_000 << clksel) - 1000)
    assert rig.chip.peek(EXT1) != 0
    rig.clock.advance(1000)
    assert rig.chip.peek(EXT1) == 0


def test_an_early_start_reads_the_prior_result_until_the_next_stop(rig):
    rig.chip.ext1 = 0.1
    convert(rig, 2)
    rig.chip.ext1 = 0.2
    rig.write(ADCCFG, RUN | 2)
    assert [rig.read(EXT1), rig.read(EXT1)] == [20, 40]


def test_reading_the_result_starts_the_next_conversion_but_peeking_does_not(rig):
    rig.write(ADCCFG, RUN | 2)
    rig.chip.ext1 = 0.2
    seen = []
    for look in (rig.chip.peek, rig.chip.peek, rig.read, rig.read):
        rig.sleep(0.001)
        seen.append(look(EXT1))
    assert seen == [0, 0, 0, 40]


def test_clearing_run_ends_repeated_conversions(rig):
    convert(rig, 2)
    rig.write(ADCCFG, 2)
    rig.chip.ext1 = 0.2
    rig.read(EXT1)
    rig.sleep(0.001)
    assert rig.read(EXT1) == 0


def test_a_channel_is_sampled_at_its_next_high_time(rig):
    rig.write(DIM1H, 0xE1)
    rig.sync()
    stale = rig.read(ILED1)
    rig.write(ADCCFG, RUN | 5)
    rig.sleep(0.0035)
    assert rig.chip.peek(ILED1) == stale != 200
    rig.sleep(0.001)
    assert rig.read(ILED1) == 200  # the on-time current, although the duty is 1/8192


@pytest.mark.parametrize("darken", [(CFG1, 1), (GLBCFG, 1)])
def test_a_dark_channel_keeps_its_old_result(rig, darken):
    rig.write(CFG1, 0)
    assert convert(rig, 5) == 200
    rig.write(ADIM1, 0x7F, *darken)
    assert convert(rig, 5) == 200


def test_a_faulted_channel_reads_no_current(rig):
    rig.write(CFG1, 0x04)
    rig.channel.string.open()
    assert [convert(rig, 4), convert(rig, 5)] == [240, 0]
    rig.channel.string.repair()
    rig.channel.string.short()
    assert [convert(rig, 4), convert(rig, 5)] == [0, 0]


def test_an_enabled_channel_at_0_stalls_the_automatic_round(rig):
    rig.write(ADCCFG, RUN | AUTO)
    rig.sleep(1)
    rig.chip.supply = 24
    rig.sleep(1)
    assert rig.read(VIN) == 50
    stale = rig.read(VFB1)
    rig.write(GLBCFG, 0x0F)
    rig.sleep(0.001)
    assert (rig.read(VIN), rig.read(VFB1)) == (100, stale)


def test_the_automatic_round_starts_at_the_target(rig):
    stale = rig.read(EXT1)
    rig.write(ADCCFG, RUN | AUTO | 3)
    rig.sleep(1)
    assert (rig.read(EXT1), rig.read(EXT2)) == (stale, 0)


def test_the_automatic_round_follows_its_inputs_after_a_year_idle(rig):
    rig.write(GLBCFG, 0x0C, DIM1H, 0xE1, 0x22, 0x60, 0x23, 0x01, ADCCFG, RUN | AUTO)
    rig.sleep(365 * 86400)
    assert (rig.read(EXT1), rig.read(ILED1), rig.read(0x58)) == (0, 200, 200)
    rig.chip.ext1 = 1
    assert rig.chip.peek(EXT1) == 0
    rig.sleep(0.009)
    rig.write(ADCCFG, 0)
    rig.chip.ext1 = 0.5
    rig.sleep(1)
    assert rig.read(EXT1) == 200


@pytest.mark.parametrize("target", [1, 12, 15])
def test_an_invalid_target_is_misuse(rig, target):
    rig.write(ADCCFG, RUN | target)
    assert rig.chip.misuse == [f"started the ADC on target {target}, which is not valid"]


def test_a_conversion_sees_the_first_pulse_of_a_channel_that_was_dark(rig):
    rig.write(DIM1H, 0xE0, DIM1H + 1, 0x80, ADCCFG, RUN | 5)
    rig.sleep(0.02)
    assert rig.read(ILED1) == 200  # 250 mV, times four, in steps of 5 mV
