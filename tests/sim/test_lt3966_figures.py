"""Each figure of the LT3966's datasheet from both sides, and each that the manual calls assumed."""

import pytest

from sim.clock import Clock
from sim.i2c import I2CBus
from sim.lt3966 import LT3966Model, describe
from tests.sim.lt3966_rig import (
    ADCCFG,
    CFG1,
    DIM1H,
    DIM1L,
    GLBCFG,
    OC,
    OPEN,
    OVFB,
    SHORT,
    STAT1,
    Rig,
)

UNDER, OVER = 0.9999, 1.0001
RUN = 0x80

# The register table, without the channels.
NAMES = {
    0x00: "GLBCFG", 0x50: "ADCCFG", 0x51: "VIN", 0x53: "EXT1", 0x54: "EXT2",
    0x55: "VFB1", 0x56: "ILED1", 0x57: "VFB2", 0x58: "ILED2",
    0x59: "VFB3", 0x5A: "ILED3", 0x5B: "VFB4", 0x5C: "ILED4",
    0xFD: "ID0", 0xFE: "ID1", 0xFF: "ID2",
}  # fmt: skip
BANKS = {1: 0x10, 2: 0x20, 3: 0x30, 4: 0x40}
every_channel = pytest.mark.parametrize(("number", "bank"), BANKS.items())


@pytest.fixture
def rig():
    """Fully on, with 1 Ω to sense and FB at a 26th of the output."""
    rig = Rig(sense_ohms=1, feedback_divider=(250e3, 10e3))
    rig.write(CFG1, 0)
    return rig


@pytest.mark.parametrize(
    ("feedback", "sense", "fault"),
    [
        (0.300 * UNDER, 0.25, SHORT),
        (0.300 * OVER, 0.25, 0),
        (1.150 * UNDER, 0, 0),
        (1.150 * OVER, 0, OPEN),
        (1.2, 0.025 * UNDER, OPEN),
        (1.2, 0.025 * OVER, 0),
        (1.260 * UNDER, 0.25, 0),
        (1.260 * OVER, 0.25, OVFB),
        (1.0, 0.370 * UNDER, 0),
        (1.0, 0.370 * OVER, OC),
    ],
)
def test_each_detector_trips_at_its_threshold(rig, feedback, sense, fault):
    rig.channel.force_current(sense)
    rig.channel.force_voltage(26 * feedback)
    assert rig.read(STAT1) == fault


@pytest.mark.parametrize(("fall", "fault"), [(0.0249, OVFB), (0.0251, 0)])
def test_an_overvoltage_ends_25_mv_lower(rig, fall, fault):
    rig.channel.force_voltage(26 * 1.3)
    rig.channel.force_voltage(26 * (1.26 - fall))
    assert rig.read(STAT1) == fault


@pytest.mark.parametrize(("top", "volts"), [(250e3, 31.2), (500e3, 61.2), (600e3, 62)])
def test_an_open_output_follows_equation_6_up_to_62_v(top, volts):
    rig = Rig(feedback_divider=(top, 10e3))
    rig.write(CFG1, 0)
    rig.channel.string.open()
    assert rig.channel.voltage == pytest.approx(volts)


@pytest.mark.parametrize(
    ("volts", "sense"), [(0.2, 0), (0.204, 0.001), (1.196, 0.249), (1.2, 0.25), (1.3, 0.25)]
)
def test_ctrl_follows_equation_2_from_200_mv_to_1200_mv(rig, volts, sense):
    rig.channel.control_voltage = volts
    assert rig.channel.current == pytest.approx(sense)


@pytest.mark.parametrize(("volts", "phase"), [(0.1 * UNDER, 0), (0.1 * OVER, 0.25)])
def test_ctrl_below_100_mv_is_pwm_low(rig, volts, phase):
    rig.channel.control_voltage = volts
    rig.write(DIM1H, 0xE0, DIM1L, 0x80, CFG1, 1)
    rig.sleep(2048 / 2e6)
    assert rig.channel.phase == phase


def test_the_lockout_is_at_2_7_v_with_75_mv_of_hysteresis(rig):
    seen = []
    for volts in (2.7 * OVER, 2.7 * UNDER, 2.775 * UNDER, 2.775 * OVER):
        rig.chip.supply = volts
        rig.sleep(0.01)
        seen.append(rig.answers())
    assert seen == [True, False, False, True]


@pytest.mark.parametrize(
    ("name", "limit"), [("supply", 62), ("ext1", 5.5), ("ext2", 5.5), ("control_voltage", 5.5)]
)
def test_a_pin_above_its_absolute_maximum_is_misuse(rig, name, limit):
    owner = rig.channel if name == "control_voltage" else rig.chip
    setattr(owner, name, limit)
    assert rig.chip.misuse == []
    setattr(owner, name, limit * OVER)
    assert len(rig.chip.misuse) == 1


@pytest.mark.parametrize(("hertz", "complaints"), [(400_000, 0), (400_001, 1)])
def test_scl_may_reach_400_khz(rig, hertz, complaints):
    rig.bus.frequency = hertz
    rig.read(GLBCFG)
    assert len(rig.chip.misuse) == complaints


@pytest.mark.parametrize(("edge", "beyond"), [(300_000, 299_999), (4_000_000, 4_000_001)])
def test_the_master_clock_runs_from_300_khz_to_4_mhz(edge, beyond):
    assert Rig(mclk=edge).chip.mclk == edge
    with pytest.raises(ValueError, match="mclk"):
        Rig(mclk=beyond)


def test_the_watchdog_expires_at_100_ms(rig):
    rig.write(GLBCFG, 0x40)
    rig.sleep(0.1 * UNDER)
    assert rig.chip.peek(GLBCFG) == 0x40
    rig.sleep(0.1 * (OVER - UNDER))
    assert rig.chip.peek(GLBCFG) == 0x80


def test_the_cooldown_is_7168_cycles_and_the_assumed_soft_start_1_ms_at_half_current(rig):
    tripped = rig.clock.now
    rig.channel.force_current(1)
    rig.channel.force_current(None)
    rig.sleep(0.1)
    restarted, running = rig.channel.history[-2:]
    assert (restarted.time - tripped, restarted.current) == pytest.approx((7168 / 2e6, 0.125))
    assert (running.time - restarted.time, running.current) == pytest.approx((0.001, 0.25))


def test_the_chip_wakes_after_an_assumed_1_ms():
    rig = Rig(0x50, supply=0)  # standalone, so that it lights as it wakes
    rig.chip.supply = 12
    rig.sleep(0.01)
    assert rig.channel.history[1].time == pytest.approx(0.001)


def test_the_addresses_are_those_of_table_1_and_only_the_first_is_standalone():
    standalone = {}
    for address in range(128):
        try:
            standalone[address << 1] = Rig(address).channel.duty == 1
        except ValueError:
            continue
    normal = [0xA2, 0xA6, 0xA8, 0xAA, 0xAE, 0xB8, 0xBA, 0xBE]
    assert standalone == {0xA0: True, **dict.fromkeys(normal, False)}


def test_the_alert_response_is_the_address_with_an_assumed_1(rig):
    rig.write(STAT1, 0x20)
    rig.channel.string.open()
    assert rig.send(0x19) == [True]
    assert rig.bus.read(False) == 0xBF


def test_the_registers_are_those_of_the_table_and_the_rest_read_as_an_assumed_0(rig):
    names = dict(NAMES)
    for number, bank in BANKS.items():
        for offset, name in enumerate(["STAT{}", "CFG{}", "DIM{}H", "DIM{}L", "ADIM{}"]):
            names[bank + offset] = name.format(number)
    for register in range(256):
        value = rig.read(register)
        name = names.get(register, f"register 0x{register:02X}")
        assert describe(rig.bus.trace[-2:])[0].endswith(f"point at {name}")
        assert register in names or value == 0


@every_channel
def test_each_channel_has_its_own_bank_off_bit_and_adc_targets(number, bank):
    rig = Rig(sense_ohms=1, feedback_divider=(250e3, 10e3))
    channel = rig.chip.channels[number - 1]
    rig.write(bank + 1, 0, bank + 4, 0x7F)
    channel.force_voltage(26 * 0.9)
    for target, code in ((2 + 2 * number, 180), (3 + 2 * number, 100)):
        rig.write(ADCCFG, RUN | target)
        rig.sleep(0.001)
        assert rig.read(0x51 + target) == code
    assert [each.duty for each in rig.chip.channels] == [each == number for each in BANKS]
    rig.write(GLBCFG, 1 << number - 1)
    assert channel.duty == 0


@every_channel
@pytest.mark.parametrize("fault", [OC, SHORT, OPEN, OVFB])
def test_each_enable_bit_latches_its_own_fault(number, bank, fault):
    rig = Rig(sense_ohms=1, feedback_divider=(250e3, 10e3))
    channel = rig.chip.channels[number - 1]
    rig.write(bank, fault << 4, bank + 1, 0)
    for feedback, sense in ((1.3, 0.25), (1.2, 0), (0.2, 0.25), (1, 0.4), (1, 0.25)):
        channel.force_voltage(26 * feedback)
        channel.force_current(sense)
        rig.sleep(0.01)
    assert [rig.read(each) for each in BANKS.values()] == [
        0x11 * fault * (each == bank) for each in BANKS.values()
    ]
    rig.write(bank, fault << 4)
    assert rig.read(bank) == fault << 4


@pytest.mark.parametrize(
    ("volts", "code"), [(0.002, 0), (0.003, 1), (1.272, 254), (1.275, 255), (1.28, 255)]
)
def test_the_adc_has_5_mv_steps_up_to_1275_mv(rig, volts, code):
    rig.chip.ext1 = volts
    rig.write(ADCCFG, RUN | 2)
    rig.sleep(0.001)
    assert rig.read(0x53) == code


def test_bam_reaches_the_top_bit_of_13(rig):
    rig.channel.control.drive("host", 0.75, 2e6 / 8192)  # cuts the top bit's 4096 clocks in half
    rig.write(DIM1H, 0xE0, DIM1L, 0x80, CFG1, 0x03)
    assert rig.channel.duty == 0.25


def test_the_default_board_is_the_manuals():
    chip = LT3966Model(I2CBus(Clock()))
    channel = chip.channels[0]
    assert (chip.address, chip.mclk, chip.supply, chip.ext1, chip.ext2) == (0x5F, 2e6, 12, 0, 0)
    assert (channel.sense_ohms, channel.string.leds) == (0.33, 8)
    assert chip.feedback_divider == (250e3, 10e3)
    assert channel.string.voltage(0.25 / 0.33) == pytest.approx(8 * 3.175)
    assert channel.control_voltage == 3  # tied to INTVCC


def test_a_string_stays_below_60_v():
    assert Rig(leds=18).channel.string.leds == 18
    with pytest.raises(ValueError, match="1 to 18"):
        Rig(leds=19)


@pytest.mark.parametrize(("glbcfg", "cycles"), [(0x20, 2 * 7168), (0x1D, 7168)])
def test_only_bit_5_is_multiphase(rig, glbcfg, cycles):
    rig.write(GLBCFG, glbcfg, 0x21, 0)
    channel = rig.chip.channels[1]
    channel.force_current(1)
    tripped = rig.clock.now
    channel.force_current(None)
    rig.sleep(0.1)
    assert channel.history[-2].time - tripped == pytest.approx(cycles / 2e6)


@pytest.mark.parametrize(("config", "latches"), [(0x04, True), (0x0B, False)])
def test_only_bit_2_is_latoff(rig, config, latches):
    rig.write(DIM1L, 0x80, CFG1, config)
    rig.sleep(0.001)
    rig.channel.force_current(1)
    rig.sleep(0.1)
    assert rig.channel.latched_off == latches


@pytest.mark.parametrize(("config", "converts"), [(0x80, True), (0x70, False)])
def test_only_bit_7_runs_the_adc(rig, config, converts):
    rig.write(ADCCFG, config | 3)
    rig.sleep(0.01)
    assert (rig.read(0x54) == 0) == converts


def test_a_register_address_is_one_byte(rig):
    assert rig.chip.peek(0xFF) == 0x60
    with pytest.raises(ValueError, match="0x00 to 0xFF"):
        rig.chip.peek(0x100)
