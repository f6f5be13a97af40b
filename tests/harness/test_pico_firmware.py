"""`--board pico` does what MicroPython's rp2 port does. The facts are from that port's source."""

import subprocess
import sys
from unittest.mock import MagicMock

import pytest

from sim.bench import Bench
from sim.host import simulate

START = "import asyncio, machine, time\nfrom machine import I2C, PWM, Pin, SoftI2C, Timer\n"

# Each ends without an error or misuse, on either interpreter.
PROGRAMS = {
    "a pin is one object": """
assert Pin(25) is Pin(25, Pin.OUT) is Pin("LED") is Pin.board.LED is Pin.cpu.GPIO25
assert Pin(5) != Pin(6) and not hasattr(Pin.board, "NEOPIXEL")
""",
    "so is a peripheral": """
assert PWM(Pin(2)) is PWM(2) is not PWM(4)
assert I2C(0) is I2C(0, freq=100_000) is I2C(id=0) is not I2C(1)
assert SoftI2C(8, 9) is not SoftI2C(8, 9)
assert machine.WDT() is machine.WDT(timeout=8000)
""",
    "a subclass is an object of its own": """
class Led(Pin):
    def __init__(self, name, number):
        super().__init__(number, Pin.OUT)
        self.name = name
red, green = Led("red", 2), Led("green", 2)
red.on()
assert (red.name, green.name, Pin(2).value()) == ("red", "green", 1)
""",
    "a handler finds its pin and its edge": """
names, seen = {Pin(12): "up"}, []
Pin(12, Pin.OUT).irq(lambda pin: seen.append((names[pin], pin.irq().flags())))
Pin(12).on(); Pin(12).off(); Pin(12).on()
assert seen == [("up", 8), ("up", 4), ("up", 8)], seen
""",
    "the irq changes its trigger, and can be called": """
seen, pin = [], Pin(12, Pin.OUT)
irq = pin.irq(seen.append, Pin.IRQ_RISING)
assert (irq.flags(), irq.trigger(Pin.IRQ_FALLING), irq.trigger()) == (0, 8, 4)
pin.on()
assert seen == []
pin.off(); irq(); pin.irq(handler=None); pin.on(); pin.off()
assert seen == [pin, pin]
""",
    "a timer counts in tick_hz": """
ticks = []
Timer(period=250, tick_hz=100_000, callback=ticks.append)
time.sleep_ms(11)
assert len(ticks) == 4
""",
    "a ninth scheduled call is refused": """
import micropython
calls = []
def flood(_):
    try:
        for number in range(9):
            micropython.schedule(calls.append, number)
    except RuntimeError:
        calls.append("full")
micropython.schedule(flood, None)
assert calls == ["full", 0, 1, 2, 3, 4, 5, 6, 7], calls
""",
    "a hard handler reads its edge": """
edge = [0]
def handler(pin):
    edge[0] = pin.irq().flags()
Pin(12, Pin.OUT).irq(handler=handler, trigger=Pin.IRQ_RISING, hard=True)
Pin(12).on()
assert edge == [8]
""",
    "a halted slice starts again": """
pwm = PWM(Pin(2), freq=100, duty_u16=65535)
pwm.deinit()
assert Pin(2).value() == 1
pwm.duty_u16(0)
assert Pin(2).value() == 0
""",
    "run and create_task take a gather": """
async def after(ms):
    await asyncio.sleep_ms(ms)
    return ms
async def main():
    return await asyncio.create_task(asyncio.gather(after(1)))
assert asyncio.run(asyncio.gather(after(30), after(20))) == [30, 20]
assert 30 <= time.ticks_ms() < 33 and asyncio.run(main()) == [1]
""",
    "neopixel keeps green first": """
from neopixel import NeoPixel
strip = NeoPixel(Pin(16), 2, bpp=4)
strip.fill((1, 2, 3, 4))
strip[-1] = (256 + 5, 6, 7, 8)
strip.write()
assert (len(strip), list(strip)) == (2, [(1, 2, 3, 4), (5, 6, 7, 8)])
assert list(strip.buf) == [2, 1, 3, 4, 6, 5, 7, 8]
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_on_cpython(play, name):
    bench = Bench("pico")
    play(bench, START + PROGRAMS[name])
    assert bench.misuse == []


@pytest.fixture
def on_micropython(tool, write):
    tool("micropython")

    def run(source, *options):
        command = [sys.executable, "-m", "sim", "run", "--micropython", *options]
        command.append(write("main.py", source))
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    return run


@pytest.mark.parametrize("name", PROGRAMS)
def test_on_micropython(on_micropython, name):
    result = on_micropython(START + PROGRAMS[name] + "print('done')", "--board", "pico")
    assert result.stdout == "done\n", result.stderr


def test_the_programs_own_neopixel_wins_on_micropython(on_micropython, write):
    write("neopixel.py", "OWN = 'own'")
    assert on_micropython("from neopixel import OWN; print(OWN)").stdout == "own\n"


def test_a_board_may_lack_a_whole_module(on_micropython, command, write):
    bench = """
        from sim import bench, boards
        class Bare(boards.Pico):
            lacks = ("neopixel",)
        bench = bench.Bench(Bare)
        """
    options = ("--bench", write("wiring.py", bench))
    assert "no module named 'neopixel'" in on_micropython("import neopixel", *options).stderr
    assert "does not have it" in command(*options, "main.py").err


@pytest.mark.parametrize(
    "call",
    [
        "asyncio.sleep_ms(1.5)",
        "asyncio.wait_for_ms(None, 1.5)",
        "Timer(period=10.5)",
        "Timer(period=10, tick_hz=1e3)",
        "I2C(0, freq=400e3)",
        "SoftI2C(8, 9, timeout=5e4)",
        "time.localtime(1.0)",
        "time.mktime((2025, 1, 1, 0, 0, 0.5, 0, 0))",
        "machine.RTC().datetime((2025, 1, 1, 0, 7.0, 0, 0, 0))",
        "machine.lightsleep(1.5)",
        "machine.deepsleep(1e3)",
        "import neopixel; neopixel.NeoPixel(Pin(2), 1).fill((255 * 0.5, 0, 0))",
    ],
)
def test_a_float_is_no_int(play, call):
    with pytest.raises(TypeError, match="float"):
        play(Bench("pico"), START + call)


@pytest.mark.parametrize(
    ("board", "source", "error", "words"),
    [
        ("pico", "Pin(id=8)", TypeError, "not as id="),
        ("pico", "I2C(0).init(freq=100_000)", OSError, "not supported"),
        ("pico", "Timer(period=1, tick_hz=0)", ValueError, "tick_hz"),
        ("pico", "machine.bitstream(2, 1, (1, 1, 1, 1), b'')", ValueError, "encoding"),
        ("esp32", "Pin(0).irq(print).flags()", AttributeError, "no machine.Pin.irq.flags"),
    ],
)
def test_it_refuses(play, board, source, error, words):
    with pytest.raises(error, match=words):
        play(Bench(board), START + source)


def test_what_some_port_takes_needs_no_board(play):
    play(bench := Bench(), START + "import utime; utime.localtime(1.5); I2C(0).init(freq=50_000)")
    assert bench.bus.frequency == 50_000


def test_a_bus_that_is_named_again_keeps_its_pins_and_its_speed(play):
    source = "I2C(0, scl=1, sda=0, freq=50_000); Pin(4, Pin.OUT); i2c = I2C(0); Pin(0, Pin.OUT)"
    with pytest.raises(OSError, match="lost GP0"):
        play(bench := Bench("pico"), START + source + "; i2c.scan()")
    assert bench.bus.frequency == 50_000


def test_on_a_pi_run_takes_no_gather(play):
    if sys.version_info >= (3, 14):
        pytest.skip("from 3.14 on, it takes any awaitable")
    with pytest.raises((ValueError, TypeError), match="coroutine"):
        play(Bench("raspberry-pi"), "import asyncio; asyncio.run(asyncio.gather())")


def test_an_error_in_a_gather_that_is_run_is_raised_once(run):
    source = "async def broken(): raise KeyError('knob')\nasyncio.run(asyncio.gather(broken()))"
    result = run(START + source, "--board", "pico")
    assert (result.status, result.err.count("KeyError: 'knob'")) == (1, 1)


HALF = "a = PWM(2, freq=100, duty_u16=32768); b = PWM(3, duty_u16=0)\n"


@pytest.mark.parametrize(
    ("source", "duties", "may_stay_high"),
    [
        ("PWM(2)", (0.5, 0), False),
        ("PWM(2); a.duty_u16(16384)", (0.25, 0), False),
        ("time.sleep_ms(2); a.deinit()", (1, 0), True),
        ("time.sleep_ms(7); a.deinit()", (0, 0), True),
        ("time.sleep_ms(2); b.deinit()", (1, 0), True),
        ("time.sleep_ms(2); a.deinit(); PWM(2, freq=100)", (1, 0), True),
        ("a.duty_u16(0); a.deinit()", (0, 0), True),
        ("a.duty_u16(0); time.sleep_ms(11); a.deinit()", (0, 0), False),
        ("a.duty_u16(65535); time.sleep_ms(11); a.deinit()", (1, 0), False),
        ("a.deinit(); Pin(2, Pin.OUT, value=0)", (0, 0), False),
        ("a.deinit(); a.duty_u16(16384)", (0.25, 0), False),
        ("a.deinit(); a.init()", (0.5, 0), False),
        ("a.deinit(); b.duty_u16(65535)", (0.5, 1), False),
        ("a.deinit(); PWM(2, duty_u16=16384)", (0.25, 0), False),
        ("PWM(4, freq=100).deinit()", (0.5, 0), False),
    ],
)
def test_deinit_halts_a_slice_and_a_duty_starts_it(play, source, duties, may_stay_high):
    play(bench := Bench("pico"), START + HALF + source)
    assert (bench.wire(2).duty, bench.wire(3).duty) == pytest.approx(duties, abs=1e-4)
    assert ["GP2, which may stay high" in text for text in bench.misuse] == [True] * may_stay_high


@pytest.mark.parametrize("board", [None, "pico", "esp32"])
@pytest.mark.parametrize(("timing", "microseconds"), [(1, 30), (0, 60)])
def test_neopixel_sends_its_bytes_to_the_bench(play, board, timing, microseconds):
    source = f"""import neopixel
status = neopixel.NeoPixel(Pin(16), 1, timing={timing})
status[0] = (255, 16, 0)
start = time.ticks_us()
status.write()
"""
    main = play(bench := Bench(board), START + source)
    ((sent_at, data),) = bench.pixels(16)
    assert data == bytes([16, 255, 0])
    assert sent_at * 1e6 - main.start == pytest.approx(microseconds)


@pytest.fixture(params=["installed", "imported"])
def adafruits(request, write, folder, monkeypatch):
    write("site/neopixel.py", "GRB = 'GRB'")
    monkeypatch.syspath_prepend(folder / "site")
    if request.param == "imported":
        __import__("neopixel")
    yield
    sys.modules.pop("neopixel", None)


@pytest.mark.parametrize("board", [None, "pico-circuitpython", "raspberry-pi", "pico", "esp32"])
def test_adafruits_neopixel_is_hidden_only_on_micropython(play, adafruits, board):
    main = play(Bench(board), "import neopixel")
    assert hasattr(main.neopixel, "GRB") == (board not in ("pico", "esp32"))


@pytest.mark.parametrize("board", [None, "pico-circuitpython", "raspberry-pi", "pico"])
def test_the_programs_own_neopixel_wins(play, write, board):
    write("neopixel.py" if board == "pico" else "lib/neopixel.py", "OWN = True")
    assert play(Bench(board), "from neopixel import OWN").OWN


@pytest.mark.parametrize("board", [None, "pico-circuitpython", "raspberry-pi"])
def test_a_program_for_adafruits_neopixel_is_told_to_install_it(run, board):
    source = "import board, neopixel; neopixel.NeoPixel(board.LED, 1, brightness=0.1)"
    result = run(source, *(["--board", board] if board else []))
    assert result.status == 1
    assert "install" in result.err


@pytest.mark.parametrize(
    ("board", "source", "is_on_the_bench"),
    [
        ("pico-circuitpython", "import board; board.NEOPIXEL", True),
        ("pico-circuitpython", "from board import D5", True),
        ("esp32", "import machine; machine.Pin('LED')", True),
        ("esp32", "import machine; machine.Pin('LAMP')", False),
    ],
)
def test_a_name_that_the_board_lacks_points_to_the_bench(run, board, source, is_on_the_bench):
    assert ("The bench without --board has" in run(source, "--board", board).err) == is_on_the_bench
    assert (run(source).status == 0) == is_on_the_bench


def test_the_stand_in_that_is_recommended_serves_a_network(run):
    advice = run("import network").err.partition("--bench file: ")[2].splitlines()[0]
    exec(advice, {"bench": (bench := Bench("esp32")), "MagicMock": MagicMock})
    with simulate(bench):
        import network

        assert network.WLAN(network.STA_IF).ifconfig()[0]
