"""Pins of other kinds: inverted, behind an expander, a `machine.Signal`, and gpiozero's."""

import gpiozero
import pytest
from adafruit_mcp230xx.mcp23016 import MCP23016
from adafruit_pcf8574 import PCF8574
from gpiozero.pins.mock import MockFactory, MockPWMPin

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945
from ledctl.isl97672b import FLAG, ISL97672B
from ledctl.pt4112 import FAULT, PT4112
from ledctl.pt16972 import CHIP_FAULT, LED_FAULT, PT16972
from sim.pins import Pin
from sim.wire import Wire
from tests.ledctl.board import CHIPS
from tests.ledctl.timers import Ideal, Registers


class Signal:
    """`machine.Signal`, which has no `init` and no constants."""

    def __init__(self, pin, invert=False):
        self._pin, self._invert = pin, invert

    def value(self, value=None):
        if value is None:
            return self._pin.value() ^ self._invert
        return self._pin.value(bool(value) ^ self._invert)

    def on(self):
        self.value(1)


class PCF8574Chip(Registers):
    """A pin is low if the chip or the outside pulls it low."""

    def __init__(self):
        super().__init__()
        self.latch = self.outside = 0xFF
        self.history = []

    def write(self, register, values):
        self.latch = register
        self.history.append(register)

    def readfrom_into(self, address, reply, **slices):
        reply[0] = self.latch & self.outside


@pytest.mark.parametrize("helper", CHIPS)
def test_an_inverted_enable(board, clock, helper):
    wire = Wire(clock, "before the inverter")
    light = helper(Ideal(), board.pin(wire), enable_inverted=True)
    light.deinit()
    on = int(helper is PT16972)
    assert [sample.duty for sample in wire.history] == [None, on, 1 - on]


@pytest.mark.parametrize("helper", [PT16972, ISL97672B])
def test_a_signal_stands_for_the_level_at_the_chip(board, clock, helper):
    make_model, (_, fault, *_) = CHIPS[helper]
    chip, wire = make_model(clock), Wire(clock, "before the inverter")
    wire.watch(lambda: chip.enable.drive("inverter", not wire.level))
    enable = Signal(Pin(wire, Pin.OUT), invert=True)
    pins = {fault: Signal(Pin(getattr(chip, fault), Pin.IN, Pin.PULL_UP))}
    with helper(board.pwm(chip.pwm, 200), enable, **pins) as light:
        light.duty_cycle = 0xFFFF
        board.settle()
        assert chip.light.duty == 1
        chip.strings[0].open()
        board.settle()
        assert light.faults == (LED_FAULT if helper is PT16972 else FLAG,)
    assert chip.enable.level == int(helper is PT16972)


@pytest.mark.parametrize(("helper", "fault"), [(ISL97672B, FLAG), (PT4112, FAULT)])
def test_the_real_pcf8574(clock, helper, fault):
    chip = PCF8574Chip()
    expander = PCF8574(chip)
    light = helper(Ideal(), expander.get_pin(0), expander.get_pin(1))
    clock.sleep(0.1)
    assert (light.faults, chip.latch & 0b11) == ((), 0b11)
    chip.outside = 0b01
    assert light.faults == (fault,)
    light.deinit()
    assert chip.latch & 0b11 == 0b10


def test_an_expander_does_not_blip_an_active_low_enable_on_its_way_to_off(clock):
    chip = PCF8574Chip()
    light = PT16972(Ideal(), PCF8574(chip).get_pin(0))
    light.enabled = False
    chip.history.clear()
    light.deinit()
    assert {latch & 1 for latch in chip.history} == {1}


@pytest.mark.parametrize(("helper", "fault"), [(ISL97672B, FLAG), (PT4112, FAULT)])
def test_the_real_mcp23016(clock, helper, fault):
    chip = Registers()
    expander = MCP23016(chip)
    expander.iodir = 0  # all outputs, so that the helper has to make its input
    light = helper(Ideal(), expander.get_pin(0), expander.get_pin(1))
    clock.sleep(0.1)
    assert (chip.registers[0x06], chip.registers[0x00]) == (0b10, 0b01)  # IODIR0 and GP0
    assert light.faults == (fault,)
    chip.registers[0x00] |= 0b10
    assert light.faults == ()


class TestGpiozero:
    @pytest.fixture(autouse=True)
    def pins(self, monkeypatch):
        with MockFactory(pin_class=MockPWMPin) as factory:
            monkeypatch.setattr(gpiozero.Device, "pin_factory", factory)
            yield factory

    def test_a_fade_takes_a_pwmled(self, clock):
        led = gpiozero.PWMLED(5)
        Fader(led).fade(0.5, 1)
        states = [sample.state for sample in led.pin.states]
        assert states == sorted(states)
        assert len(states) > 90
        assert led.value == pytest.approx(0.184187, abs=1e-5)

    @pytest.mark.parametrize("active_high", [True, False])
    @pytest.mark.parametrize("make_input", [gpiozero.Button, gpiozero.DigitalInputDevice])
    def test_a_helper_takes_its_devices(self, clock, pins, active_high, make_input):
        pwm = gpiozero.PWMOutputDevice(5, frequency=200)
        enable = gpiozero.OutputDevice(6, active_high=active_high)
        with PT16972(pwm, enable, make_input(7), make_input(8)) as light:
            light.duty_cycle = 0xFFFF
            clock.sleep(0.1)
            assert (pwm.value, enable.pin.state, light.faults) == (1, 0, ())
            pins.pin(8).drive_low()
            assert light.faults == (CHIP_FAULT,)
        assert (pwm.value, enable.pin.state) == (0, 1)

    def test_an_active_low_device_stands_for_an_inverter(self):
        enable = gpiozero.LED(6, active_high=False)
        with HT7945(gpiozero.PWMLED(5), enable):
            assert enable.pin.state == 0
        assert enable.pin.state == 1

    def test_a_pin_with_a_fixed_pull_keeps_it(self, clock):
        light = PT4112(gpiozero.PWMLED(5), fault=gpiozero.Button(2))
        clock.sleep(0.1)
        assert light.faults == ()

    def test_a_device_of_the_wrong_kind_is_refused(self):
        pwm, output, button = gpiozero.PWMLED(5), gpiozero.LED(6), gpiozero.Button(7)
        with pytest.raises(TypeError, match="PWMLED"):
            PT4112(output)
        with pytest.raises(TypeError, match="output device"):
            PT4112(pwm, enable=button)
        with pytest.raises(TypeError, match="input device"):
            PT4112(pwm, fault=output)


def test_a_pwm_that_fails_still_lets_the_enable_pin_go_off(board, clock, mocker):
    pwm, wire = Ideal(), Wire(clock, "enable")
    light = PT4112(pwm, board.pin(wire))
    light.duty_cycle = 0x8000
    mocker.patch.object(pwm, "count", side_effect=OSError)
    with pytest.raises(OSError):  # noqa: PT011
        light.deinit()
    assert wire.level == 0


def test_two_strings_are_refused_with_the_way_to_wire_them():
    with pytest.raises(ValueError, match=r"join LED1 to LED2 and LED3 to LED4.* half"):
        PT16972(Ideal(), strings=2)
