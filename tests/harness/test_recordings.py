import re
import subprocess

import pytest
from vcd.reader import TokenKind, tokenize

from sim.host._reports import vcd as _vcd
from sim.host._reports.envelope import Envelope

TRAFFIC = """
import machine, time
i2c = machine.I2C(0, freq={})
machine.PWM(machine.Pin(5), freq=1000, duty_u16=0x4000)
i2c.writeto(0x5F, b"\\x13\\x80\\x27")
i2c.readfrom_mem(0x5F, 0xFE, 1)
i2c.writeto(0x5F, b"\\x13\\x80\\x00")
time.sleep_ms(5)
"""

PT16972 = ("--backlight", "pt16972")

ODD_NAMES = """
from sim.bench import Bench
bench = Bench()
for pin, name in enumerate(["$end \\\\frac{ 灯 $", "a.b c", "a b.c", "9\\n$"]):
    bench.add_ht7945(pwm=pin, name=name)
bench.wire("scl")
"""


def variables(path):
    with open(path, "rb") as file:
        tokens = list(tokenize(file))
    return [token.var.reference for token in tokens if token.kind is TokenKind.VAR]


def sigrok(tool, decoder, annotations):
    command = [tool("sigrok-cli"), "-i", "out.vcd", "-P", decoder, "-A", annotations]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    return [line.partition(": ")[2] for line in result.stdout.splitlines()]


@pytest.mark.parametrize("frequency", [100_000, 400_000, 3_400_000])
def test_sigrok_reads_back_the_bytes_that_were_sent(run, tool, frequency):
    run(TRAFFIC.format(frequency), "--vcd", "out.vcd")
    wanted = "start:repeat-start:stop:nack:address-read:address-write:data-read:data-write"
    lines = sigrok(tool, "i2c:scl=scl:sda=sda", f"i2c={wanted}")
    assert " ".join(line.split(": ")[-1] for line in lines) == (
        "Start Write 5F 13 80 27 Stop "
        "Start Write 5F FE Start repeat Read 5F 96 NACK Stop "
        "Start Write 5F 13 80 00 NACK Stop"
    )


def test_sigrok_measures_a_pins_duty(run, tool):
    run(TRAFFIC.format(400_000), "--vcd", "out.vcd")
    duties = sigrok(tool, "pwm:data=D5", "pwm=duty-cycle")[1:]  # it starts mid-cycle
    assert len(duties) > 3
    assert [float(duty.rstrip("%")) for duty in duties] == pytest.approx([25] * len(duties))


def test_the_dump_has_the_lights_and_only_what_was_used(run, folder):
    run(TRAFFIC.format(400_000) + "machine.Pin(17, machine.Pin.OUT)", *PT16972, "--vcd", "out.vcd")
    names = variables("out.vcd")
    assert {"scl", "sda", "D4", "D5", "D17", "LT3966_0x5F_CH1_mA", "PT16972_lit"} < set(names)
    assert not [name for name in names if re.match("PT4112|HT7945|ISL|D12", name)]
    assert re.search(r"^r378\.78", (folder / "out.vcd").read_text(), re.MULTILINE)


@pytest.mark.filterwarnings("error:Glyph")
def test_any_name_gives_valid_files(run, write, folder):
    script = "import machine\nfor n in (0, 1, 2, 3, 'scl'): machine.Pin(n, 1, value=1)"
    options = ["--bench", write("odd.py", ODD_NAMES), "--vcd", "out.vcd", "--plot", "out.png"]
    assert run(script, *options).status == 0
    names = variables("out.vcd")
    assert len(set(names)) == len(names) == 2 + 5 + 8
    assert all(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) for name in names)
    assert (folder / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("limit", ["_MOST_ENTRIES", "_MOST_CHANGES"])
def test_a_long_dump_is_cut_short_and_says_so(run, folder, monkeypatch, limit):
    monkeypatch.setattr(_vcd, limit, 100)
    script = "import machine\ni2c = machine.I2C(0)\nwhile True: i2c.writeto(0x5F, b'')"
    result = run(script, "--for", "0.5", "--vcd", "out.vcd")
    assert "out.vcd holds only the first 0.00" in result.err
    assert (folder / "out.vcd").stat().st_size < 50_000
    assert "scl" in variables("out.vcd")


def test_the_plot_shows_used_lights_and_marks_events(run, folder):
    faults = ["--fault", "open 1 at 0.5", "--fault", "brownout at 0.8"]
    run(TRAFFIC.format(400_000) + "time.sleep(1)", *faults, *PT16972, "--plot", "out.svg")
    texts = set(re.findall(r"<!-- (.*) -->", (folder / "out.svg").read_text()))
    assert {"LT3966@0x5F", "PT16972", "CH1", "CH1 open", "reset: brown-out"} < texts
    assert not {"CH2", "PT4112", "HT7945", "ISL97672B"} & texts


def test_a_failing_script_still_leaves_its_recordings(run, folder):
    assert run("1 / 0", "--vcd", "out.vcd", "--plot", "out.pdf").status == 1
    assert variables("out.vcd")[:2] == ["scl", "sda"]
    assert (folder / "out.pdf").read_bytes().startswith(b"%PDF")


def test_a_long_curve_is_bounded_and_keeps_its_spike_and_its_end():
    curve = Envelope()
    for step in range(100_000):
        curve.add(step, 99 if step == 1234 else step % 7)
    assert len(curve.points) <= 20_000
    assert (1234, 99) in curve.points
    assert curve.points[-1] == (99_999, 99_999 % 7)
    assert curve.points == sorted(curve.points)
