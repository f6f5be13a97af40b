"""Making and ending a driver, and the messages that mistakes get."""

from unittest.mock import MagicMock, Mock

import numpy
import pytest

import lt3966
from lt3966 import LT3966, OPEN, LT3966Error
from lt3966.errors import NoAnswerError, StandaloneError, WrongDeviceError
from sim.i2c import EEPROM
from sim.lt3966 import LT3966Model
from tests.lt3966.rig import Rig


def test_attaching_only_reads(rig):
    LT3966(rig.i2c, clock=1e6)
    assert all(message.read or len(message.data) == 1 for message in rig.messages())


def test_a_restarted_program_adopts_the_light_without_a_blink(rig, led):
    first = led.channels[1]
    first.resolution, first.duty_cycle, first.analog = 9, 0x4000, 77
    first.bam = first.latch_off = first.in_phase = True
    first.alert_mask = OPEN
    led.channels[2].duty_cycle = 0xFFFF
    led.channels[3].enabled = False
    led.multiphase = led.clock_output = True
    rig.settle()
    changes = [len(light.history) for light in rig.chip.lights]

    again = rig.attach()
    second = again.channels[1]
    assert (second.resolution, second.duty_cycle, second.analog) == (9, 0x4000, 77)
    assert (second.bam, second.latch_off, second.in_phase) == (True, True, True)
    assert second.alert_mask == OPEN
    assert again.channels[2].duty_cycle == 0xFFFF
    assert [channel.enabled for channel in again.channels] == [True, True, True, False]
    assert (again.multiphase, again.clock_output, again.watchdog) == (True, True, False)
    assert not again.service()
    rig.settle()
    assert [len(light.history) for light in rig.chip.lights] == changes


def test_one_corrupted_pointer_is_never_adopted(plain):
    plain.attach().channels[0].duty_cycle = 0x1238
    for read in range(50):
        plain.spoil(5 * read + 1, flip=0x01)
        led = plain.attach()
        assert [(c.duty_cycle, c.analog) for c in led.channels[:2]] == [(0x1238, 255), (0, 255)]


def test_with_leaves_the_chip_dark_even_after_an_exception(rig, led):
    led.channels[0].duty_cycle = 0xFFFF
    led.channels[3].duty_cycle = 1234
    led.watchdog = True
    with pytest.raises(ZeroDivisionError), led:
        raise ZeroDivisionError
    rig.clock.sleep(1)
    assert [light.duty for light in rig.chip.lights] == [0, 0, 0, 0]
    assert not rig.chip.events


def test_with_on_a_channel_darkens_only_that_channel(rig, led):
    led.channels[1].duty_cycle = 0x8000
    with led.channels[0] as channel:
        channel.duty_cycle = 0xFFFF
    assert [light.programmed_duty for light in rig.chip.lights[:2]] == [0, 0.5]


@pytest.mark.parametrize(("given", "meant"), [(0xBE, "0x5F"), (0xBF, "0x5F"), (0xA2, "0x51")])
def test_an_8_bit_address_is_translated(plain, given, meant):
    with pytest.raises(ValueError, match=f"use the 7-bit {meant}"):
        LT3966(plain.i2c, given)


def test_no_answer_names_the_address_and_what_to_check(rig):
    with pytest.raises(NoAnswerError, match=r"0x54.*EN pin.*ADR.*pull-ups") as caught:
        LT3966(rig.i2c, 0x54)
    assert isinstance(caught.value, LT3966Error)
    assert isinstance(caught.value, OSError)


def test_an_eeprom_is_refused_and_stores_nothing(rig):
    eeprom = EEPROM(rig.bus, 0x51)
    with pytest.raises(WrongDeviceError, match="0x51 is not an LT3966"):
        LT3966(rig.i2c, 0x51)
    assert eeprom.writes == 0


def test_a_relative_with_another_part_id_is_refused(plain):
    class Relative(LT3966Model):
        def on_register_read(self, register):
            return 0x40 if register == 0xFF else super().on_register_read(register)

    Relative(plain.bus, 0x5C)
    with pytest.raises(WrongDeviceError, match="039640"):
        LT3966(plain.i2c, 0x5C)


@pytest.mark.parametrize(
    ("name", "value"), [("duty_cycle", 100), ("resolution", 8), ("analog", 1), ("current", 0.1)]
)
def test_a_standalone_chip_refuses_dimming(make_rig, name, value):
    rig = make_rig(address=0x50)
    channel = rig.attach(sense_ohms=1).channels[0]
    assert channel.duty_cycle == 0xFFFF
    with pytest.raises(StandaloneError, match=r"ADR1 and ADR2.*another address"):
        setattr(channel, name, value)
    assert not rig.messages()


def test_deinit_switches_a_standalone_chip_off(make_rig):
    rig = make_rig(address=0x50)
    rig.attach().deinit()
    assert rig.chip.peek(0x00) == 0x0F


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("duty_cycle", 0.5, TypeError, "for 50 %, use 32768"),
        ("duty_cycle", 100.5, TypeError, r"int\(\)"),
        ("duty_cycle", True, TypeError, "must be an int"),
        ("duty_cycle", "9", TypeError, "must be an int"),
        ("duty_cycle", None, TypeError, "must be an int"),
        ("duty_cycle", 0x10000, ValueError, "0 to 65535"),
        ("duty_cycle", -1, ValueError, "0 to 65535"),
        ("resolution", 14, ValueError, "6 to 13"),
        ("analog", 256, ValueError, "0 to 255"),
        ("current", 0, ValueError, "duty_cycle = 0"),
        ("current", 350, ValueError, "0.7576 amperes"),
        ("current", float("nan"), ValueError, "amperes"),
        ("current", "1", TypeError, "amperes"),
        ("enabled", "no", TypeError, "True or False"),
        ("bam", 2, TypeError, "True or False"),
        ("alert_mask", 0x20, ValueError, "OPEN, SHORT"),
    ],
)
def test_a_bad_value_is_refused_before_anything_is_sent(plain, name, value, error, message):
    channel = plain.attach(sense_ohms=0.33).channels[0]
    channel.duty_cycle = 500
    plain.bus.trace.clear()
    before = getattr(channel, name)
    with pytest.raises(error, match=message):
        setattr(channel, name, value)
    assert getattr(channel, name) == before
    assert not plain.messages()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"address": 0x40}, ValueError, "0x50, 0x51, 0x53"),
        ({"address": "0x5F"}, TypeError, "must be an int"),
        ({"clock": 2}, ValueError, "in hertz"),
        ({"clock": "2MHz"}, TypeError, "in hertz"),
        ({"sense_ohms": 0}, ValueError, "sense resistor"),
        ({"sense_ohms": [1, 2]}, ValueError, "list of four"),
        ({"feedback_divider": 26}, ValueError, "FB resistors"),
        ({"feedback_divider": (1e6, 0)}, ValueError, "FB resistors"),
        ({"retries": -1}, ValueError, "retries"),
        ({"stay_dark": "yes"}, TypeError, "True or False"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_sent(plain, options, error, message):
    with pytest.raises(error, match=message):
        LT3966(plain.i2c, **options)
    assert not plain.messages()


def test_something_that_is_no_bus_is_refused():
    with pytest.raises(TypeError, match=r"busio\.I2C"):
        LT3966(1)


def test_amperes_need_the_sense_resistor(plain):
    with pytest.raises(ValueError, match="sense_ohms="):
        plain.attach().channels[0].current = 0.1


def test_numpy_integers_are_taken(plain):
    channel = plain.attach().channels[0]
    channel.duty_cycle = numpy.uint16(0x8000)
    assert type(channel.duty_cycle) is int
    assert plain.chip.channels[0].programmed_duty == 0.5


def test_a_star_import_gives_the_public_names():
    names = {}
    exec("from lt3966 import *", names)
    assert {"LT3966", "LT3966Error", "OPEN", "SHORT", "OVERCURRENT", "OVERVOLTAGE"} <= set(names)
    assert not hasattr(lt3966, "CLOSED")


@pytest.mark.parametrize("mock", [MagicMock, Mock])
def test_a_mock_is_refused_with_a_pointer_to_the_fixtures(mock):
    with pytest.raises(TypeError, match=r"is a mock.*machine_i2c"):
        LT3966(mock())


@pytest.mark.parametrize("kind", ["machine", "busio", "smbus"])
def test_a_stack_overflow_is_not_blamed_on_the_chip(clock, platform, kind, mocker):
    rig = Rig(clock, kind)
    led = rig.attach()
    overflow = mocker.patch.object(rig.bus, "start", side_effect=RecursionError)
    with pytest.raises(RecursionError):
        led.channels[0].duty_cycle = 0x8000
    mocker.stop(overflow)
    led.channels[1].duty_cycle = 0x4000
    assert [light.programmed_duty for light in rig.chip.lights[:2]] == [0.5, 0.25]
