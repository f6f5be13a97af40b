import asyncio
import sys
import threading
import time

import pytest
import smbus2

from lt3966 import LT3966
from sim.bench import Bench
from sim.host import simulate
from sim.i2c import EEPROM, Device

NAMES = ("board", "busio", "digitalio", "pwmio", "machine", "micropython", "supervisor", "utime")


def snapshot():
    patched = [dict(vars(owner)) for owner in (time, asyncio, asyncio.events, smbus2.SMBus)]
    return patched, [sys.modules.get(name) for name in NAMES]


def test_everything_is_undone_even_after_an_error(bench):
    before = snapshot()
    with pytest.raises(KeyError), simulate(bench):
        raise KeyError
    assert snapshot() == before


def test_every_clock_is_virtual(bench, simulated):
    from time import sleep

    import utime

    date = time.time()
    sleep(100)
    utime.sleep_ms(20)
    time.sleep_us(3000)
    simulated.microcontroller.delay_us(1000)
    assert bench.clock.now == pytest.approx(100.024, abs=1e-4)
    for seconds in (time.monotonic(), time.perf_counter(), time.time() - date):
        assert seconds == pytest.approx(100.024, abs=1e-3)
    assert time.ticks_ms() == simulated.supervisor.ticks_ms() == 100_024


def test_a_sleep_that_was_kept_follows_the_bench_of_the_moment():
    with simulate(Bench()) as first:
        from time import sleep
    with simulate(Bench()) as second:
        sleep(5)
    sleep(0)
    assert (first.clock.now, second.clock.now) == (0, 5)


def test_other_threads_do_not_move_the_clock(bench, simulated):
    thread = threading.Thread(target=lambda: time.sleep(0.001))
    thread.start()
    thread.join(10)
    assert bench.clock.now == 0


def test_ticks_wrap(bench):
    with simulate(bench, ticks_ms=2**30 - 5):
        import supervisor

        start = time.ticks_ms()
        assert supervisor.ticks_ms() == 2**29 - 5
        time.sleep_ms(10)
        assert time.ticks_ms() == time.ticks_add(start, 10) == 5
        assert time.ticks_diff(5, start) == -time.ticks_diff(start, 5) == 10


def test_a_loop_that_polls_sees_every_millisecond(simulated):
    seen = set()
    while len(seen) < 500:
        seen.add(time.ticks_ms())
    assert seen == set(range(500))


def test_asyncio_sleeps_and_time_outs_are_virtual(bench, simulated):
    async def main():
        await asyncio.gather(asyncio.sleep(50_000), asyncio.sleep_ms(500))
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(asyncio.Event().wait(), 20)

    asyncio.run(main())
    assert bench.clock.now == pytest.approx(50_020, abs=0.001)


def test_a_loop_made_before_the_simulation_does_not_hang(bench):
    loop = asyncio.new_event_loop()
    with simulate(bench):
        assert loop.run_until_complete(asyncio.sleep(0.002, "woke")) == "woke"
    loop.close()


def test_an_interrupt_wakes_a_task_at_once(bench, simulated):
    flag = asyncio.ThreadSafeFlag()
    simulated.machine.Pin(30).irq(lambda _: flag.set())
    bench.at(0.25, lambda: bench.wire(30).drive("button", 1))
    asyncio.run(asyncio.wait_for(flag.wait(), 10))
    assert bench.clock.now == pytest.approx(0.25, abs=0.001)


def test_a_handler_waits_for_the_end_of_a_bus_call(bench, simulated, machine_i2c):
    EEPROM(bench.bus)
    held = []
    simulated.machine.Pin(30).irq(lambda _: held.append(bench.bus.held))
    bench.at(0.001, lambda: bench.wire(30).drive("button", 1))
    assert machine_i2c.readfrom_mem(0x50, 0, 100) == b"\xff" * 100
    assert held == [False]


def test_timers_and_masked_interrupts(bench, simulated):
    machine, calls = simulated.machine, []
    timer = machine.Timer(period=100, callback=lambda _: calls.append(time.ticks_ms()))
    machine.Timer(mode=machine.Timer.ONE_SHOT, freq=20, callback=lambda _: calls.append("once"))
    time.sleep(0.15)
    state = machine.disable_irq()
    time.sleep(0.08)
    machine.enable_irq(state)
    timer.deinit()
    time.sleep(1)
    assert calls == ["once", 100, 230]


def test_both_platforms_name_the_same_pins(bench, simulated):
    board, machine = simulated.board, simulated.machine
    assert board.D30 is board.GP30
    assert {"LED", "SCL", "GP30"} < set(dir(board))
    assert board.I2C() is board.STEMMA_I2C()
    simulated.digitalio.DigitalInOut(board.GP30).switch_to_output(value=True)
    assert machine.Pin(30).value() == bench.wire(30).level == 1
    machine.PWM(machine.Pin("LED"), freq=200, duty_u16=65535)
    assert bench.wire("LED").duty == 1


def test_i2c_on_any_pins_is_the_one_bus(bench, simulated):
    from adafruit_extended_bus import ExtendedI2C

    board, machine = simulated.board, simulated.machine
    for i2c in (
        simulated.busio.I2C(board.GP1, board.GP0),
        machine.I2C(1, scl=machine.Pin(27), sda=machine.Pin(26)),
        ExtendedI2C(3),
        smbus2.SMBus("/dev/i2c-7"),
        machine.SoftI2C(machine.Pin(5), machine.Pin(4), freq=50_000),
    ):
        assert LT3966(i2c).read_register(0xFE) == 0x96
    assert bench.bus.frequency == 50_000


def test_smbus_refuses_what_is_not_simulated(smbus):
    with pytest.raises(OSError, match="not simulated"):
        smbus.read_block_data(0x5F, 0)
    with pytest.raises(OSError, match="not simulated"):
        smbus.pec = 1


def test_adafruit_rgbled_drives_channels_and_pins(bench, simulated, busio_i2c):
    import adafruit_rgbled

    channels = LT3966(busio_i2c).channels
    rgb = adafruit_rgbled.RGBLED(channels[0], channels[1], simulated.board.D30)
    rgb.color = (255, 0, 51)
    time.sleep(0.01)
    assert [channel.duty for channel in bench.lt3966.channels[:2]] == [1, 0]
    assert bench.wire(30).duty == pytest.approx(0.2)


def test_adafruit_pca9685_and_tca9548a_talk_on_the_bus(bench, busio_i2c):
    import adafruit_pca9685
    import adafruit_tca9548a

    Device(bench.bus, 0x40)
    Device(bench.bus, 0x70)
    pca = adafruit_pca9685.PCA9685(adafruit_tca9548a.TCA9548A(busio_i2c)[2])
    pca.channels[0].duty_cycle = 0xFFFF
    sent = [(message.address, message.data) for message in bench.bus.trace[-3:]]
    assert sent == [(0x70, b"\x04"), (0x40, b"\x06\x00\x10\x00\x00"), (0x70, b"\x00")]


def test_modules_that_hold_simulated_things_are_forgotten(bench, write, folder, monkeypatch):
    write("wiring.py", "import board\ni2c = board.I2C()")
    monkeypatch.syspath_prepend(folder)
    monkeypatch.delitem(sys.modules, "adafruit_rgbled", raising=False)
    with simulate(bench):
        for name in ("wiring", "adafruit_rgbled"):
            __import__(name)
    assert not {"wiring", "adafruit_rgbled"} & set(sys.modules)
