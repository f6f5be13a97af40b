"""Faults on one chip, and alerts among several."""

import pytest

from lt3966 import LT3966, OPEN, OVERCURRENT, OVERVOLTAGE, SHORT
from lt3966.errors import BusError
from lt3966.multi import address_for, drain_alerts, find, sync
from sim.i2c import EEPROM, AlertingDevice, BusioI2C
from sim.lt3966 import LT3966Model
from sim.pins import DigitalInOut, Pin

ALL = OPEN | SHORT | OVERCURRENT | OVERVOLTAGE
NORMAL_ADDRESSES = [0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D, 0x5F]
CAUSES = {
    OPEN: lambda light: light.string.open(),
    SHORT: lambda light: light.string.short(),
    OVERCURRENT: lambda light: light.force_current(1.5),
    OVERVOLTAGE: lambda light: light.force_voltage(40),
}


def happen(rig, fault, light):
    """The fault comes and goes."""
    CAUSES[fault](light)
    rig.settle()
    light.string.repair()
    light.force_current(None)
    light.force_voltage(None)
    rig.settle()


def lit(led):
    for channel in led.channels:
        channel.duty_cycle, channel.alert_mask = 0x8000, ALL
    return led


@pytest.fixture
def chips(rig):
    """Eight lit chips on one ALERT line, as {address: (driver, model)}."""
    models = [LT3966Model(rig.bus, at, alert=rig.chip.alert) for at in NORMAL_ADDRESSES[:-1]]
    pairs = {m.address: (lit(LT3966(rig.i2c, m.address)), m) for m in [*models, rig.chip]}
    rig.settle()
    return pairs


def drained(chips, pin=None):
    alerts = drain_alerts([driver for driver, _ in chips.values()], pin)
    assert all(alert.chip is chips.get(alert.address, [None])[0] for alert in alerts)
    return [(a.address, a.channel and a.channel.number, a.faults) for a in alerts]


def test_the_constants_are_the_stat_bits_and_print_by_name():
    assert (OVERVOLTAGE, OPEN, SHORT, OVERCURRENT) == (1, 2, 4, 8)
    assert f"{OPEN} {SHORT | OPEN!r} {OPEN & SHORT}" == "OPEN OPEN|SHORT none"
    assert str(ALL & ~SHORT) == "OVERVOLTAGE|OPEN|OVERCURRENT"


@pytest.mark.parametrize("fault", CAUSES, ids=str)
def test_a_masked_fault_latches_until_it_is_cleared(rig, led, fault):
    channel = lit(led).channels[1]
    happen(rig, fault, rig.chip.channels[1])
    assert [each.faults for each in led.channels] == [0, fault, 0, 0]
    assert rig.chip.alert.level == 0
    channel.clear_faults()
    assert (channel.faults, rig.chip.alert.level, channel.alert_mask) == (0, 1, ALL)


def test_an_unmasked_fault_shows_only_while_it_lasts(rig, led):
    led.channels[0].duty_cycle = 0x8000
    rig.chip.channels[0].string.open()
    rig.settle()
    assert (led.channels[0].faults, rig.chip.alert.level) == (OPEN, 1)
    rig.chip.channels[0].string.repair()
    assert not led.channels[0].faults


def test_clearing_or_masking_one_fault_keeps_the_others(rig, led):
    channel = lit(led).channels[0]
    for fault in CAUSES:
        happen(rig, fault, rig.chip.channels[0])
    channel.clear_faults(OPEN)
    assert channel.faults == SHORT | OVERCURRENT | OVERVOLTAGE
    channel.alert_mask = ALL & ~SHORT
    assert channel.faults == OVERCURRENT | OVERVOLTAGE


def test_a_clear_is_sent_once_and_spares_later_faults(rig, led):
    channel = lit(led).channels[0]
    channel.clear_faults()
    led.write_register(0x10, 0xF0)
    happen(rig, OPEN, rig.chip.channels[0])
    channel.analog = 200
    assert not led.service()
    assert channel.faults == OPEN


def test_clearing_ends_a_latch_off(rig, led):
    channel, light = lit(led).channels[0], rig.chip.channels[0]
    channel.latch_off = True
    happen(rig, SHORT, light)
    assert light.duty == 0
    channel.clear_faults(SHORT)
    rig.settle()
    assert light.duty == 0.5


def test_strappings_give_the_addresses_of_table_1():
    straps = ["GND", "float", "vcc"]
    table = [0xA0, 0xA2, 0xA6, 0xA8, 0xAA, 0xAE, 0xB8, 0xBA, 0xBE]
    assert [address_for(adr2=two, adr1=one) * 2 for two in straps for one in straps] == table
    with pytest.raises(ValueError, match='adr1 must be "gnd"'):
        address_for(adr2="gnd", adr1="high")


def test_find_reads_only_and_passes_over_other_devices(rig):
    eeprom = EEPROM(rig.bus, 0x51)
    LT3966Model(rig.bus, 0x50)
    assert find(rig.i2c) == [0x50, 0x5F]
    assert eeprom.writes == 0
    assert all(m.address != 0x0C and (m.read or len(m.data) <= 1) for m in rig.messages())


def test_find_does_not_call_a_stuck_bus_empty(rig):
    rig.bus.stuck = True
    with pytest.raises(BusError, match="not free"):
        find(rig.i2c)


def test_eight_chips_are_found_and_dimmed_each_on_its_own(rig, chips):
    assert find(rig.i2c) == NORMAL_ADDRESSES
    for address, (driver, _) in chips.items():
        driver.channels[0].duty_cycle = address << 8
    for address, (_, model) in chips.items():
        assert model.channels[0].programmed_duty == address / 256


def test_sync_is_one_empty_broadcast_that_aligns_every_chip(rig, chips):
    def phases():
        return {round(model.channels[0].phase, 4) for _, model in chips.values()}

    assert len(phases()) > 1
    rig.bus.trace.clear()
    sync(rig.i2c)
    assert [(m.address, m.read, m.data) for m in rig.messages()] == [(0x0C, False, b"")]
    assert len(phases()) == 1


def test_the_drain_names_each_chip_channel_and_fault_once(rig, chips):
    happen(rig, OPEN, chips[0x5F][1].channels[2])
    happen(rig, SHORT, chips[0x53][1].channels[0])
    happen(rig, OVERCURRENT, chips[0x53][1].channels[3])
    assert drained(chips) == [(0x53, 1, SHORT), (0x53, 4, OVERCURRENT), (0x5F, 3, OPEN)]
    assert rig.chip.alert.level == 1
    assert drained(chips) == []


def test_the_drain_names_only_the_faults_that_can_alert(rig, led):
    lit(led).channels[0].alert_mask, led.channels[1].alert_mask = SHORT, OPEN
    for light in rig.chip.channels[:2]:
        light.string.open()
    rig.settle()
    assert led.channels[0].faults & OPEN  # live, but not what pulls ALERT
    assert [(alert.channel.number, alert.faults) for alert in drain_alerts([led])] == [(2, OPEN)]


@pytest.mark.parametrize("make_pin", [DigitalInOut, lambda wire: Pin(wire, Pin.IN)])
def test_with_the_alert_pin_a_quiet_line_costs_no_traffic(rig, chips, make_pin):
    pin = make_pin(rig.chip.alert)
    rig.bus.trace.clear()
    assert drained(chips, pin) == []
    assert not rig.messages()
    happen(rig, OPEN, rig.chip.channels[0])
    assert drained(chips, pin) == [(0x5F, 1, OPEN)]


@pytest.mark.parametrize("lets_go", [True, False])
def test_a_foreign_answer_is_reported_and_hides_no_chip(rig, chips, lets_go):
    AlertingDevice(rig.bus, 0x48, lets_go=lets_go)
    happen(rig, OPEN, rig.chip.channels[0])
    assert drained(chips) == [(0x48, None, None), (0x5F, 1, OPEN)]


def test_a_corrupted_answer_does_not_lose_the_alert(rig, chips):
    happen(rig, OPEN, rig.chip.channels[0])
    rig.spoil(1, flip=0x04)  # 0x5F reads as 0x5D, and has let go of ALERT
    assert drained(chips) == [(0x5D, None, None), (0x5F, 1, OPEN)]


@pytest.mark.parametrize("by_clearing", [True, False])
def test_the_end_of_a_latch_off_does_not_flash_at_the_old_duty(rig, led, by_clearing):
    channel, light = led.channels[0], rig.chip.channels[0]
    channel.alert_mask, channel.latch_off, channel.duty_cycle = SHORT, True, 60000
    happen(rig, SHORT, light)
    light.history.clear()
    with led.batch():
        channel.duty_cycle = 600
        if by_clearing:
            channel.clear_faults()
        else:
            channel.latch_off = False
    rig.settle()
    assert max(sample.duty for sample in light.history) == light.duty == 75 / 8192


@pytest.mark.parametrize("raw", [False, True])
def test_a_clear_that_failed_does_not_erase_a_later_fault(rig, led, raw):
    channel = led.channels[0]
    channel.alert_mask, channel.duty_cycle = OPEN, 0x8000
    rig.chip.connected = False
    with pytest.raises(BusError):
        led.write_register(0x10, 0x20) if raw else channel.clear_faults()
    rig.chip.connected = True
    happen(rig, OPEN, rig.chip.channels[0])
    led.service()
    assert channel.faults == OPEN


def test_an_answer_that_is_corrupted_into_an_earlier_one_is_not_lost(plain):
    models = [LT3966Model(plain.bus, 0x5D), plain.chip]
    chips = [LT3966(plain.i2c, model.address) for model in models]
    for chip, model in zip(chips, models):
        chip.channels[0].alert_mask, chip.channels[0].duty_cycle = OPEN, 0x8000
        happen(plain, OPEN, model.channels[0])
    plain.bus.inject(2 + 8 * 5 + 1, flip=0x04)  # after one answer and that chip's eight reads
    assert [alert.address for alert in drain_alerts(chips)] == [0x5D, 0x5F]
    answers = [message.data[0] >> 1 for message in plain.bus.trace if message.address == 0x0C]
    assert answers == [0x5D, 0x5D]


def test_sync_works_where_an_empty_write_is_refused(plain):
    class Espressif(BusioI2C):
        def writeto(self, address, data, **span):
            if not data:
                raise OSError(5)
            super().writeto(address, data, **span)

        def probe(self, address):
            super().writeto(address, b"")
            return True

    sync(Espressif(plain.bus))
    assert (plain.bus.trace[-1].address, plain.bus.trace[-1].read) == (0x0C, False)


def test_a_bus_that_cannot_broadcast_does_not_block_the_driver(plain, mocker):
    led = plain.attach()
    real = plain.i2c.writeto

    def no_broadcast(address, *rest):
        if address == 0x0C:
            raise OSError(5)
        return real(address, *rest)

    mocker.patch.object(plain.i2c, "writeto", no_broadcast)
    led.channels[1].in_phase = True
    assert not led.service()
    led.channels[0].duty_cycle = 0x8000
    assert plain.chip.channels[0].programmed_duty == 0.5
