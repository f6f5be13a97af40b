import pytest

from tests.sim.lt3966_rig import ADIM1, CFG1, DIM1H, DIM1L, GLBCFG, Rig


@pytest.fixture
def rig():
    return Rig(sense_ohms=1)


def levels(rig, ticks):
    seen = []
    for _ in range(ticks):
        seen.append(rig.channel.level)
        rig.clock.advance(500)
    return seen


@pytest.mark.parametrize(
    ("dimh", "diml", "duty", "frequency"),
    [
        (0xE1, 0x00, 1 / 8192, 244.14),
        (0xE0, 0x80, 1 / 2, 244.14),
        (0xFF, 0xFF, 8191 / 8192, 244.14),
        (0xC1, 0x00, 0, 488.28),
        (0x1F, 0xFF, 63 / 64, 31250),
    ],
)
def test_diml_holds_the_high_bits_of_a_left_aligned_dim(rig, dimh, diml, duty, frequency):
    rig.write(DIM1H, dimh, DIM1L, diml)
    rig.sleep(0.001)
    assert rig.channel.duty == rig.channel.programmed_duty == duty
    assert rig.channel.frequency == pytest.approx(frequency, abs=0.01)


def test_dim_loads_at_rollover_but_adim_acts_at_once(rig):
    rig.write(DIM1H, 0xE0, DIM1L, 0x40)
    rig.sync()
    began = rig.clock.now
    rig.write(DIM1L, 0xFF)
    rig.write(DIM1L, 0x80, ADIM1, 0x7F)
    assert (rig.channel.duty, rig.channel.programmed_duty, rig.channel.current) == (
        0.25,
        0.5,
        0.125,
    )
    rig.sleep(0.01)
    assert rig.channel.history[-1][:2] == pytest.approx((began + 8192 / 2e6, 0.5))
    assert max(sample.duty for sample in rig.channel.history) == 0.5


def test_dimen_bypasses_the_generator_and_restarts_it(rig):
    rig.write(DIM1H, 0xE0, DIM1L, 0x40)
    rig.sleep(0.001)
    rig.write(CFG1, 0, DIM1L, 0x80)
    assert rig.channel.duty == rig.channel.programmed_duty == 1
    rig.write(CFG1, 1)
    assert (rig.channel.duty, rig.channel.phase) == (0.5, 0)


def test_a_sync_staggers_channels_unless_they_are_in_phase(rig):
    other = Rig(0x51, rig.bus)
    rig.sync()
    assert [channel.phase for channel in other.chip.channels] == [0, 0.75, 0.5, 0.25]
    rig.write(0x31, 0x09)
    assert rig.chip.channels[2].phase != rig.channel.phase
    rig.sync()
    assert [channel.phase for channel in rig.chip.channels] == [0, 0.75, 0, 0.25]


@pytest.mark.parametrize(
    ("config", "high"), [(0x01, list(range(13))), (0x03, [1, *range(4, 8), *range(8, 16)])]
)
def test_a_dim_of_13_gives_one_pulse_in_pwm_and_three_in_bam(rig, config, high):
    rig.write(CFG1, config, DIM1L, 13 << 2)
    rig.sync()
    assert levels(rig, 128) == [int(count in high) for count in range(64)] * 2


def test_off_is_dark_and_on_again_soft_starts(rig):
    rig.write(CFG1, 0, 0x21, 0, GLBCFG, 0x01)
    assert [channel.duty for channel in rig.chip.channels] == [0, 1, 0, 0]
    assert rig.channel.programmed_duty == 0
    rig.write(GLBCFG, 0)
    assert 0 < rig.channel.current < 0.25
    rig.sleep(0.002)
    assert rig.channel.current == 0.25


@pytest.mark.parametrize(
    ("volts", "adim", "sense"),
    [(1.5, 0xFF, 0.25), (0.7, 0xFF, 0.125), (0.3, 0xFF, 0.025), (0.7, 0x7F, 0.0625), (0.15, 9, 0)],
)
def test_ctrl_and_adim_multiply(rig, volts, adim, sense):
    rig.channel.control_voltage = volts
    rig.write(CFG1, 0, ADIM1, adim)
    assert rig.channel.current == pytest.approx(sense)


def test_adim_zero_is_not_off(rig):
    rig.write(CFG1, 0, ADIM1, 0)
    assert rig.channel.current == rig.channel.programmed_current == 0.25 / 256


def test_ctrl_low_halts_and_clears_the_counter(rig):
    rig.write(DIM1H, 0xE0, DIM1L, 0x80)
    rig.channel.control.drive("host", 0)
    rig.sleep(0.001)
    assert (rig.channel.duty, rig.channel.phase) == (0, 0)
    rig.channel.control.drive("host", 1)
    rig.sleep(0.001024)
    assert (rig.channel.duty, rig.channel.phase) == (0.5, 0.25)


@pytest.mark.parametrize(("config", "ticks_high"), [(0, 100), (1, 32 + 32), (3, 32 + 4)])
def test_each_external_pulse_restarts_the_generator(rig, config, ticks_high):
    rig.channel.control.drive("host", 0.25, 5000)  # 100 ticks in 400
    rig.write(CFG1, config, DIM1L, 0x80)
    rig.sleep(0.001)
    assert rig.channel.duty == ticks_high / 400
    assert sum(levels(rig, 400)) == ticks_high


def test_standalone_is_fully_on_and_obeys_only_ctrl_and_off():
    rig = Rig(0x50)
    rig.channel.control.drive("host", 0.3, 200)
    rig.write(GLBCFG, 0x02, 0x33, 0x80)
    rig.sleep(0.01)
    assert [channel.duty for channel in rig.chip.channels] == [0.3, 0, 1, 1]


def test_an_idle_chip_sets_no_timers(rig):
    rig.write(DIM1L, 0x80, 0x50, 0xC0)
    rig.sleep(0.001)
    assert rig.clock.next_timer_ns is None
