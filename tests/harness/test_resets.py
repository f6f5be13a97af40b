import time

import pytest

from sim.bench import Bench
from sim.firmware import Reset

CAUSES = """
import machine, time
from machine import Pin
print(machine.reset_cause(), time.ticks_ms())
if machine.reset_cause() == machine.PWRON_RESET:
    try:
        Pin(2, Pin.OUT, value=1)
        time.sleep(1)
        {}
    finally:
        Pin(2).off()
"""
HANG = "machine.WDT(timeout=2000); time.sleep(100)"
SWALLOW = "while True:\n            try: machine.reset()\n            except: pass"


@pytest.mark.parametrize(
    ("board", "how", "cause", "floats_at", "back_at"),
    [
        (None, "machine.reset()", 2, 1, 1),
        (None, SWALLOW, 2, 1, 1),
        (None, "machine.soft_reset()", 5, 1, 1),
        (None, HANG, 3, 3, 3),
        (None, "machine.WDT(timeout=2)\n        while True: pass", 3, 1.002, 1.002),
        ("esp32", "machine.deepsleep(5000)", 4, 1, 6),
        ("pico", "machine.deepsleep(5000)", 3, 6, 6),
        ("pico", "machine.reset()", 3, 1, 1),
    ],
)
def test_a_reset_floats_the_pins_and_starts_again(
    play, capsys, board, how, cause, floats_at, back_at
):
    bench = Bench(board)
    play(bench, CAUSES.format(how))
    ticks = 1050 if "soft" in how else 0
    assert capsys.readouterr().out.splitlines() == ["1 0", f"{cause} {ticks}"]
    assert [signal.duty for signal in bench.wire(2).history] == [None, 1, None]
    assert bench.wire(2).history[-1].time == pytest.approx(floats_at, abs=0.001)
    assert bench.clock.now == pytest.approx(back_at + 0.05 + 0.04, abs=0.001)
    assert [event.kind for event in bench.events] == ["reset"]


def test_the_chips_keep_their_state_and_the_program_does_not(bench, firmware, write):
    write("state.py", "boots = []")
    source = """
        import machine, state, time
        from lt3966 import LT3966
        channel = LT3966(machine.I2C(0)).channels[0]
        state.boots.append(channel.duty_cycle)
        if not channel.duty_cycle:
            channel.duty_cycle = 0x8000
            time.sleep(1)
            machine.reset()
        """
    assert firmware.run(write("main.py", source)).state.boots == [0x8000]
    assert [sample.duty for sample in bench.lt3966.channels[0].history][-2:] == [0, 0.5]


@pytest.mark.parametrize(
    "feeding",
    [
        "while True: dog.feed(); time.sleep(0.9)",
        "machine.Timer(period=900, callback=lambda _: dog.feed()); time.sleep(100)",
    ],
)
def test_a_watchdog_that_is_fed_keeps_quiet(bench, firmware, write, feeding):
    firmware.run(
        write("main.py", f"import machine, time\ndog = machine.WDT(0, 1000)\n{feeding}"), 9
    )
    assert bench.clock.now == 9
    time.sleep(5)
    assert not bench.events


def test_resets_are_in_the_summary_and_end_at_the_limit(run):
    result = run(f"import machine, time; {HANG}", "--for", "5", "--board", "pico")
    assert result.status == 0
    assert result.err.splitlines()[0] == "sim: stopped after 5.000 simulated s"
    assert "reset at 4.050 s: pico watchdog" in result.err


def test_a_deep_sleep_for_ever_ends_the_run(run):
    result = run("import machine; print('up'); machine.deepsleep()")
    assert (result.status, result.out) == (0, "up\n")


def test_circuitpythons_watchdog_and_resets_free_the_pins(play, capsys):
    source = """
        import time, board, busio, microcontroller, pwmio, supervisor
        from watchdog import WatchDogMode
        busio.I2C(board.GP1, board.GP0), pwmio.PWMOut(board.LED)
        print(microcontroller.cpu.reset_reason.name)
        microcontroller.nvm[0] -= 1
        if microcontroller.nvm[0] == 254:
            microcontroller.watchdog.timeout = 1
            microcontroller.watchdog.mode = WatchDogMode.RESET
            time.sleep(2)
        elif microcontroller.nvm[0] == 253:
            microcontroller.reset()
        elif microcontroller.nvm[0] == 252:
            supervisor.reload()
        """
    play(Bench("pico-circuitpython"), source)
    assert capsys.readouterr().out.split() == ["POWER_ON", "WATCHDOG", "SOFTWARE", "SOFTWARE"]


def test_a_watchdog_may_raise_instead(bench, simulated):
    dog = simulated.microcontroller.watchdog
    dog.timeout, dog.mode = 2, simulated.watchdog.WatchDogMode.RAISE
    with pytest.raises(simulated.watchdog.WatchDogTimeout):
        time.sleep(5)
    assert bench.clock.now == pytest.approx(2, abs=0.001)


def test_with_no_script_to_restart_the_reset_reaches_the_test(firmware, simulated):
    with pytest.raises(Reset, match="software"):
        firmware.call(simulated.machine.reset, seconds=1)
    simulated.machine.WDT(timeout=100)
    with pytest.raises(Reset, match="watchdog"):
        time.sleep(1)
    assert simulated.machine.reset_cause() == simulated.machine.WDT_RESET


def test_on_a_micropython_board_timers_outlive_the_script(play, run):
    source = "import machine\nticks = []\nmachine.Timer(period=300, callback=ticks.append)"
    assert len(play(Bench("pico"), source, seconds=1).ticks) == 3
    assert "only with --board" in run(source, "--for", "1").err


@pytest.mark.parametrize("board", [None, "pico-circuitpython"])
def test_monotonic_time_starts_again_after_a_reset(play, capsys, board):
    source = """
        import microcontroller, time
        print(round(time.monotonic(), 3))
        time.sleep(1)
        microcontroller.reset()
        """
    play(Bench(board), source, seconds=1.5)
    assert capsys.readouterr().out.split() == ["0.0", "0.0"]


@pytest.mark.parametrize(
    ("board", "how", "year"),
    [("pico", "reset", "2021"), ("pico", "soft_reset", "2025"), ("esp32", "reset", "2025")],
)
def test_a_pico_loses_the_date_in_a_hard_reset(run, board, how, year):
    source = f"import machine, time; print(time.localtime()[0]); time.sleep(1); machine.{how}()"
    result = run(source, "--board", board, "--date", "2025-06-21", "--for", "1.5")
    assert result.out.split() == ["2025", year]


@pytest.mark.parametrize("board", [None, "pico", "esp32"])
@pytest.mark.parametrize("how", ["reset", "soft_reset"])
def test_a_restart_that_imports_the_driver_outlasts_the_chips_watchdog(play, capsys, board, how):
    source = f"""
        import machine
        from lt3966 import LT3966
        led = LT3966(machine.I2C(0))
        print(led.channels[0].duty_cycle)
        led.channels[0].duty_cycle = 0x8000
        led.watchdog = True
        machine.{how}()
        """
    bench = Bench.default(board=board)
    play(bench, source, seconds=0.3)
    assert capsys.readouterr().out.split() == ["0", "0"]
    assert bench.events[1].time - bench.events[0].time > 0.131


def test_a_backlights_driver_takes_as_long_to_import(play):
    bench = Bench("pico")
    bench.add_ht7945(pwm=2)
    source = """
        import machine, time
        machine.PWM(machine.Pin(2), freq=1000, duty_u16=65535)
        time.sleep(1)
        machine.reset()
        """
    play(bench, source, seconds=1.5)
    assert [bench.wire(2).at(second).duty for second in (0.9, 1.17, 1.19)] == [1, None, 1]
