"""Frames, PEC, retries, and leaving the bus in order."""

import pytest

from lt3966 import LT3966Error
from lt3966.errors import BusError, GarbledError, NoAnswerError
from sim.i2c import Trouble
from tests.lt3966.rig import Rig


def test_frames_match_those_that_real_silicon_took(make_rig):
    # Captured on a DC2630A demo board: Analog Devices EngineerZone, Power Q&A thread 578265.
    rig = make_rig(address=0x50)
    led = rig.attach()
    for register, value in ((0x11, 0x01), (0x12, 0xE0), (0x13, 0x00)):
        led.write_register(register, value)
    sent = [(bytes([m.address << 1]) + m.data).hex(" ") for m in rig.messages()]
    assert sent == ["a0 11 01 0d", "a0 12 e0 9b", "a0 13 00 20"]


def test_the_chip_accepts_the_pec_of_every_value(plain):
    led = plain.attach()
    for value in range(256):
        led.write_register(0x24, value)
        assert led.read_register(0x24) == plain.chip.peek(0x24) == value
    assert led.health.errors == 0


@pytest.mark.parametrize("byte", range(4))
@pytest.mark.parametrize("how", [{"flip": 0x40}, {"nack": True}, {"lost_ack": True}])
def test_a_spoiled_write_is_sent_again(rig, led, byte, how):
    rig.spoil(byte, **how)
    led.channels[0].analog = 100
    assert rig.chip.peek(0x14) == 100
    assert led.health[1:] == (1, 0)
    assert rig.is_free()


@pytest.mark.parametrize("byte", range(5))
def test_a_flipped_bit_never_changes_what_is_read(rig, led, byte):
    rig.spoil(byte, flip=0x02)  # as the pointer, it turns ID0 into ID2
    assert led.read_register(0xFD) == 0x03


def test_a_nacked_pointer_is_not_answered_from_the_last_one(rig, led):
    led.read_register(0xFE)
    rig.spoil(1, nack=True)
    assert led.read_register(0x14) == 0xFF
    assert led.health.errors == 1


@pytest.mark.parametrize("retries", [0, 1, 5])
def test_retries_are_bounded_and_counted(rig, led, retries):
    led.retries = retries
    before = led.health
    rig.chip.connected = False
    with pytest.raises(NoAnswerError, match="0x5F"):
        led.channels[0].analog = 1
    assert led.health == (before.frames + retries + 1, retries + 1, 1)
    assert rig.is_free()


def test_replies_that_keep_failing_their_pec_say_so(plain):
    led = plain.attach(retries=0)
    plain.spoil(3, flip=0x01)
    with pytest.raises(GarbledError, match="PEC"):
        led.read_register(0x14)


def test_a_stuck_bus_is_told_from_a_missing_chip(rig, led):
    rig.bus.stuck = True
    with pytest.raises(BusError, match="holds SDA or SCL low") as caught:
        led.channels[0].duty_cycle = 1000
    assert not isinstance(caught.value, NoAnswerError)
    rig.bus.stuck = False
    assert rig.is_free()


def test_giving_up_after_a_short_count_still_sends_stop(plain):
    led = plain.attach(retries=0)
    plain.spoil(3, flip=0x01)  # the PEC of the first of two frames
    with pytest.raises(LT3966Error):
        led.channels[0].duty_cycle = 0x8000
    assert plain.bus.trace[0].stop is False
    assert not plain.bus.held


def test_heavy_trouble_never_leaves_the_bus_held_or_locked(rig, led):
    rig.bus.trouble = Trouble(7, flip=0.05, nack=0.05, lost_ack=0.05)
    for duty in range(0, 0x10000, 331):
        try:
            led.channels[duty % 4].duty_cycle = duty
        except LT3966Error:
            pass
        assert rig.is_free()
    assert led.health.failures > 0


@pytest.mark.parametrize("kind", ["busio", "tca9548a"])
def test_a_lock_that_is_never_released_is_an_error_not_a_hang(clock, kind):
    rig = Rig(clock, kind)
    led = rig.attach()
    assert rig.i2c.try_lock()
    with pytest.raises(BusError, match=r"i2c\.unlock"):
        led.channels[0].analog = 1
    assert clock.now < 2


@pytest.mark.parametrize("call", range(1, 3))
def test_ctrl_c_in_a_transfer_frees_the_bus_and_deinit_still_darkens(plain, mocker, call):
    led = plain.attach()
    real = plain.i2c.writeto
    calls = iter(range(1, 1000))

    def interrupted(*arguments):
        count = real(*arguments)
        if next(calls) == call:
            raise KeyboardInterrupt
        return count

    mocker.patch.object(plain.i2c, "writeto", interrupted)
    with pytest.raises(KeyboardInterrupt), led:
        led.channels[0].duty_cycle = 0x8008
    assert not plain.bus.held
    assert plain.chip.channels[0].programmed_duty == 0
