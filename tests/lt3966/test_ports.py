"""Ports that cannot hold the bus or send an empty write, and chips on several buses."""

import adafruit_tca9548a
import pytest

from lt3966 import LT3966, OPEN
from lt3966.errors import BusError, NoAnswerError
from lt3966.multi import drain_alerts, find, sync
from sim.i2c import BusioI2C, Device, I2CBus, MachineI2C, SMBus
from sim.lt3966 import LT3966Model
from tests.lt3966.linux import blinka
from tests.lt3966.rig import EVERY_KIND, Rig


def test_the_whole_driver_works_without_an_error(any_rig):
    assert find(any_rig.i2c) == [0x5F]
    led = any_rig.attach(clock=2e6, sense_ohms=0.33)
    with led.batch():
        for channel in led.channels:
            channel.current, channel.duty_cycle = 0.379, 0x1238
    assert led.adc.channels[3].current == pytest.approx(0.379, abs=0.004)
    assert any_rig.chip.channels[3].duty == 0x1238 / 0x10000
    assert (led.service(), led.health.errors, any_rig.chip.misuse) == (False, 0, [])


@pytest.mark.parametrize("kind", EVERY_KIND)
@pytest.mark.parametrize("acks", [False, True], ids=["byte refused", "byte taken"])
def test_the_broadcast_arrives_however_the_chip_answers_a_data_byte(clock, kind, acks):
    rig = Rig(clock, kind, broadcast_data_acks=acks)
    clock.sleep(0.00123)
    other = LT3966Model(rig.bus, 0x5C)
    leds = [rig.attach(), LT3966(rig.i2c, 0x5C)]
    for led in leds:
        led.channels[0].duty_cycle = led.channels[2].duty_cycle = 0x8000
    rig.settle()
    assert other.channels[0].phase != pytest.approx(rig.chip.channels[0].phase)
    sync(rig.i2c)
    assert other.channels[0].phase == pytest.approx(rig.chip.channels[0].phase)
    leds[0].channels[2].in_phase = True
    assert rig.chip.channels[2].phase == pytest.approx(rig.chip.channels[0].phase)


def test_the_real_blinka_broadcasts_on_an_adapter_that_refuses_empty_writes(clock, mocker):
    mocker.patch("tests.lt3966.linux.SMBus", lambda bus: SMBus(bus, empty_write="refused"))
    rig = Rig(clock, "real-blinka", lambda bus: blinka(mocker, bus), broadcast_data_acks=True)
    sync(rig.i2c)
    assert [(message.address, message.data) for message in rig.messages()] == [(0x0C, b"\0")]


def test_a_broadcast_to_nobody_or_on_a_stuck_bus_is_an_error(rig):
    rig.chip.connected = False
    with pytest.raises(NoAnswerError, match="0x0C"):
        sync(rig.i2c)
    rig.bus.stuck = True
    with pytest.raises(BusError, match="not free"):
        sync(rig.i2c)


@pytest.mark.parametrize("retries", [0, 1, 3])
def test_a_duty_step_gets_its_retries_and_no_more(rig, led, retries):
    led.retries = retries
    led.channels[0].duty_cycle = 0x4008
    before = led.health.frames
    rig.chip.connected = False
    with pytest.raises(NoAnswerError):
        led.channels[0].duty_cycle = 0x4010
    assert led.health == (before + retries + 1, retries + 1, 1)


def test_a_batch_that_undoes_itself_sends_nothing(rig, led):
    led.channels[0].duty_cycle = 0x4008
    rig.bus.trace.clear()
    with led.batch():
        led.channels[0].duty_cycle = 0
        led.channels[0].duty_cycle = 0x4008
    assert not rig.messages()


class Multiplexer(Device):
    """A TCA9548A, with one chip behind each of its first channels."""

    def __init__(self, bus, chips):
        super().__init__(bus, 0x70)
        self._chips = chips
        self._selected = 0
        self.on_stop()

    def on_write(self, byte):
        self._selected = byte
        return True

    def on_stop(self):
        for index, chip in enumerate(self._chips):
            chip.connected = bool(self._selected >> index & 1)


def open_a_string(clock, led, model):
    led.channels[0].alert_mask, led.channels[0].duty_cycle = OPEN, 0x8000
    model.channels[0].string.open()
    clock.sleep(0.04)


@pytest.mark.parametrize("broken", [[0], [1], [0, 1], [2], [1, 2]])
def test_the_drain_finds_chips_with_one_address_behind_a_multiplexer(clock, broken):
    bus = I2CBus(clock)
    models = [LT3966Model(bus), LT3966Model(bus), LT3966Model(bus, 0x51)]
    Multiplexer(bus, models[:2])
    trunk = BusioI2C(bus)
    tca = adafruit_tca9548a.TCA9548A(trunk)
    leds = [LT3966(tca[0]), LT3966(tca[1]), LT3966(trunk, 0x51)]
    for index in broken:
        open_a_string(clock, leds[index], models[index])
    alerts = drain_alerts(leds)
    assert sorted(leds.index(alert.chip) for alert in alerts) == broken
    assert {(alert.channel.number, alert.faults) for alert in alerts} == {(1, OPEN)}
    assert drain_alerts(leds) == []


def test_the_drain_takes_buses_of_any_kinds_and_one_that_is_stuck_hides_nothing(any_rig, plain):
    leds = [plain.attach(), any_rig.attach()]
    open_a_string(plain.clock, leds[1], any_rig.chip)
    plain.bus.stuck = True
    found = [(alert.chip, alert.faults) for alert in drain_alerts(leds)]
    assert found == [(leds[1], OPEN), (leds[0], None)]
    with pytest.raises(BusError, match="not free"):
        drain_alerts(leds[:1])


def test_the_drain_takes_two_objects_for_one_bus(plain):
    model = LT3966Model(plain.bus, 0x51)
    leds = [plain.attach(), LT3966(MachineI2C(plain.bus), 0x51)]
    open_a_string(plain.clock, leds[1], model)
    assert [(alert.chip, alert.faults) for alert in drain_alerts(leds)] == [(leds[1], OPEN)]
