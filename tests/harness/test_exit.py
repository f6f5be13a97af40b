"""The end of a script is the end of its process."""

import subprocess
import sys

import pytest

from sim.bench import Bench
from sim.host._running import exit_functions, whose_code

GPIO = "import RPi.GPIO as GPIO\nGPIO.setmode(GPIO.BCM)\nGPIO.setup(18, GPIO.OUT)\n"
HALF_ON = {
    "RPi.GPIO": GPIO + "pwm = GPIO.PWM(18, 100)\npwm.start(50)\n",
    "gpiozero": "import gpiozero\nled = gpiozero.PWMLED(18)\nled.value = 0.5\n",
    "Blinka": "import board, pwmio\npwm = pwmio.PWMOut(board.D18, duty_cycle=0x8000)\n",
}


@pytest.mark.parametrize("library", HALF_ON)
@pytest.mark.parametrize("ending", ["", "raise SystemExit(3)", "1 / 0", "raise KeyboardInterrupt"])
def test_a_pis_pwm_stops_however_the_script_ends(run, library, ending):
    err = run(HALF_ON[library] + ending, "--board", "raspberry-pi").err
    assert f"D18  {'low' if library == 'RPi.GPIO' else 'floating'}," in err


@pytest.mark.parametrize("library", HALF_ON)
def test_the_time_limit_is_no_exit(play, library):
    bench = Bench("raspberry-pi")
    play(bench, HALF_ON[library] + "import time\ntime.sleep(5)", seconds=1)
    assert bench.wire(18).duty == 0.5


@pytest.mark.parametrize(
    ("source", "duty"),
    [
        (HALF_ON["RPi.GPIO"], 0),
        (HALF_ON["gpiozero"] + "led.pulse()", None),
        (GPIO + "GPIO.output(18, 1)", 1),
        ("import machine\nmachine.PWM(18, freq=100, duty_u16=13107)", 0.2),
    ],
)
def test_without_a_board_each_library_ends_in_its_own_way(play, source, duty):
    bench = Bench()
    play(bench, source, seconds=1)
    assert bench.wire(18).duty == duty


@pytest.fixture
def install(write, folder, monkeypatch):
    """Put a module among the installed libraries."""
    site = folder / "site-packages"
    monkeypatch.setattr(whose_code, "_LIBRARIES", (*whose_code._LIBRARIES, str(site.resolve())))
    monkeypatch.setattr(exit_functions, "_from_imports", [])
    monkeypatch.syspath_prepend(site)
    yield lambda source: write("site-packages/lamplib.py", source)
    sys.modules.pop("lamplib", None)


SETS_A_PIN = "import atexit\n" + GPIO + "atexit.register(GPIO.output, 18, 1)\n"


def test_a_librarys_exit_function_runs_before_the_summary(install, run):
    install(SETS_A_PIN)
    result = run("import lamplib")
    assert (result.status, result.err.splitlines()[1]) == (0, "  D18  high, 2 changes")


def test_a_library_that_stays_imported_has_its_turn_at_every_exit(install, run):
    install("""
        from atexit import register
        register(print, "at import")
        def start():
            register(print, "at start")
        """)
    for _ in range(2):
        assert run("import lamplib\nlamplib.start()").out == "at start\nat import\n"


def test_the_time_limit_keeps_a_library_from_the_pins_too(install, run):
    install(SETS_A_PIN)
    result = run("import lamplib, time\ntime.sleep(5)", "--for", "1")
    assert (result.status, result.err.splitlines()[1]) == (0, "  D18  low, 1 change")


def test_every_exit_function_runs_and_only_the_users_own_fails_the_run(install, run):
    install(SETS_A_PIN + "atexit.register(int, 'from the library')")
    result = run("import lamplib")
    assert result.status == 0
    assert "from the library" in result.err
    result = run("import atexit, lamplib\natexit.register(int, 'mine')")
    assert result.status == 1
    assert "contextlib" not in result.err
    assert "D18  high" in result.err


def test_the_package_of_a_module_has_exit_functions_too(write):
    write("lamp/__init__.py", SETS_A_PIN)
    write("lamp/__main__.py", "")
    command = [sys.executable, "-m", "sim", "run", "-m", "lamp"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.stderr.splitlines()[1] == "  D18  high, 2 changes"
    assert "Traceback" not in result.stderr


@pytest.fixture
def high_after_the_test(bench):
    yield
    assert bench.wire(18).level == 1


def test_a_loaded_files_exit_functions_end_with_the_test(
    high_after_the_test, bench, firmware, write
):
    firmware.load(write("lamp.py", SETS_A_PIN))
    assert bench.wire(18).level == 0


def test_pythons_own_exit_functions_are_left_for_the_real_exit(write):
    source = "import logging, tempfile\nfolder = tempfile.TemporaryDirectory()"
    check = (
        "import weakref; from sim.host._command.main import main; main(['run', 'main.py']);"
        "assert not weakref.finalize._shutdown"
    )
    write("main.py", source)
    assert subprocess.run([sys.executable, "-c", check], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("rest", "options", "state"),
    [
        ("", [], "floating, was high"),
        ("lamp.itself = lamp", [], "floating, was high"),
        ("import time; time.sleep(5)", ["--for", "1"], "high"),
    ],
)
def test_a_finalizer_runs_while_there_is_a_pi(write, rest, options, state):
    lamp = "class Lamp:\n def __del__(self): GPIO.cleanup(PIN)\nlamp = Lamp()\nPIN = 18\n"
    script = write("main.py", GPIO + "GPIO.output(18, 1)\n" + lamp + rest)
    command = [sys.executable, "-m", "sim", "run", *options, script]
    err = subprocess.run(command, capture_output=True, text=True, timeout=60).stderr
    assert len(err.splitlines()) == 2
    assert f"D18  {state}" in err


def test_a_microcontroller_calls_no_finalizer(run):
    source = """
        import machine
        class Lamp:
            pin = machine.Pin(2, machine.Pin.OUT, value=1)
            def __del__(self):
                try: self.pin.off()
                except RuntimeError: pass
        lamp = Lamp()
        """
    assert "D2  high" in run(source).err


def test_circuitpython_is_said_to_release_its_pins(run):
    source = "import board, pwmio\npwm = pwmio.PWMOut(board.GP2, duty_cycle=0x8000)\n"
    assert "releases the pins" in run(source, "--board", "pico-circuitpython").err
    assert "releases" not in run(source + "pwm.deinit()", "--board", "pico-circuitpython").err
