"""`sim.firmware` on the real MicroPython."""

import os
import subprocess
from pathlib import Path

import pytest

from sim.firmware import install

ROOT = Path(__file__).parents[2]

LAUNCHER = """
from sim.bench import Bench
from sim.firmware import TimeUp, install

bench = Bench.default()
bench.at(1.5, bench.lt3966.channels[1].string.open)
install(bench, seconds=2, ticks_ms=2**30 - 1000)
try:
    import script
except TimeUp:
    print("stopped", round(bench.clock.now, 2))
bench.clock.sleep(0.01)
print(bench.lt3966.channels[0].duty, len(bench.lt3966.events), bench.misuse)
"""

LIT = """
import asyncio, time, utime
from machine import I2C, Pin
from lt3966 import LT3966, OPEN

led = LT3966(I2C(0, scl=Pin(1), sda=Pin(0)))
led.channels[0].duty_cycle = led.channels[1].duty_cycle = 0x8000
led.channels[1].alert_mask = OPEN
alert = Pin(4, Pin.IN, Pin.PULL_UP)
"""

SERVICE = """
alert.irq(lambda _: print(utime.ticks_ms(), led.channels[1].faults), Pin.IRQ_FALLING)
led.watchdog = True
try:
    while True:
        try:
            led.service()
            time.sleep_ms(50)
        except Exception:
            pass
finally:
    led.channels[0].duty_cycle = 0
"""

POLL = """
while alert.value():
    pass
print(time.ticks_ms(), led.channels[1].faults)
while True:
    time.ticks_us()
"""

TASKS = """
flag = asyncio.ThreadSafeFlag()
alert.irq(lambda _: flag.set(), Pin.IRQ_FALLING)

async def main():
    try:
        await asyncio.wait_for(flag.wait(), 1)
    except asyncio.TimeoutError:
        await asyncio.sleep_ms(100)
        assert 100 <= time.ticks_ms() < 120
    await flag.wait()
    print(time.ticks_ms(), led.channels[1].faults)
    await asyncio.sleep(1000)

asyncio.run(main())
"""


@pytest.fixture
def micropython(tool, folder):
    def run(source):
        return subprocess.run(
            [tool("micropython"), "-X", "heapsize=8M", "-c", source],
            env={**os.environ, "MICROPYPATH": f"{folder}:{ROOT}:.frozen"},
            capture_output=True,
            text=True,
            timeout=60,
        )

    return run


@pytest.mark.parametrize("loop", [SERVICE, POLL, TASKS], ids=["service", "poll", "tasks"])
def test_endless_firmware_meets_a_fault_after_the_ticks_wrap(micropython, write, loop):
    write("script.py", LIT + loop)
    result = micropython(LAUNCHER)
    assert result.stdout.splitlines() == ["500 OPEN", "stopped 2.0", "0.5 1 []"], result.stderr


def test_an_uncaught_limit_ends_the_script_quietly(micropython):
    result = micropython(
        "from sim import bench, firmware\n"
        "firmware.install(bench.Bench(), seconds=3600)\n"
        "import time\n"
        "while True: print(time.time(), time.gmtime()[4]); time.sleep(1500)"
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, "0 0\n1500 25\n3000 50\n", "")


def test_on_cpython_install_points_to_simulate(bench):
    with pytest.raises(RuntimeError, match="simulate"):
        install(bench)


WHOLE_LAMP = """
import _thread, machine, time
from machine import ADC, Pin

def blink(led):
    while True:
        with lock:
            led.toggle()
            time.sleep_ms(100)

lock = _thread.allocate_lock()
print(machine.reset_cause(), time.localtime(), ADC(26).read_u16() >> 12)
if machine.reset_cause() == machine.PWRON_RESET:
    machine.WDT(timeout=1000)
    time.sleep(5)
_thread.start_new_thread(blink, (Pin("LED", Pin.OUT),))
with lock:
    time.sleep_ms(10)
"""


def test_run_restarts_after_a_reset_and_has_threads_dates_and_a_board(micropython, write):
    write("main.py", WHOLE_LAMP)
    result = micropython(
        "from sim import bench, firmware\n"
        "desk = bench.Bench('pico')\n"
        "desk.set_date('2025-06-21 23:59:59'); desk.set_voltage(26, 1.7)\n"
        "firmware.run(desk, seconds=5.05)\n"
        "print(len(desk.wire(25).history) - 2, desk.misuse)"
    )
    assert result.stdout.splitlines() == [
        "1 (2025, 6, 21, 23, 59, 59, 5, 172) 8",
        "3 (2021, 1, 1, 0, 0, 0, 4, 1) 8",
        "40 []",
    ], result.stderr


@pytest.mark.parametrize(
    "launch", ["run(bench.Bench(), seconds=2)", "install(bench.Bench(), seconds=2); import main"]
)
def test_an_error_in_a_kept_task_fails_the_run(micropython, write, launch):
    source = """
        import asyncio
        async def broken(): raise KeyError("knob")
        async def main():
            task = asyncio.create_task(broken())
            await asyncio.sleep(100)
        asyncio.run(main())
        """
    write("main.py", source)
    result = micropython(f"from sim import bench, firmware\nfirmware.{launch}")
    assert result.returncode == 1
    assert "KeyError: knob" in result.stderr
