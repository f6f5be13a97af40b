"""RPi.GPIO, smbus and the real gpiozero."""

import subprocess
import sys
import time

import pytest

from sim.bench import Bench

GPIO = "import time\nimport RPi.GPIO as GPIO\nGPIO.setmode(GPIO.BCM)\n"


@pytest.fixture(params=[None, "raspberry-pi"])
def bench(request):
    return Bench(request.param)


def duties(bench, pin):
    return [signal.duty for signal in bench.wire(pin).history]


def test_gpio_outputs_and_pwm(bench, play):
    source = """
        from RPi import GPIO
        GPIO.setmode(GPIO.BOARD)
        GPIO.setup([11, 12], GPIO.OUT, initial=GPIO.HIGH)
        GPIO.output(11, not GPIO.input(11))
        pwm = GPIO.PWM(12, 100)
        pwm.start(25)
        pwm.ChangeFrequency(200)
        pwm.stop()
        GPIO.cleanup()
        """
    play(bench, source)
    assert duties(bench, 17) == [None, 1, 0, None]
    assert duties(bench, 18) == pytest.approx([None, 1, 0.25, 0.25, 0, None], abs=1e-4)
    assert [signal.frequency for signal in bench.wire(18).history[2:5]] == [100, 200, 0]
    assert not bench.misuse


def test_the_header_agrees_with_gpiozeros(simulated):
    from gpiozero import pi_info

    pins = pi_info("c03111").headers["J8"].pins.values()
    header = {pin.number: int(pin.name[4:]) for pin in pins if pin.name.startswith("GPIO")}
    assert simulated.RPi.GPIO._HEADER == {place: n for place, n in header.items() if n > 1}


def test_gpio_callbacks_have_their_own_thread_and_a_bounce_time(bench, play):
    source = """
GPIO.setup((5, 6), GPIO.IN, pull_up_down=GPIO.PUD_UP)
calls = []
def pressed(channel):
    time.sleep(5)
    calls.append(channel)
GPIO.add_event_detect(5, GPIO.FALLING, callback=pressed, bouncetime=200)
waits = [GPIO.wait_for_edge(6, GPIO.RISING, timeout=500), GPIO.wait_for_edge(6, GPIO.RISING)]
woke = time.monotonic()
detected = [GPIO.event_detected(5), GPIO.event_detected(5)]
time.sleep(60)
"""
    bench.press(5, at=1, bounce=0.005)
    bench.press(6, at=2)
    script = play(bench, GPIO + source)
    assert (script.calls, script.waits, script.detected) == ([5], [None, 6], [True, False])
    assert script.woke == pytest.approx(2.1, abs=0.001)


@pytest.mark.parametrize(
    ("source", "error", "words"),
    [
        ("GPIO.cleanup(); GPIO.setup(5, GPIO.OUT)", RuntimeError, "setmode"),
        ("GPIO.setmode(GPIO.BOARD)", ValueError, "different mode"),
        ("GPIO.setup(5, GPIO.IN); GPIO.output(5, 1)", RuntimeError, "as an OUTPUT"),
        ("GPIO.input(5)", RuntimeError, "setup"),
        ("GPIO.setup(5, GPIO.OUT, GPIO.PUD_UP)", ValueError, "only for inputs"),
        ("GPIO.setup(5, GPIO.OUT); GPIO.PWM(5, 100).start(255)", ValueError, "100.0"),
    ],
)
def test_gpio_refuses(play, source, error, words):
    with pytest.raises(error, match=words):
        play(Bench(), GPIO + source)


def test_smbus(bench, play):
    chip = bench.add_registers(0x23, {1: 0x34, 2: 0x12})
    source = """
        import smbus
        bus = smbus.SMBus(1)
        bus.write_byte_data(0x23, 5, 9)
        seen = bus.read_word_data(0x23, 1), len(bus.read_i2c_block_data(0x23, 0))
        """
    assert (play(bench, source).seen, chip[5]) == ((0x1234, 32), 9)


def test_gpiozero_blinks_dims_and_follows_its_inputs(bench, play):
    source = """
        from signal import pause
        from gpiozero import LED, PWMLED, Button, RotaryEncoder
        status, lamp, follower = LED(17), PWMLED(18), LED(27)
        button, knob = Button(5, bounce_time=0.02, hold_time=1), RotaryEncoder(20, 21, max_steps=8)
        status.blink(0.25, 0.25)
        follower.source = button
        button.when_pressed = lamp.toggle
        button.when_held = status.off
        knob.when_rotated = lambda: setattr(lamp, "value", knob.value)
        pause()
        """
    bench.press(5, at=1, bounce=0.005)
    bench.turn(20, 21, 2, at=2)
    bench.press(5, at=3.1, seconds=1.5)
    play(bench, source, seconds=6)
    assert duties(bench, 18) == pytest.approx([None, 0, 1, 0.125, 0.25, 0.75], abs=0.006)
    assert duties(bench, 17) == [None, 0] + [1, 0] * 9
    assert duties(bench, 27)[-4:] == [1, 0, 1, 0]
    assert not bench.misuse


def test_gpiozero_starts_afresh_and_releases_its_pins_at_exit(bench, firmware, write):
    write(
        "main.py", "import gpiozero\nwith gpiozero.LED(17): pass\nled = gpiozero.LED(17); led.on()"
    )
    first = firmware.run("main.py")
    firmware.run("main.py")
    first.led.close()
    assert (duties(bench, 17), bench.misuse) == ([None] + [0, None, 0, 1, None] * 2, [])


def test_gpiozero_in_a_test_of_ones_own(bench, simulated):
    from gpiozero import Button

    presses = []
    with Button(5) as button:
        button.when_pressed = lambda: presses.append(bench.clock.now)
        bench.press(5, at=1)
        time.sleep(2)
    assert presses == [1]


def test_the_command_exits_although_gpiozero_cleans_up_late(write):
    source = "import gpiozero\nrgb = gpiozero.RGBLED(9, 10, 11)\nrgb.pulse()\n1 / 0"
    command = [sys.executable, "-m", "sim", "run", write("main.py", source)]
    assert subprocess.run(command, capture_output=True, timeout=60).returncode == 1


def test_gpiozero_is_not_needed(write):
    program = (
        "import sys; sys.modules['gpiozero'] = None; from sim.host._command.main import main;"
        "sys.exit(main(['run', '--board', 'raspberry-pi', 'main.py']))"
    )
    write("main.py", GPIO)
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("rest", "expected"), [("return", [None, 0, 0.5, 0, 0.5, 0]), ("time.sleep(9)", [None, 0, 0.5])]
)
def test_a_pwm_runs_for_as_long_as_its_object_is_kept(bench, play, rest, expected):
    light = f"def light():\n    pwm = GPIO.PWM(18, 100)\n    pwm.start(50)\n    {rest}\n"
    play(bench, GPIO + light + "GPIO.setup(18, GPIO.OUT); light(); light()", seconds=1)
    assert duties(bench, 18) == pytest.approx(expected, abs=1e-4)
