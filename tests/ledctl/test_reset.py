"""What `reset()` says must be true."""

import pytest

from ledctl.fade import Fader
from ledctl.ht7945 import HT7945
from ledctl.isl97672b import ISL97672B
from ledctl.pt4112 import PT4112
from ledctl.pt16972 import CHIP_FAULT, PT16972
from lt3966 import LT3966
from sim.backlight import ISL97672BModel
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.ledctl.board import CHIPS


@pytest.mark.parametrize("helper", [PT16972, PT4112, ISL97672B])
def test_in_the_dark_the_outcome_is_unknown_however_often_it_is_asked(board, helper):
    light, chip = board.lit(helper, more=("power",))
    chip.strings[0].open()
    board.settle()
    light.duty_cycle = 0
    assert [str(light.reset()) for _ in range(3)] == ["unknown"] * 3


@pytest.mark.parametrize(("soft_start", "stated"), [(0.15, None), (0.15, 0.15), (2, 2)])
def test_a_slow_soft_start_does_not_hide_an_open_string(board, soft_start, stated):
    model = {"start_up_time": soft_start}
    light, chip = board.lit(PT16972, more=("power",), model=model, start_up_time=stated)
    board.clock.sleep(soft_start)
    chip.strings[0].open()
    assert str(light.reset()) == "the fault is still there"
    chip.strings[0].repair()
    assert str(light.reset()) == "cleared"


def test_the_fault_pins_are_ignored_for_the_stated_start_up_time(board):
    light, chip = board.wire(PT16972, start_up_time=0.2)
    chip.over_voltage = True
    board.clock.sleep(0.199)
    assert light.faults == ()
    board.clock.sleep(0.002)
    assert light.faults == (CHIP_FAULT,)


def test_an_over_voltage_that_survives_the_enable_pulse_gets_a_power_cycle(board):
    light, chip = board.lit(PT16972, more=("power",))
    chip.over_voltage = True
    chip.power.watch(lambda: setattr(chip, "over_voltage", False))
    assert light.faults == (CHIP_FAULT,)
    assert str(light.reset()) == "cleared"
    assert [sample.duty for sample in chip.power.history[1:]] == [1, 0, 1]


def test_without_a_power_pin_that_over_voltage_asks_for_one(board):
    light, chip = board.lit(PT16972)
    chip.over_voltage = True
    assert str(light.reset()) == "needs a power cycle"


def test_no_input_is_driven_high_into_a_chip_without_power(board):
    light, chip = board.lit(HT7945, more=("power",))
    seen = []
    wires = (chip.power, chip.pwm, chip.enable)
    board.clock.call_later(0.3, lambda: seen.extend(wire.duty for wire in wires))
    light.reset()
    assert seen == [0, 0, 0]


@pytest.mark.parametrize("helper", CHIPS)
@pytest.mark.parametrize("delay", [0.001, 0.03, 0.06])
def test_a_reset_does_not_undo_an_off_from_an_interrupt(board, helper, delay):
    light, chip = board.lit(helper, more=("power",))
    board.clock.call_later(delay, light.deinit)
    outcome = light.reset()
    assert (outcome.cleared is True, light.enabled, chip.pwm.duty) == (False, False, 0)
    assert chip.enable.level == int(helper is PT16972)


def test_an_interrupted_reset_leaves_the_chip_powered_and_as_it_was(board):
    def interrupt():
        raise KeyboardInterrupt

    light, chip = board.lit(HT7945, more=("power",))
    board.clock.call_later(0.3, interrupt)
    with pytest.raises(KeyboardInterrupt):
        light.reset()
    board.settle()
    assert chip.light.duty == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize("pins", [("enable",), ("power",)])
def test_resetting_a_second_chip_on_the_same_pwm_leaves_the_first_lit(board, pins):
    first, chip = board.wire(ISL97672B)
    other = ISL97672BModel(board.clock, pwm=chip.pwm)
    other.enable.pull("strap", 1)
    second = ISL97672B(board.last_pwm, **{name: board.pin(getattr(other, name)) for name in pins})
    first.duty_cycle = 0x8000
    second.reset()
    assert chip.light.duty == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize("helper", CHIPS)
def test_idle_keeps_an_lt3966s_watchdog_fed_and_shortens_no_wait(board, helper):
    def seconds_for(**options):
        light, chip = board.lit(helper, more=("power",))
        chip.strings[0].open()
        led.watchdog = "idle" in options
        began = board.clock.now
        light.reset(**options)
        return board.clock.now - began

    other = LT3966Model(I2CBus(board.clock), watchdog_timeout=0.075)
    led = LT3966(MachineI2C(other.bus))
    assert seconds_for() - 0.004 <= seconds_for(idle=led.service) < 1.5
    assert not other.events
    assert not led.service()


def test_a_fade_that_goes_on_in_idle_feeds_no_chip_that_has_no_power(board):
    def idle():
        fader.update()
        seen.append((chip.power.duty, chip.pwm.duty))

    light, chip = board.lit(HT7945, more=("power",))
    fader, seen = Fader(light), []
    fader.start(1, 0.4)
    light.reset(idle=idle)
    assert {duty for power, duty in seen if not power} == {0}
    assert chip.pwm.duty == 1


def test_an_idle_that_is_no_function_is_refused_before_the_reset_begins(board):
    light, chip = board.lit(PT4112)
    with pytest.raises(TypeError, match="idle must be a function"):
        light.reset(idle=False)
    assert [signal.duty for signal in chip.enable.history] == [None, 1]
