"""A write that the chip dropped is repaired, even if the port reported success."""

import pytest

from lt3966 import OPEN, LT3966Error
from lt3966.errors import GarbledError, NoAnswerError
from sim.i2c import SMBus, Trouble
from sim.lt3966 import LT3966Model
from tests.lt3966.rig import HIDES_NACKS, Rig
from tests.lt3966.test_service import SETTINGS, configure, registers


@pytest.fixture(params=HIDES_NACKS)
def hiding(request, clock):
    return Rig(clock, request.param)


def test_a_lost_limit_is_repaired_before_the_setter_returns(hiding):
    channel = hiding.attach(sense_ohms=0.33).channels[0]
    channel.duty_cycle = 0x8000
    hiding.spoil(2, flip=0x01)
    channel.current = 0.1
    assert hiding.chip.channels[0].programmed_current == pytest.approx(0.1, abs=0.002)


@pytest.mark.parametrize("start", [0, 0x0100])
@pytest.mark.parametrize("end", [0x8008, 0xFFFF])
def test_a_lost_limit_never_meets_the_duty_that_came_in_its_batch(hiding, start, end):
    led = hiding.attach()
    channel = led.channels[0]
    for byte in range(30):
        channel.duty_cycle, channel.analog = start, 255
        for _ in range(25):
            led.service()
        states = hiding.watch()
        hiding.spoil(byte, flip=0x01)
        with led.batch():
            channel.duty_cycle, channel.analog = end, 33
        assert all(current < 0.101 for duty, current in states if duty > start / 0x10000), byte
        for _ in range(25):
            led.service()


def test_a_lower_limit_shares_the_batchs_stop_unless_its_channel_brightens(plain):
    led = plain.attach()
    led.channels[0].duty_cycle = 0x8000
    commits = plain.watch()
    with led.batch():
        led.channels[0].analog, led.channels[0].duty_cycle = 33, 0x7000
        led.channels[1].duty_cycle = 0x8000
    assert len(commits[1:]) == 1


@pytest.mark.parametrize("lost", range(3))
def test_linux_keeps_one_stop_for_a_limit_and_its_light_and_sends_the_limit_twice(clock, lost):
    rig = Rig(clock, "smbus", lambda bus: SMBus(bus, hides_last_nack=True))
    led = rig.attach()
    states = rig.watch()
    rig.spoil(4 * lost + 3, flip=0x01)
    with led.batch():
        led.channels[0].analog, led.channels[0].duty_cycle = 33, 0xFFFF
    assert [round(current, 1) for duty, current in states] == [0.8, 0.1]


@pytest.mark.parametrize(
    ("name", "value", "most"), [("enabled", False, 0), ("duty_cycle", 0x1000, 1 / 16)]
)
def test_more_current_never_meets_a_lost_off_bit_or_a_lost_lower_duty(hiding, name, value, most):
    led = hiding.attach()
    channel = led.channels[0]
    channel.analog, channel.duty_cycle = 15, 0xF000
    states = hiding.watch()
    hiding.spoil(5 + 3, flip=0x01)  # after the look at the limit, the PEC of the first frame
    with led.batch():
        setattr(channel, name, value)
        channel.analog = 255
    assert not all(all(message.acks) for message in hiding.bus.trace if not message.read)
    assert max(duty for duty, current in states if current > 0.7) == most


def test_a_raw_limit_is_read_back_too(hiding):
    led = hiding.attach()
    hiding.spoil(3, flip=0x01)
    led.write_register(0x14, 33)
    assert hiding.chip.peek(0x14) == 33


@pytest.mark.parametrize("automatic", [False, True])
def test_a_lost_start_of_a_conversion_does_not_give_the_previous_result(hiding, automatic):
    led = hiding.attach()
    for channel in led.channels:
        channel.enabled = False
    hiding.chip.ext1 = 0.1
    assert led.adc.raw("EXT1") == 20
    hiding.chip.ext1 = 1.0
    lost = len(hiding.bus.trace)
    hiding.spoil(3, flip=0x01)
    led.adc.automatic = automatic or led.adc.raw("EXT1") != 200
    assert (led.adc.automatic, led.adc.raw("EXT1")) == (automatic, 200)
    assert not all(hiding.bus.trace[lost].acks)


def test_many_retries_do_not_outgrow_the_kernels_42_messages(clock):
    rig = Rig(clock, "smbus")
    led = rig.attach(retries=100)
    for channel in led.channels:
        channel.analog, channel.duty_cycle = 33, 0xFFFF
    rig.bus.inject(4 * 5, nack=True, count=20)
    with led.batch():
        for channel in led.channels:
            channel.duty_cycle = 0
    assert (led.health.errors, rig.chip.channels[3].programmed_duty) == (20, 0)


def test_a_failed_deinit_is_not_taken_for_a_reset(rig):
    led = rig.attach(stay_dark=True)
    led.channels[0].duty_cycle = 0xFFFF
    rig.chip.connected = False
    with pytest.raises(NoAnswerError):
        led.channels[3].deinit()
    rig.chip.connected = True
    assert (led.service(), led.last_recovery, led.channels[0].duty_cycle) == (True, "bus", 0xFFFF)


def test_a_standalone_deinit_keeps_an_off_bit_whose_ack_was_lost(make_rig):
    rig = make_rig(address=0x50)
    led = rig.attach(retries=0)
    rig.spoil(3, lost_ack=True)
    with pytest.raises(NoAnswerError):
        led.channels[1].enabled = False
    led.channels[0].deinit()
    assert rig.chip.peek(0x00) == 0x03


def test_a_lost_duty_of_0_is_sent_again(hiding):
    led = hiding.attach()
    led.channels[0].analog = 200
    led.channels[3].duty_cycle = 0x8000
    hiding.spoil(2, flip=0x01)
    led.channels[3].duty_cycle = 0
    assert hiding.chip.channels[3].programmed_duty == 0.5
    assert sum(led.service() for _ in range(25)) == 1
    assert (hiding.chip.channels[3].programmed_duty, led.last_recovery) == (0, "bus")


def test_service_finds_any_wrong_setting_within_25_calls(platform, any_rig):
    led = any_rig.attach()
    configure(led)
    right = registers(any_rig)
    for register in SETTINGS:
        bit = 0x10 if register & 0x0F == 0 else 0x02
        dims = register & 0x0F > 1 and any_rig.chip.peek(register) & bit
        if platform == "host" and (dims or register == 0x50):
            continue  # there, another program may dim the light or borrow an idle ADC
        any_rig.chip.on_commit({register: any_rig.chip.peek(register) ^ bit})
        assert registers(any_rig) != right
        assert any(led.service() for _ in range(25)), register
        assert registers(any_rig) == right


def test_a_latched_fault_costs_service_no_extra_read(any_rig):
    led = any_rig.attach()
    led.channels[0].alert_mask, led.channels[0].duty_cycle = OPEN, 0x8000
    any_rig.chip.channels[0].string.open()
    any_rig.settle()
    for _ in range(25):
        any_rig.bus.trace.clear()
        assert not led.service()
        assert (any_rig.reads(), any_rig.writes()) == (2, [])


def test_a_limit_that_never_arrives_is_an_error_and_nothing_lights(plain):
    class Deaf(LT3966Model):
        def on_commit(self, writes):
            super().on_commit({at: value for at, value in writes.items() if at != 0x14})

    plain.chip = Deaf(plain.bus, 0x5C)
    channel = plain.attach().channels[0]
    with pytest.raises(GarbledError, match="did not read back"):
        channel.analog = 33
    with pytest.raises(GarbledError, match="did not read back"):
        channel.duty_cycle = 0x8000
    assert plain.chip.channels[0].programmed_duty == 0


def test_in_heavy_noise_deinit_either_is_dark_or_raises(any_rig):
    led = any_rig.attach()
    returned = 0
    for seed in range(25):
        any_rig.bus.trouble = None
        led.deinit()
        led.channels[0].duty_cycle, led.channels[3].duty_cycle = 0xFFFF, 0x1238
        any_rig.bus.trouble = Trouble(seed, flip=0.03, nack=0.01)
        try:
            led.deinit()
        except LT3966Error:
            continue
        returned += 1
        assert [light.programmed_duty for light in any_rig.chip.lights] == [0, 0, 0, 0]
    assert returned > 10
