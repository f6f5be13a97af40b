"""Knobs, buttons and encoders, and the modules that read them."""

import time

import pytest

from sim.bench import Bench


def test_each_adc_reads_the_same_knob(bench, simulated):
    machine = simulated.machine
    bench.set_voltage(26, 3.3 / 4)
    assert machine.ADC(26).read_u16() == machine.ADC(0).read_u16() == 0x4004
    assert simulated.analogio.AnalogIn(simulated.board.GP26).value == 0x4004
    assert machine.ADC(machine.Pin(26)).read() == 1024
    bench.set_voltage(26, 3.3)
    assert machine.ADC(26).read_u16() == 65535


def test_the_esp8266s_one_channel_has_ten_bits(bench, simulated):
    bench.set_voltage("A0", 1.65)
    assert simulated.machine.ADC(0).read() == 512


def test_the_rp2040s_thermometer_follows_its_datasheets_equation(simulated):
    volts = simulated.machine.ADC(4).read_u16() * 3.3 / 65535
    assert 27 - (volts - 0.706) / 0.001721 == pytest.approx(27, abs=0.5)


def test_an_esp32_needs_its_attenuator(play):
    bench = Bench("esp32")
    bench.set_voltage(34, 1.65)
    source = """
        from machine import ADC, Pin
        adc = ADC(Pin(34))
        seen = [adc.read()]
        adc.atten(ADC.ATTN_11DB)
        adc.width(ADC.WIDTH_10BIT)
        seen += [adc.read(), adc.read_uv()]
        """
    assert play(bench, source).seen == [4095, 512, 1_650_000]


def test_a_voltage_ramps_and_crosses_the_logic_threshold(bench, simulated):
    adc = simulated.machine.ADC(27)
    bench.set_voltage(27, 3.3, at=1, seconds=2)
    time.sleep(1.5)
    assert adc.read_u16() == pytest.approx(0x4000, abs=32)
    time.sleep(5)
    assert bench.wire(27).history[-1][:2] == (pytest.approx(2, abs=1e-5), 1)


def test_an_input_with_no_voltage_is_pointed_out(run):
    assert (
        '--input "set A0 to' in run("import analogio, board; analogio.AnalogIn(board.A0).value").err
    )


@pytest.mark.parametrize(("bounce", "falls"), [(0, 1), (0.005, 5)])
def test_a_press_and_its_bounce(bench, simulated, bounce, falls):
    Pin, edges = simulated.machine.Pin, []
    pin = Pin(12, Pin.IN, Pin.PULL_UP)
    pin.irq(edges.append, Pin.IRQ_FALLING)
    bench.press(12, at=1.5, seconds=0.1, bounce=bounce)
    time.sleep(1.55)
    assert pin.value() == 0
    time.sleep(0.1)
    assert (pin.value(), len(edges)) == (1, falls)


def test_keypad_reports_a_bouncing_press_once(bench, simulated):
    board, keypad = simulated.board, simulated.keypad
    keys = keypad.Keys((board.D2, board.BUTTON), value_when_pressed=False)
    bench.press("BUTTON", at=1.001, bounce=0.005)
    bench.press(2, at=2.001, seconds=0.005)  # between two scans
    time.sleep(3)
    down, up = keys.events.get(), keypad.Event()
    assert keys.events.get_into(up)
    assert (down, down.timestamp, up.released, up.timestamp) == (keypad.Event(1), 1020, True, 1120)
    assert keys.events.get() is None


def test_keypad_debounces_and_overflows(bench, simulated):
    keys = simulated.keypad.Keys(
        [simulated.board.D2], value_when_pressed=True, max_events=1, debounce_threshold=3
    )
    bench.press(2, at=1.001, seconds=0.04, level=1)
    bench.press(2, at=2.001, level=1)
    time.sleep(3)
    assert (keys.events.get().timestamp, keys.events.overflowed) == (2060, True)


@pytest.mark.parametrize(("divisor", "position"), [(4, -2), (2, -4), (1, -8)])
def test_rotaryio_counts_a_turn(bench, simulated, divisor, position):
    encoder = simulated.rotaryio.IncrementalEncoder(simulated.board.D2, simulated.board.D3, divisor)
    bench.turn(2, 3, 3, at=1)
    bench.turn(2, 3, -5, at=2, seconds=0.1)
    time.sleep(3)
    assert encoder.position == position


def test_touchio_feels_a_press(bench, simulated):
    pad = simulated.touchio.TouchIn(simulated.board.A1)
    assert not pad.value
    bench.press("A1")
    assert pad.value
    time.sleep(0.2)
    assert not pad.value


def test_inputs_from_the_command_line(run):
    source = """
        import time, analogio, board, digitalio, rotaryio
        knob, button = analogio.AnalogIn(board.A0), digitalio.DigitalInOut(board.GP12)
        encoder = rotaryio.IncrementalEncoder(board.GP2, board.GP3)
        for _ in range(3):
            print(knob.value >> 12, button.value, encoder.position)
            time.sleep(1)
        """
    inputs = [
        "set A0 to 1.7 V",
        "set 26 to 500mV at 1.2 for 0.5 s",
        "pull 12 to 1",
        "press GP12 at 950 ms for 0.2 bounce 5 ms",
        "turn 2 3 by -4 at 1.5",
        "press 12 at 9",
    ]
    options = [word for text in inputs for word in ("--input", text)]
    result = run(source, "--board", "pico-circuitpython", *options)
    assert result.out.splitlines() == ["8 True 0", "8 False 0", "2 True -4"]
    assert result.err.splitlines()[-1] == "sim: the run was over before the input 'press 12 at 9'"
    assert "misuse" not in result.err


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("--input", "poke 12", "the kinds are press, turn, set, pull"),
        ("--input", "press", "expected press PIN"),
        ("--input", "press 12 at 1 V", "expected press PIN"),
        ("--input", "press BUTON at 1", "unknown pin 'BUTON'"),
        ("--input", "press 12 for 1 ms bounce 5 ms", "must outlast its bounce"),
        ("--input", "turn 2 3 by 1.5", "expected turn PIN PIN by"),
        ("--input", "turn 2 2 by 1", "two pins"),
        ("--input", "set 26", "expected set PIN to"),
        ("--input", "set 26 to -1", "at least 0"),
        ("--input", "set 99 to 1", "0 to 63"),
        ("--registers", "0x40:5", "expected ADDRESS"),
        ("--registers", "0x40:1=0x1234", "width=1"),
        ("--registers", "0x5F", "already has a device at 0x5F"),
        ("--date", "noon", "expected a date"),
        ("--board", "uno", "pico"),
    ],
)
def test_a_bad_option_is_one_line(run, option, text, words):
    result = run("print(1)", option, text)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert words in result.err
