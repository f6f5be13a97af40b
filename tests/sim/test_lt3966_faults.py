import pytest

from tests.sim.lt3966_rig import ADIM1, CFG1, DIM1L, GLBCFG, OC, OPEN, OVFB, SHORT, STAT1, Rig

CAUSES = {
    OPEN: lambda channel: channel.string.open(),
    SHORT: lambda channel: channel.string.short(),
    OC: lambda channel: channel.force_current(0.38),
    OVFB: lambda channel: channel.force_voltage(33),
}


@pytest.fixture
def rig():
    """Fully on, with 1 Ω to sense and FB at a 26th of the output."""
    rig = Rig(sense_ohms=1, feedback_divider=(250e3, 10e3))
    rig.write(CFG1, 0)
    return rig


def mend(channel):
    channel.string.repair()
    channel.force_current(None)
    channel.force_voltage(None)


@pytest.mark.parametrize("sense_ohms", [0.05, 0.33, 10])
@pytest.mark.parametrize("leds", [1, 8, 18])
def test_a_healthy_string_never_faults(sense_ohms, leds):
    rig = Rig(sense_ohms=sense_ohms, leds=leds, supply=60)
    for adim in (0, 1, 25, 255):
        rig.write(STAT1, 0xFF, DIM1L, 0x80, ADIM1, adim)
        rig.sleep(0.001)
        assert rig.channel.current == pytest.approx(rig.channel.programmed_current)
    assert not rig.chip.events


@pytest.mark.parametrize("fault", CAUSES)
def test_an_unmasked_fault_shows_only_while_it_lasts(rig, fault):
    CAUSES[fault](rig.channel)
    assert (rig.read(STAT1), rig.chip.alert.level, rig.channel.average_current) == (fault, 1, 0)
    mend(rig.channel)
    assert rig.read(STAT1) == 0
    rig.sleep(0.01)
    assert rig.channel.average_current == 0.25


@pytest.mark.parametrize("clear", [0xF0, 0x0F])
@pytest.mark.parametrize("fault", CAUSES)
def test_an_enabled_fault_latches_until_it_or_its_enable_is_written_0(rig, fault, clear):
    rig.write(STAT1, 0xF0)
    CAUSES[fault](rig.channel)
    mend(rig.channel)
    rig.write(STAT1, 0xFF)
    assert (rig.read(STAT1), rig.chip.alert.level) == (0xF0 | fault, 0)
    rig.write(STAT1, clear)
    assert (rig.read(STAT1), rig.chip.alert.level) == (clear & 0xF0, 1)


def test_a_dark_channel_cannot_tell_that_it_is_open(rig):
    rig.write(CFG1, 1)
    rig.channel.string.open()
    assert rig.read(STAT1) == 0
    rig.write(CFG1, 0)
    assert rig.read(STAT1) == OPEN
    assert rig.channel.voltage == pytest.approx(1.2 * 26)


def test_the_thresholds_decide(rig):
    def after(change, value):
        change(value)
        return rig.chip.peek(STAT1)

    volts = rig.channel.force_voltage
    assert [after(volts, fb * 26) for fb in (1.25, 1.27, 1.24, 1.23)] == [0, OVFB, OVFB, 0]
    volts(None)
    assert [after(rig.channel.force_current, sense) for sense in (0.36, 0.38)] == [0, OC]
    mend(rig.channel)
    rig.sleep(0.01)
    # Three LEDs leave 0.37 V on FB, and two 0.24 V.
    assert [after(rig.channel.string.short, leds) for leds in (5, 6)] == [0, SHORT]


def test_a_string_too_long_for_the_divider_is_held_at_the_voltage_limit():
    rig = Rig(sense_ohms=1, feedback_divider=(19, 1))
    rig.write(CFG1, 0)
    assert rig.channel.voltage == pytest.approx(24)
    assert rig.channel.string.voltage(rig.channel.current) == pytest.approx(24)


@pytest.mark.parametrize(("glbcfg", "cooldown"), [(0x00, 7168 / 2e6), (0x20, 7168 / 1e6)])
def test_a_short_hiccups_every_7168_cycles_and_is_recorded_once(rig, glbcfg, cooldown):
    rig.write(GLBCFG, glbcfg)
    rig.channel.string.short()
    rig.sleep(0.1)
    stopped, retried, stopped_again = rig.channel.history[-4:][rig.channel.duty == 0 :][:3]
    assert (stopped.duty, retried.duty, stopped_again.duty) == (0, 1, 0)
    assert retried.time - stopped.time == pytest.approx(cooldown)
    assert rig.events("fault") == ["CH1 short"]


@pytest.mark.parametrize("fault", [SHORT, OC])
@pytest.mark.parametrize("cure", [[(STAT1, 0xF0)], [(CFG1, 0)], [(GLBCFG, 1), (GLBCFG, 0)]])
def test_latch_off_lasts_until_the_host_ends_it(rig, fault, cure):
    rig.write(CFG1, 0x04, STAT1, 0xF0)
    CAUSES[fault](rig.channel)
    mend(rig.channel)
    rig.write(STAT1, 0xF0 | fault, ADIM1, 0x7F)
    rig.sleep(1)
    assert (rig.channel.duty, rig.channel.latched_off) == (0, True)
    for write in cure:
        rig.write(*write)
    rig.sleep(0.01)
    assert (rig.channel.average_current, rig.channel.latched_off) == (0.125, False)


def test_chips_answer_an_alert_lowest_address_first(rig):
    other = Rig(0x53, rig.bus, alert=rig.chip.alert)
    for each in (rig, other):
        each.write(CFG1, 0, STAT1, 0x20)
        each.channel.string.open()
    seen = [(rig.alert_response(), rig.chip.alert.level) for _ in range(3)]
    assert seen == [(0x53, 0), (0x5F, 1), (None, 1)]
    assert rig.read(STAT1) == 0x22


def test_an_answered_chip_is_quiet_until_the_fault_is_cleared(rig):
    rig.write(STAT1, 0xF0, 0x20, 0xF0, 0x21, 0)
    rig.channel.string.open()
    rig.alert_response()
    rig.channel.string.repair()
    rig.chip.channels[1].string.open()
    assert rig.chip.alert.level == 1
    rig.write(STAT1, 0xF0)
    assert rig.chip.alert.level == 0


def test_clearing_a_fault_that_is_still_there_alerts_again(rig):
    rig.write(STAT1, 0xF0)
    rig.channel.string.open()
    rig.alert_response()
    rig.write(STAT1, 0xF0)
    assert (rig.read(STAT1), rig.chip.alert.level) == (0xF2, 0)


@pytest.mark.parametrize("mask", [0x00, 0xF0])
def test_standalone_alerts_without_masks_or_latching(mask):
    rig = Rig(0x50)
    rig.write(STAT1, mask)
    rig.channel.string.open()
    assert rig.chip.alert.level == 0
    rig.channel.string.repair()
    assert (rig.chip.alert.level, rig.read(STAT1)) == (1, mask)


def test_a_reset_lets_go_of_alert(rig):
    rig.write(STAT1, 0xF0)
    rig.channel.string.open()
    rig.chip.power_cycle()
    assert (rig.chip.alert.level, rig.read(STAT1)) == (1, 0)
