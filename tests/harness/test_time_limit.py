import gc
import signal
import sys
import textwrap
import time

import pytest

LIT = """
import asyncio, signal, time
import board, digitalio, machine, pwmio
from lt3966 import LT3966
i2c = board.I2C()
led = LT3966(i2c)
led.channels[0].duty_cycle = 0x8000
pwm = pwmio.PWMOut(board.D5, duty_cycle=0xFFFF)
pin = digitalio.DigitalInOut(board.D30)
def dark():
    try:
        pwm.duty_cycle = 0
    finally:
        led.channels[0].duty_cycle = 0
"""

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no CPU timer")

ENDLESS = {
    "polls the clock": "while True: time.monotonic()",
    "polls a pin": "while not pin.value: pass",
    "polls the bus": "while True: led.service()",
    "writes a pin": "while True: pwm.duty_cycle = 0xFFFF",
    "waits for the lock": "i2c.try_lock()\nwhile not i2c.try_lock(): pass",
    "sleeps for no time": "while True: time.sleep(0)",
    "idles": "while True: machine.idle()",
    "pauses": "signal.pause()",
    "spins": "while True: pass",
    "catches Exception": """
        while True:
            try: time.sleep(0.1)
            except Exception: dark()
        """,
    "catches everything": """
        while True:
            try:
                time.sleep(0.1)
            except:
                pass
        """,
    "catches everything at three depths": """
        def step():
            try:
                time.sleep(0.1)
            except BaseException:
                pass
        while True:
            try:
                while True:
                    try:
                        step()
                    except:
                        continue
            except:
                pass
        """,
    "cleans up": """
        try:
            with pwm, led: time.sleep(100)
        finally:
            dark()
        """,
    "cleans up in tasks": """
        async def task(seconds):
            try:
                while True: await asyncio.sleep(seconds)
            finally:
                dark()
        async def main():
            await asyncio.gather(task(0), task(0.1), task(7))
        asyncio.run(main())
        """,
    "catches everything in a task": """
        async def step():
            try: await asyncio.sleep(0.1)
            except: pass
        async def main():
            while True:
                try:
                    await step()
                    led.service()
                except:
                    pass
        asyncio.run(main())
        """,
    "exits with an error": """
        try: time.sleep(100)
        except BaseException: raise SystemExit(1)
        """,
    "cleans up at exit": "import atexit\natexit.register(dark)\ntime.sleep(100)",
    "runs a loop for ever": """
        async def task():
            try: await asyncio.Event().wait()
            finally: dark()
        asyncio.create_task(task())
        asyncio.get_event_loop().run_forever()
        """,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ENDLESS)
def test_the_limit_ends_firmware_that(kind, bench, firmware, write, caplog):
    if sys.platform == "win32" and kind in ("spins", "pauses"):
        pytest.skip("Windows lacks the signals")
    tracer = sys.gettrace()
    firmware.run(write("main.py", LIT + textwrap.dedent(ENDLESS[kind])), seconds=1)
    assert bench.clock.now == pytest.approx(1, abs=0.001)
    gc.collect()
    time.sleep(0.05)
    assert (bench.lt3966.channels[0].duty, bench.pt16972.light.duty) == (0.5, 1)
    assert bench.misuse == []
    assert not caplog.records
    assert sys.gettrace() is tracer


@needs_signals
def test_a_spinning_loop_gets_its_interrupt(bench, firmware, write):
    source = """
        import machine, time
        pressed = []
        machine.Pin(30).irq(pressed.append)
        while not pressed:
            pass
        woke = time.ticks_ms()
        """
    bench.at(0.05, lambda: bench.wire(30).drive("button", 1))
    assert firmware.run(write("main.py", source), seconds=1).woke == 50


def test_a_second_run_is_a_restart(bench, firmware, write):
    write("wiring.py", "import board, pwmio\npwm = pwmio.PWMOut(board.D30)")
    source = """
        import sys, board, machine, wiring
        wiring.pwm.duty_cycle = int(sys.argv[1])
        assert board.I2C().try_lock()
        ticks = []
        machine.Timer(period=100, callback=ticks.append)
        """
    first = firmware.run(write("main.py", source), args=["0"])
    firmware.run("main.py", args=["65535"])
    time.sleep(1)
    assert bench.wire(30).duty == 1
    assert first.ticks == []


def test_files_are_closed_at_the_limit(firmware, write, folder):
    source = """
        import time
        with open("log.txt", "w") as log:
            while True:
                log.write("x")
                time.sleep(0.3)
        """
    firmware.run(write("main.py", source), seconds=1)
    assert (folder / "log.txt").read_text() == "xxxx"


def test_exit_functions_and_signal_handlers_end_with_the_script(bench, firmware, write):
    handler = signal.getsignal(signal.SIGTERM)
    ending = "import atexit\natexit.register(dark)\nsignal.signal(signal.SIGTERM, print)"
    firmware.run(write("main.py", LIT + ending))
    assert bench.lt3966.channels[0].duty == bench.pt16972.light.duty == 0
    assert signal.getsignal(signal.SIGTERM) is handler


COMPLAINS = {
    "in a loop": "while True:\n try: led.service()\n except: print('bus error')",
    "and ends": "try: time.sleep(9)\nexcept BaseException: print('bus error')",
    "and fails": "try: time.sleep(9)\nexcept: print('bus error'); raise SystemExit(1)",
    "and cleans up": "try: time.sleep(9)\nexcept: print('bus error'); dark()",
    "on stderr": "import sys\ntry: time.sleep(9)\nexcept: sys.stderr.write('bus error')",
    "in a task": """
        async def main():
            try: await asyncio.sleep(9)
            except: print("bus error")
        asyncio.run(main())
        """,
    "in a thread": """
        import threading
        def work():
            try: time.sleep(9)
            except: print("bus error")
        threading.Thread(target=work).start()
        """,
}


@pytest.mark.parametrize("kind", COMPLAINS)
def test_the_limit_owns_up_to_what_a_bare_except_prints(kind, run):
    result = run(LIT + textwrap.dedent(COMPLAINS[kind]), "--for", "0.1")
    assert "bus error" in result.out + result.err
    assert (result.status, result.err.count("the time limit interrupted the program")) == (0, 1)
    assert "write" not in vars(sys.stdout)


def test_so_does_a_reset(run):
    source = "time.sleep(0.6)\ntry: machine.reset()\nexcept: print('bus error')"
    err = run(LIT + source, "--for", "1").err
    assert "a reset interrupted" in err
    assert "time limit" not in err


def test_a_program_that_prints_nothing_at_the_limit_gets_no_note(run):
    source = "print('up')\ntry: time.sleep(9)\nexcept Exception: print('bus error')"
    assert "interrupted" not in run(LIT + source, "--for", "1").err
