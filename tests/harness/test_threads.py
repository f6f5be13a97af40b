import sys
import threading
import time
from types import ModuleType

import pytest

from sim.bench import Bench

BLINKER = """
import _thread, threading, time
from machine import Pin
led = Pin("LED", Pin.OUT)
def blink():
    try:
        while True:
            led.toggle()
            time.sleep(0.1)
    finally:
        led.init(Pin.IN)
"""


def toggles(bench):
    return len(bench.wire("LED").history) - 2  # floating, then low


@pytest.mark.parametrize(
    "start", ["_thread.start_new_thread(blink, ())", "threading.Thread(target=blink).start()"]
)
@pytest.mark.parametrize("rest", ["", "time.sleep(100)", "while True: time.sleep(0.03)"])
def test_a_blinker_follows_the_clock_and_ends_with_the_run(bench, firmware, write, start, rest):
    before = set(threading.enumerate())
    firmware.run(write("main.py", f"{BLINKER}{start}\n{rest}"), seconds=4)
    assert bench.clock.now == 4
    time.sleep(1)
    assert toggles(bench) == 40
    assert not [thread for thread in set(threading.enumerate()) - before if thread.is_alive()]


def test_a_daemon_ends_with_its_script(bench, firmware, write):
    start = "threading.Thread(target=blink, daemon=True).start(); time.sleep(0.95)"
    firmware.run(write("main.py", BLINKER + start))
    time.sleep(1)
    assert toggles(bench) == 10


def test_a_thread_outlasts_load_and_runs_while_the_test_sleeps(bench, firmware, write):
    firmware.load(write("lamp.py", BLINKER + "threading.Thread(target=blink).start()"))
    time.sleep(0.95)
    assert toggles(bench) == 10


@pytest.mark.parametrize(
    ("wait", "wake"),
    [
        ("event.wait()", "event.set()"),
        ("event.wait(2)", "pass"),
        ("lock.acquire()", "lock.release()"),
        ("lock.acquire(timeout=2)", "pass"),
        ("items.get()", "items.put(1)"),
        ("try: items.get(timeout=2)\nexcept queue.Empty: pass", "pass"),
        ("with ready: ready.wait()", "with ready: ready.notify()"),
        ("slots.acquire()", "slots.release()"),
        ("worker.join()", "pass"),
        ("while worker.is_alive(): pass", "pass"),
        ("with futures.ThreadPoolExecutor() as pool: pool.submit(time.sleep, 2).result()", "pass"),
        ("asyncio.run(asyncio.to_thread(time.sleep, 2))", "pass"),
    ],
)
def test_waiting_takes_the_benchs_time(firmware, write, wait, wake):
    source = (
        "import asyncio, queue, threading, time\nfrom concurrent import futures\n"
        "event, lock, items = threading.Event(), threading.Lock(), queue.Queue()\n"
        "ready, slots = threading.Condition(), threading.Semaphore(0)\n"
        f"lock.acquire()\ndef wake():\n    {wake}\n"
        f"worker = threading.Timer(2, wake)\nworker.start()\n{wait}\nwoke = time.monotonic()"
    )
    assert firmware.run(write("main.py", source), seconds=9).woke == pytest.approx(2, abs=0.002)


SHARING = """
import threading, time, driver
turns = []
def work(name):
    for _ in range(2):
        with {}:
            turns.append((name, round(time.monotonic(), 2)))
            time.sleep(0.01)
thread = threading.Thread(target=work, args="b")
thread.start()
work("a")
thread.join()
"""


@pytest.mark.parametrize("kind", [threading.Lock, threading.RLock])
def test_threads_sleep_under_a_lock_from_before_the_simulation(play, monkeypatch, kind):
    driver = ModuleType("driver")
    real = driver.lock = kind()
    driver.hidden = [kind()]
    monkeypatch.setitem(sys.modules, "driver", driver)
    turns = play(Bench(), SHARING.format("driver.lock")).turns
    assert turns == [("a", 0), ("b", 0.01), ("a", 0.02), ("b", 0.03)]
    assert driver.lock is real
    turns = play(Bench(), SHARING.format("driver.hidden[0]")).turns
    assert sorted(name for name, _ in turns) == ["a", "a", "b", "b"]


def test_a_thread_that_only_uses_the_bus_lets_the_others_run(bench, firmware, write):
    loop = "from machine import I2C\ni2c = I2C(0, freq=10_000)\nwhile True: i2c.writeto(0x5F, b'')"
    firmware.run(write("main.py", f"{BLINKER}_thread.start_new_thread(blink, ())\n{loop}"), 0.95)
    assert toggles(bench) == 10


@pytest.mark.parametrize(
    "loop", ["while True: pass", "while True:\n        try: time.sleep(1)\n        except: pass"]
)
def test_the_limit_ends_a_stubborn_thread(bench, firmware, write, loop):
    source = (
        f"import threading, time\ndef work():\n    {loop}\n"
        "thread = threading.Thread(target=work)\nthread.start()\ntime.sleep(9)"
    )
    thread = firmware.run(write("main.py", source), seconds=0.01).thread
    thread.join(10)
    assert bench.clock.now == 0.01
    assert thread.ident not in sys._current_frames()
    assert sys.exc_info() == (None, None, None)


def test_an_error_in_a_thread_is_printed_and_fails_the_run(run):
    result = run("import _thread, time\n_thread.start_new_thread(lambda: 1 / 0, ())\ntime.sleep(1)")
    assert (result.status, result.err.count("ZeroDivisionError")) == (1, 1)


def test_a_signal_handler_stops_a_service_at_the_time_of_the_signal(bench, firmware, write):
    import signal

    source = """
        import signal, threading, time
        stop = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: stop.set())
        def serve():
            while not stop.wait(0.05):
                pass
        thread = threading.Thread(target=serve)
        thread.start()
        thread.join()
        ended = time.monotonic()
        """
    bench.at(3, lambda: signal.raise_signal(signal.SIGTERM))
    assert firmware.run(write("main.py", source)).ended == pytest.approx(3, abs=0.001)


def test_threads_share_the_driver(bench, firmware, write):
    source = """
        import threading, time
        from smbus2 import SMBus
        from lt3966 import LT3966
        led = LT3966(SMBus(1))
        led.watchdog = True
        def serve():
            while True:
                led.service()
                time.sleep(0.02)
        threading.Thread(target=serve, daemon=True).start()
        for step in range(1, 21):
            led.channels[0].duty_cycle = step * 0x400
            volts = led.adc.input_voltage
            time.sleep(0.013)
        """
    assert firmware.run(write("main.py", source)).volts == pytest.approx(12, abs=0.3)
    assert bench.lt3966.channels[0].duty == 20 / 64
    assert (list(bench.lt3966.events), bench.misuse) == ([], [])
