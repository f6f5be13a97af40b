import pytest

from sim.clock import Clock
from sim.pins import PWM, DigitalInOut, Direction, DriveMode, Pin, Pull, PWMOut
from sim.wire import Wire

CHIP = object()


@pytest.fixture
def wire():
    return Wire(Clock(), "D5")


def duties(wire):
    return [signal.duty for signal in wire.history]


def test_a_new_digital_pin_is_an_input_with_no_pull(wire):
    pin = DigitalInOut(wire)
    assert (pin.direction, pin.pull, wire.level) == (Direction.INPUT, None, None)


def test_the_wire_records_when_each_level_was_set(wire):
    pin = DigitalInOut(wire)
    pin.switch_to_output(value=True)
    wire.clock.sleep(0.25)
    pin.value = False
    assert wire.history[1:] == [(0, 1, 0), (0.25, 0, 0)]


def test_setting_the_direction_to_output_drives_low(wire):
    DigitalInOut(wire).direction = Direction.OUTPUT
    assert wire.level == 0


def test_moving_between_a_pull_and_a_drive_never_floats(wire):
    pin = DigitalInOut(wire)
    pin.pull = Pull.UP
    pin.switch_to_output(value=True)
    pin.switch_to_input(pull=Pull.UP)
    assert duties(wire) == [None, 1]


def test_a_pull_up_yields_to_an_open_drain_output(wire):
    pin = DigitalInOut(wire)
    pin.switch_to_input(pull=Pull.UP)
    assert pin.value is True
    wire.drive(CHIP, 0)
    assert pin.value is False


def test_an_open_drain_pin_only_pulls_low(wire):
    pin = DigitalInOut(wire)
    pin.switch_to_output(value=False, drive_mode=DriveMode.OPEN_DRAIN)
    pin.value = True
    pin.drive_mode = DriveMode.PUSH_PULL
    assert duties(wire) == [None, 0, None, 1]


@pytest.mark.filterwarnings("ignore")
def test_blinkas_pull_objects_are_accepted(wire):
    digitalio = pytest.importorskip("digitalio")
    pin = DigitalInOut(wire)
    pin.switch_to_input(pull=digitalio.Pull.UP)
    pin.switch_to_input(pull=digitalio.Pull.DOWN)
    assert duties(wire) == [None, 1, 0]
    assert pin.pull is digitalio.Pull.DOWN


@pytest.mark.parametrize("pull", [1, True, "UP", Direction.INPUT])
def test_anything_else_is_not_a_pull(wire, pull):
    with pytest.raises(TypeError, match="DOWN or UP"):
        DigitalInOut(wire).switch_to_input(pull=pull)


def test_attributes_of_the_other_direction_are_refused(wire):
    pin = DigitalInOut(wire)
    with pytest.raises(AttributeError, match="direction is input"):
        pin.value = True
    with pytest.raises(AttributeError, match="direction is input"):
        pin.drive_mode = DriveMode.OPEN_DRAIN
    pin.switch_to_output()
    with pytest.raises(AttributeError, match="direction is output"):
        pin.pull = Pull.UP


def test_a_digital_pin_floats_and_is_unusable_after_with(wire):
    with DigitalInOut(wire) as pin:
        pin.switch_to_output(value=True)
    assert wire.level is None
    pin.deinit()
    with pytest.raises(ValueError, match="deinitialized"):
        pin.switch_to_output()


def test_a_pwmout_floats_and_is_unusable_after_with(wire):
    with PWMOut(wire, duty_cycle=100) as pwm:
        pass
    assert wire.level is None
    with pytest.raises(ValueError, match="deinitialized"):
        pwm.duty_cycle = 0


@pytest.mark.parametrize("kind", [DigitalInOut, PWMOut, Pin, PWM])
def test_a_pin_needs_a_wire(kind):
    with pytest.raises(TypeError, match="Wire"):
        kind(5)


@pytest.mark.parametrize("value", [0, 1, 0x8000, 65534, 65535])
def test_an_ideal_pwm_keeps_all_sixteen_bits(wire, value):
    pwm = PWMOut(wire, duty_cycle=value, frequency=20_000)
    assert (pwm.duty_cycle, pwm.frequency, wire.duty) == (value, 20_000, value / 65535)


@pytest.mark.parametrize(
    ("value", "error"), [(0.5, TypeError), (-1, ValueError), (65536, ValueError)]
)
def test_a_bad_duty_is_refused_on_both_platforms(wire, value, error):
    with pytest.raises(error, match="duty_cycle"):
        PWMOut(wire).duty_cycle = value
    with pytest.raises(error, match="duty_u16"):
        PWM(Pin(wire)).duty_u16(value)
    assert wire.duty == 0


def test_frequency_is_writable_only_when_variable(wire):
    with PWMOut(wire) as fixed, pytest.raises(AttributeError, match="variable_frequency"):
        fixed.frequency = 200
    PWMOut(wire, duty_cycle=13107, variable_frequency=True).frequency = 200
    assert (wire.duty, wire.frequency) == (0.2, 200)


@pytest.mark.parametrize("frequency", [0, -5, 600_000])
def test_an_impossible_frequency_is_refused(wire, frequency):
    with pytest.raises(ValueError, match="frequency"):
        PWMOut(wire, frequency=frequency, timer_hz=1_000_000)


def test_a_timer_rounds_the_frequency(wire):
    assert PWMOut(wire, duty_cycle=0x8000, frequency=200, timer_hz=32_768).frequency == 199
    assert wire.frequency == pytest.approx(32_768 / 164)


def test_a_timer_loses_a_pulse_shorter_than_one_tick(wire):
    pwm = PWM(Pin(wire), freq=10_000, duty_u16=655, timer_hz=1_000_000)
    assert (wire.duty, pwm.duty_u16()) == (0, 0)
    pwm.duty_u16(1000)
    assert (wire.duty, pwm.duty_u16(), pwm.duty_ns()) == (0.01, 656, 1000)
    pwm.duty_u16(65535)
    assert wire.duty == 1


def test_a_fast_timer_is_prescaled_to_sixteen_bits(wire):
    PWMOut(wire, duty_cycle=2, frequency=200, timer_hz=125_000_000)
    assert wire.duty == 1 / 62_500


def test_a_machine_pin_starts_at_its_value_without_a_glitch(wire):
    pin = Pin(wire, Pin.OUT, value=1)
    pin.off()
    pin.on()
    pin(0)
    pin.toggle()
    assert duties(wire) == [None, 1, 0, 1, 0, 1]
    assert pin() == pin.value() == 1


def test_a_machine_input_keeps_a_value_until_it_becomes_an_output(wire):
    pin = Pin(wire, Pin.IN)
    pin.value(1)
    assert wire.level is None
    pin.init(Pin.OUT)
    assert wire.level == 1


def test_a_machine_pull_stays_until_it_is_changed(wire):
    pin = Pin(wire, Pin.IN, Pin.PULL_DOWN)
    pin.init(Pin.OPEN_DRAIN, value=1)
    pin.init(pull=Pin.PULL_UP)
    pin.init(pull=None)
    assert duties(wire) == [None, 0, 1, None]


def test_two_machine_pins_on_a_wire_are_the_same_pin(wire):
    Pin(wire, Pin.OUT, value=0)
    Pin(wire).on()
    assert wire.level == 1


@pytest.mark.parametrize("arguments", [{"mode": 9}, {"pull": Pull.UP}])
def test_a_bad_machine_mode_or_pull_is_refused(wire, arguments):
    with pytest.raises(ValueError, match="invalid pin"):
        Pin(wire, **arguments)


@pytest.mark.parametrize(
    ("trigger", "levels"),
    [(Pin.IRQ_FALLING, [0]), (Pin.IRQ_RISING, [1]), (Pin.IRQ_FALLING | Pin.IRQ_RISING, [0, 1])],
)
def test_an_interrupt_fires_on_its_edges_until_it_is_removed(wire, trigger, levels):
    seen = []
    pin = Pin(wire, Pin.IN, Pin.PULL_UP)
    pin.irq(lambda source: seen.append(source.value()), trigger)
    wire.drive(CHIP, 0)
    wire.drive(CHIP, None)
    pin.irq(None)
    wire.drive(CHIP, 0)
    assert seen == levels


def test_a_machine_pwm_takes_over_from_an_output(wire):
    pin = Pin(wire, Pin.OUT, value=0)
    PWM(pin, freq=200, duty_u16=13107)
    pin.off()
    assert (wire.duty, wire.frequency) == (0.2, 200)
    pin.init(Pin.OUT)
    assert wire.duty == 0


def test_a_new_frequency_keeps_whichever_of_duty_and_width_was_set(wire):
    pwm = PWM(Pin(wire), freq=200, duty_ns=1_000_000)
    pwm.freq(400)
    assert (wire.duty, pwm.duty_ns()) == (0.4, 1_000_000)
    pwm.duty_u16(13107)
    pwm.freq(1000)
    assert (wire.duty, pwm.freq()) == (0.2, 1000)


def test_a_machine_pwm_floats_from_deinit_until_init(wire):
    pwm = PWM(Pin(wire), freq=200, duty_u16=65535)
    pwm.deinit()
    pwm.duty_u16(13107)
    assert wire.level is None
    pwm.init(freq=500)
    assert (wire.duty, wire.frequency) == (0.2, 500)
