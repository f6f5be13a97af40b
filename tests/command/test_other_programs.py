"""The command beside a program that has a driver of its own, on a bus at 100 kHz."""

from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import adafruit_tca9548a
import pytest
from smbus2 import i2c_msg

from lt3966 import LT3966, multi
from lt3966.host._chip.guard import Refused, guarded
from lt3966.host._commands import fade
from sim.i2c import BusioI2C, I2CBus, MachineI2C, SMBus
from sim.lt3966 import LT3966Model
from tests.command.desk import BROADCAST, Desk
from tests.command.misbehaving import Forgetful
from tests.lt3966 import linux
from tests.lt3966.test_ports import Multiplexer
from tests.virtual_time import virtual_time

ADCCFG = 0x50


def lamp(watchdog=False, address=0x5F):
    """A desk, and the driver of a program that has lit CH1 at 349 mA."""
    desk = Desk(address=address)
    desk.bus.frequency = 100_000
    with virtual_time(desk.clock):
        led = LT3966(MachineI2C(desk.bus), address, clock=2e6)
        if address != 0x50:
            led.channels[0].analog, led.channels[0].duty_cycle = 117, 0x8000
        led.watchdog = watchdog
    return desk, led


@contextmanager
def program(desk, action, transfers=None, period=None):
    """It acts before one of the command's transfers, or every `period` when the bus is free."""
    seen = SimpleNamespace(transfers=0, acted=False, acting=False, due=desk.clock.now, own=[])
    start = desk.bus.start

    def take_turn():
        is_due = desk.clock.now >= seen.due if period else seen.transfers == transfers
        if is_due:
            seen.acting, before = True, len(desk.bus.trace)
            action()
            seen.own += list(desk.bus.trace)[before:]
            seen.acting, seen.acted, seen.due = False, True, desk.clock.now + (period or 0)
        seen.transfers += 1

    def start_after_the_program():
        if not (desk.bus.held or seen.acting):
            take_turn()
        start()

    with mock.patch.object(desk.bus, "start", start_after_the_program):
        yield seen


def written_by_the_command(desk, seen):
    own = {message.time for message in seen.own}
    frames = [each for each in desk.bus.trace if not each.read and len(each.data) > 1]
    return {each.data[0] for each in frames if each.time not in own}


def lower_the_current(led):
    """A driver restores its copy if, after a long pause, it finds GLBCFG changed."""
    led.channels[0].analog = 16
    led.channels[3].enabled = False
    for _ in range(40):
        led.read_register(0x00)


@pytest.mark.parametrize("change", [LT3966.deinit, lower_the_current])
@pytest.mark.parametrize(
    ("line", "stride"),
    [("status 1", 1), ("monitor 1 --count 1 --bus 1", 5), ("read ILED1", 5), ("check", 71)],
)
def test_looking_undoes_nothing_at_whichever_moment_a_program_acts(line, stride, change):
    for moment in range(0, 5000, stride):
        desk, led = lamp(watchdog=True)
        with program(desk, lambda led=led: change(led), transfers=moment) as seen:
            result = desk.run(f"{line} --address 0x5F --clock 2MHz")
        if not seen.acted:
            break
        desk.settle()
        held = (desk.chip.channels[0].duty, desk.chip.peek(0x14), desk.chip.peek(0x00))
        assert held == ((0, 117, 0x00) if change is LT3966.deinit else (0.5, 16, 0x48)), moment
        assert written_by_the_command(desk, seen) <= {ADCCFG}, moment
        assert (desk.chip.peek(ADCCFG), desk.resets(), result.err) == (0, [], ""), moment
        assert result.code == 0 or line == "check", moment
    assert 100 < moment < 4900


@pytest.mark.parametrize(
    "line", ["scan", "status", "faults", "dump", "read VIN", "monitor --count 1", "check"]
)
@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_not_even_a_driver_that_tries_can_light_a_channel_for_a_look(desk, mocker, line, bus):
    attach = LT3966.__init__

    def attach_and_light(led, *arguments, **options):
        attach(led, *arguments, **options)
        led.channels[0].duty_cycle = 0x8000

    mocker.patch.object(LT3966, "__init__", attach_and_light)
    assert desk.run(f"{line} {bus}").code == 3
    assert desk.written() == set()


def test_a_refusal_leaves_the_reading_blank_and_hands_back_the_adc(desk, mocker):
    def restore(led, *_):
        led.write_register(ADCCFG, 0x80)
        led.channels[0].duty_cycle = 0x8000

    desk.poke({ADCCFG: 0x13})
    settings = desk.settings()
    mocker.patch("lt3966.host._chip.snapshot._measure", restore)
    result = desk.run("status")
    assert "No readings: a reset or another program" in result.out
    assert (result.code, desk.settings()) == (0, settings)


def behind_a_multiplexer(mocker, bus, chip):
    Multiplexer(bus, [chip])
    return adafruit_tca9548a.TCA9548A(BusioI2C(bus))[0]


BUSES = {
    "busio": lambda mocker, bus, chip: BusioI2C(bus),
    "smbus": lambda mocker, bus, chip: SMBus(bus),
    "real Blinka": lambda mocker, bus, chip: linux.blinka(mocker, bus),
    "real smbus2": lambda mocker, bus, chip: linux.real_smbus2(mocker, bus),
    "multiplexer": behind_a_multiplexer,
}


@pytest.mark.parametrize("kind", BUSES)
def test_the_guard_passes_the_adc_alone_on_each_kind_of_bus(mocker, clock, kind):
    bus = I2CBus(clock)
    chip = LT3966Model(bus)
    i2c = guarded(BUSES[kind](mocker, bus, chip))
    for register in (0x00, *(16 * n + offset for n in (1, 2, 3, 4) for offset in range(5))):
        with pytest.raises(Refused):
            LT3966(i2c).write_register(register, 0x20)
    for broadcast in (lambda: multi.sync(i2c), LT3966(i2c).alert_response):
        with pytest.raises(Refused):
            broadcast()
    assert LT3966(i2c).adc.input_voltage == 12
    frames = [each for each in bus.trace if not each.read and len(each.data) > 1]
    assert {each.data[0] for each in frames} == {ADCCFG}
    assert BROADCAST not in {each.address for each in bus.trace}


def test_no_frame_gets_past_the_guard_behind_one_for_the_adc(desk):
    good, bad = b"\x50\x00\x00", b"\x13\x80\x00"
    for transfer in ([good, bad], [good + bad]):
        with pytest.raises(Refused):
            guarded(SMBus(desk.bus)).i2c_rdwr(*(i2c_msg.write(0x5F, each) for each in transfer))
    assert desk.addressed() == set()


def test_a_lost_frame_does_not_keep_the_adc_from_being_handed_back(mocker):
    desk = Desk(Forgetful)
    desk.poke({ADCCFG: 0x13})

    def measure(led, snapshot, options):
        led.write_register(ADCCFG, 0x80)
        desk.chip.forgets = 2
        return snapshot

    mocker.patch("lt3966.host._chip.snapshot._measure", measure)
    assert (desk.run("status").code, desk.chip.peek(ADCCFG)) == (0, 0x13)


def relight(led):
    if led.address == 0x50:
        led.write_register(0x00, 0x0E)
    else:
        led.write_register(0x13, 0x80)


@pytest.mark.parametrize("period", [0.02, 0.05, 0.25])
@pytest.mark.parametrize("address", [0x5F, 0x50])
@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_off_says_that_a_program_keeps_relighting(period, address, bus):
    desk, led = lamp(address=address)
    other = desk.add(0x51)
    desk.poke({0x13: 0x80}, other)
    began = desk.clock.now
    with program(desk, lambda: relight(led), period=period):
        result = desk.run(f"off --json {bus}")
    assert (result.code, len(result.json["chips"])) == (1, 2)
    assert f"overruled, because a reset or another program lit CH1 at 0x{address:X}" in result.err
    assert other.channels[0].duty == 0
    assert desk.clock.now - began < 1.3


def test_off_fails_if_the_light_is_back_before_it_can_look():
    desk, led = lamp()
    with program(desk, lambda: relight(led), period=0.0001):
        result = desk.run("off --address 0x5F")
    assert result.code == 3
    assert "may still be on" in result.err
    assert "another program" in result.err


@pytest.mark.parametrize("moment", range(40, 240, 25))
def test_off_wins_against_a_program_that_relights_once(moment):
    desk, led = lamp()
    with program(desk, lambda: relight(led), transfers=moment) as seen:
        result = desk.run("off --address 0x5F")
    assert (seen.acted, result.code, result.err) == (True, 0, "")
    assert desk.chip.channels[0].duty == 0


@pytest.mark.parametrize("watchdog", [False, True])
def test_off_beside_a_service_loop_does_not_claim_a_darkness_that_ends_at_once(watchdog):
    desk, led = lamp(watchdog)
    with program(desk, led.service, period=0.01):
        result = desk.run("off --address 0x5F")
    assert ("overruled" in result.err) == (result.code == 1)
    assert result.code == 1 or (result.code, desk.chip.channels[0].duty) == (0, 0)


def test_off_watches_all_chips_at_once_and_keeps_their_watchdogs_fed(desk):
    chips = [desk.chip, *map(desk.add, (0x50, 0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D))]
    for chip in chips:
        desk.poke({0x13: 0x80, 0x00: 0x40}, chip)
    began = desk.clock.now
    assert desk.run("off").code == 0
    assert 0.3 < desk.clock.now - began < 1  # at 100 kHz
    assert [(chip.channels[0].duty, desk.resets(chip)) for chip in chips] == [(0, [])] * 9


def test_off_for_one_channel_leaves_the_others_to_the_program():
    desk, led = lamp()
    with program(desk, lambda: relight(led), period=0.05):
        result = desk.run("off 2")
    assert (result.code, result.err, desk.chip.channels[0].duty) == (0, "", 0.5)


@pytest.mark.parametrize(
    ("name", "value"),
    [("duty_cycle", 0), ("duty_cycle", 0x100), ("analog", 16), ("enabled", False)],
)
@pytest.mark.parametrize("step", [1, 2, 9])
def test_a_fade_stops_when_its_driver_adopts_a_dimming(desk, mocker, name, value, step):
    """The properties then agree with the chip, and no recovery is reported."""
    batches, adopted = [], []

    @contextmanager
    def batch_that_adopts(led):
        batches.append(led)
        with LT3966.batch(led):
            yield
        if len(batches) == step:
            setattr(led.channels[0], name, value)
            adopted.append(desk.settings())

    desk.poke({0x13: 0x80, 0x14: 0x75})
    mocker.patch.object(fade._Yielding, "batch", batch_that_adopts)
    result = desk.run("fade 1 on --seconds 0.3")
    assert (result.code, [desk.settings()]) == (1, adopted)
    assert "another program" in result.err


@pytest.mark.parametrize("watchdog", [False, True])
@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_off_beside_a_service_loop_stays_dark(watchdog, bus):
    desk, led = lamp(watchdog)

    def serve(seconds):
        with virtual_time(desk.clock):
            for _ in range(20 * seconds):
                led.service()
                desk.clock.sleep(0.05)

    serve(1)
    with program(desk, led.service, period=0.05):
        result = desk.run(f"off --address 0x5F {bus}")
    desk.chip.channels[0].history.clear()
    serve(4)
    assert (result.code, result.err, led.channels[0].duty_cycle) == (0, "", 0)
    assert not any(sample.duty for sample in desk.chip.channels[0].history)
    assert desk.chip.channels[0].duty == 0


@pytest.mark.parametrize("watchdog", [False, True])
def test_a_monitor_is_no_loss_to_a_program_that_never_uses_the_adc(watchdog):
    desk, led = lamp(watchdog)
    reports = []
    with program(desk, lambda: reports.append(led.service()), period=0.02):
        result = desk.run("monitor --address 0x5F --interval 0.1 --count 20 --json")
    assert (result.code, result.err, led.last_recovery) == (0, "", None)
    assert len(reports) > 50
    assert not any(reports)
