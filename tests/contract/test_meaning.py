"""What both drivers offer, against the datasheet's registers and the simulated light."""

import pytest

from ledctl.fade import Fader
from ledctl.group import Group
from sim.i2c import Device
from sim.lt3966 import LT3966Model
from tests.contract.drivers import Setup


def test_a_write_has_the_pec_that_real_silicon_took(driver, clock):
    """A capture has A0 12 E0 9B. The address byte BE makes that PEC 0x9B ^ CRC(1E 00 00)."""
    pec = 0x1E
    for _ in range(24):
        pec = pec << 1 ^ (0x107 if pec & 0x80 else 0)
    rig = Setup(driver, clock, "machine")
    rig.attach().write_register(0x12, 0xE0)
    frames = [bytes(message.data) for message in rig.messages() if len(message.data) == 3]
    assert frames == [bytes([0x12, 0xE0, 0x9B ^ pec])]


def test_the_constructor_only_reads_and_adopts_what_it_finds(rig):
    rig.chip.on_commit({0x00: 0x44, 0x10: 0x60, 0x12: 0x40, 0x13: 0x81, 0x14: 99, 0x21: 0})
    led = rig.driver.LT3966(rig.i2c)
    first, second, third, _ = led.channels
    assert (first.duty_cycle, first.minimum_duty_cycle, first.analog) == (0x8100, 256, 99)
    assert (first.alert_mask, second.duty_cycle, third.enabled) == (6, 0xFFFF, False)
    assert (led.watchdog, led.service(), rig.writes(), rig.is_free()) == (True, False, [], True)


def test_another_device_is_refused_and_gets_no_data(rig):
    class Impostor(LT3966Model):
        def on_register_read(self, register):
            return 0x61 if register == 0xFF else super().on_register_read(register)

    Impostor(rig.bus, 0x51)
    Device(rig.bus, 0x53)
    for address in (0x51, 0x53, 0x54):  # the last is empty
        with pytest.raises(rig.driver.LT3966Error, match=f"0x{address:02X}"):
            rig.driver.LT3966(rig.i2c, address)
        assert rig.is_free()
    assert all(len(message.data) <= 1 for message in rig.messages() if not message.read)


@pytest.mark.parametrize("bus", [None, 1, "I2C"])
def test_what_is_no_bus_is_refused(driver, clock, bus):
    with pytest.raises(TypeError):
        driver.LT3966(bus)


@pytest.mark.parametrize(
    ("duty", "expected"),
    [(0, 0), (1, 1 / 8192), (0x8000, 0.5), (0xFFFE, 8191 / 8192), (0xFFFF, 1)],
)
def test_only_0_is_dark_and_only_65535_is_fully_on(rig, duty, expected):
    channel = rig.attach().channels[0]
    for start in (0, 0x1238, 0xFFFF):
        channel.duty_cycle = start
        channel.duty_cycle = duty
        assert (rig.duties(), channel.duty_cycle) == ([expected, 0, 0, 0], duty)
        assert rig.is_free()


@pytest.mark.parametrize(("hertz", "bits"), [(300e3, 10), (1e6, 12), (1_638_400, 13), (4e6, 13)])
def test_the_clock_gives_the_finest_resolution_that_dims_at_200_hz(driver, clock, hertz, bits):
    rig = Setup(driver, clock, "machine", mclk=hertz)
    channel = rig.attach(clock=hertz).channels[0]
    channel.duty_cycle = 1
    rig.settle()
    assert rig.light.frequency == pytest.approx(hertz / 2**bits)
    assert (rig.light.duty, channel.minimum_duty_cycle) == (2**-bits, 2 ** (16 - bits))


def test_a_current_is_the_nearest_code_for_its_own_resistor(plain):
    led = plain.attach(sense_ohms=(0.25, 0.5, 1, 2.5))
    for channel in led.channels:
        channel.current = 0.1
    assert [plain.chip.peek(at) for at in (0x14, 0x24, 0x34, 0x44)] == [25, 50, 101, 255]
    assert (led.channels[0].analog, led.channels[0].current) == (25, pytest.approx(26 / 256))


def test_a_disabled_channel_keeps_its_settings(rig):
    channel = rig.attach().channels[2]
    channel.enabled, channel.duty_cycle = False, 0x8000
    assert (rig.chip.peek(0x00), rig.duties()) == (0x04, [0, 0, 0, 0])
    channel.enabled = True
    assert rig.duties() == [0, 0, 0.5, 0]


def test_a_fault_latches_alerts_once_and_is_cleared_alone(rig):
    led, faults = rig.attach(), rig.driver
    channel = led.channels[0]
    channel.alert_mask, channel.duty_cycle = faults.OPEN | faults.SHORT, 0x8000
    assert led.alert_response() is None
    rig.light.string.open()
    rig.settle()
    rig.light.string.repair()
    rig.settle()
    assert [led.alert_response(), led.alert_response()] == [0x5F, None]
    channel.alert_mask |= faults.OVERCURRENT
    channel.clear_faults(faults.SHORT)
    assert (channel.faults, rig.chip.peek(0x10), led.service()) == (faults.OPEN, 0xE2, False)
    channel.clear_faults()
    assert not channel.faults


def test_a_stuck_bus_does_not_pass_for_no_alert(plain):
    led = plain.attach()
    plain.bus.stuck = True
    with pytest.raises(plain.driver.LT3966Error):
        led.alert_response()


def test_a_bus_that_stays_locked_is_an_error(driver, clock):
    rig = Setup(driver, clock, "busio")
    channel = rig.attach().channels[0]
    assert rig.i2c.try_lock()
    with pytest.raises(driver.LT3966Error, match="lock"):
        channel.duty_cycle = 100
    assert not rig.i2c.try_lock()


def test_the_properties_follow_a_raw_write(rig):
    led = rig.attach()
    for register, value in {0x14: 9, 0x13: 0x40, 0x21: 0x00, 0x00: 0x08, 0x30: 0x2F}.items():
        led.write_register(register, value)
    first, second, third, fourth = led.channels
    assert (first.analog, first.duty_cycle, second.duty_cycle) == (9, 0x4000, 0xFFFF)
    assert (third.alert_mask, fourth.enabled, led.service()) == (rig.driver.OPEN, False, False)
    assert [led.read_register(at) for at in (0x13, 0x14, 0xFE)] == [0x40, 9, 0x96]


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize("hertz", [300e3, 4e6])
def test_the_adc_gives_fresh_codes_of_5_mv(driver, clock, hertz, given):
    rig = Setup(driver, clock, "machine", mclk=hertz)
    led = rig.attach(clock=hertz if given else None)
    led.watchdog = True
    for volts, analog, duty in ((0.1, 255, 0x8000), (1.0, 127, 0x0400)):
        rig.chip.ext2 = volts
        led.channels[1].analog, led.channels[1].duty_cycle = analog, duty
        # ILED is four times the sense voltage, and VIN is divided by 48.
        codes = [led.adc.raw(name) for name in ("ILED2", "EXT2", "VIN", "VFB1")]
        assert codes == [(analog + 1) * 200 // 256, volts * 200, 50, None]
    assert (led.service(), list(rig.chip.events)) == (False, [])


def test_deinit_goes_dark_before_it_stops_the_watchdog(rig):
    seen = []
    with rig.attach() as led:
        led.watchdog = True
        led.channels[0].duty_cycle, led.channels[3].duty_cycle = 0xFFFF, 0x1238
        rig.chip.on_commit({0x23: 0x80})  # which the driver knows nothing of
        rig.chip.watch_commits(lambda: seen.append((rig.chip.peek(0x00), any(rig.duties()))))
    assert seen[-1] == (0, False)
    assert (0, True) not in seen
    assert (led.channels[0].duty_cycle, led.watchdog) == (0, False)


def test_each_order_to_go_dark_is_counted_even_if_it_fails(plain):
    led = plain.attach()
    channel = led.channels[0]
    counts = [channel.off_count]
    channel.duty_cycle = 100
    assert channel.off_count == counts[0]
    for order in (channel.deinit, led.deinit, lambda: led.write_register(0x13, 0)):
        order()
        counts.append(channel.off_count)
    channel.duty_cycle = 100
    plain.chip.connected = False
    with pytest.raises(plain.driver.LT3966Error):
        channel.duty_cycle = 0
    assert len({*counts, channel.off_count}) == 5


def test_a_fader_and_a_group_drive_its_channels(plain):
    led = plain.attach()
    with Group(led.channels[:3]) as lamp:
        lamp.mix = (1, 0.5, 0)
        Fader(lamp).fade(1, 0.2)
        assert plain.duties() == pytest.approx([1, 0.5, 0, 0], abs=0.001)
    assert not any(plain.duties())


def test_going_dark_ends_a_fade(plain):
    led = plain.attach()
    fader = Fader(led.channels[0])
    fader.start(1, 1)
    plain.clock.sleep(0.2)
    assert fader.update()
    led.deinit()
    assert not fader.update()
    assert not any(plain.duties())


BAD_SETTINGS = {
    "duty_cycle": (-1, 0x10000, 0.5, "1", None, True),
    "analog": (-1, 256, 1.5, None),
    "current": (0, -0.1, 0.76, float("nan"), "1", None),
    "enabled": ("no", None, 2),
    "alert_mask": (-1, 16, "OPEN"),
}


def test_bad_input_is_named_before_anything_is_sent(plain):
    led = plain.attach()
    calls = [
        ("watchdog", setattr, led, "watchdog", "off"),
        ("register", led.read_register, 256),
        ("register", led.write_register, 0xFD, 0),
        ("value", led.write_register, 0x14, 256),
        ("faults", led.channels[0].clear_faults, 16),
        ("TEMP", led.adc.raw, "TEMP"),
        ("input", led.adc.raw, ""),
        ("sense_ohms", setattr, plain.attach(sense_ohms=None).channels[0], "current", 0.1),
    ]
    for name, values in BAD_SETTINGS.items():
        calls += [(name, setattr, led.channels[0], name, value) for value in values]
    for word, function, *arguments in calls:
        with pytest.raises((ValueError, TypeError), match=word):
            function(*arguments)
    assert not plain.messages()
    assert (led.service(), plain.writes()) == (False, [])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("address", (0xBE, 0x52, "0x5F", None)),
        ("clock", (0, 2, 5e6, "2 MHz")),
        ("sense_ohms", (0, -1, "0.33", (1, 1), (1, 1, 1, 0))),
    ],
)
def test_a_bad_option_is_named_before_anything_is_sent(plain, name, values):
    for value in values:
        with pytest.raises((ValueError, TypeError), match=f"{name}|ADR pins"):
            plain.driver.LT3966(plain.i2c, **{name: value})
    assert not plain.messages()
