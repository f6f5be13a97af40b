import codecs
import json
import signal
import subprocess
import sys

import pytest

LIT = """
import time, board, pwmio
from lt3966 import LT3966
led = LT3966(board.I2C())
led.channels[1].duty_cycle = 0x8000
"""
ENDLESS = LIT + "pwmio.PWMOut(board.D5, duty_cycle=65535)\nwhile True: time.sleep(1)"


def one_line(result, words, status=2):
    assert (result.status, result.out) == (status, "")
    assert result.err.count("\n") == 1, result.err
    assert words in result.err


def test_the_summary_shows_the_last_write_and_no_unused_chip(run):
    result = run(LIT + "print('hello')")
    assert (result.status, result.out) == (0, "hello\n")
    # 250 mV across 0.33 Ω
    assert result.err.splitlines()[1:] == ["  LT3966@0x5F CH2  378.8 mA (50 % of 757.6 mA)"]


def test_quiet_prints_no_summary(run):
    assert run(LIT, "--quiet").err == ""


def test_misuse_is_reported(run):
    result = run("import machine\nmachine.I2C(0).writeto(0x5F, b'\\x13\\x80')")
    assert "misuse: LT3966@0x5F: wrote DIM1L without a PEC" in result.err


def test_a_script_is_main_and_keeps_its_own_options(write, command):
    write("app/helper.py", "NAME = 'helper'")
    write("app/lib/library.py", "NAME = 'library'")
    write(
        "app/code.py",
        "import sys, helper, library; print(__name__, helper.NAME, library.NAME, sys.argv)",
    )
    result = command("--for", "1", "app/code.py", "--for", "x", "-m", "-h")
    assert result.out == "__main__ helper library ['app/code.py', '--for', 'x', '-m', '-h']\n"


@pytest.mark.parametrize("late", ["--for 3", "--for=3", "x --for 3 --for 4"])
def test_an_option_after_the_script_gets_a_warning_first(write, command, late):
    result = command("--quiet", write("main.py", "raise SystemExit('ran')"), *late.split())
    assert result.err.splitlines() == [
        "sim: --for went to the script. If it is meant for the simulator, put it before main.py",
        "ran",
    ]


def test_a_scripts_own_options_get_no_warning(write, command):
    script = write("main.py", "import sys; print('--for' in sys.argv)")
    result = command("--quiet", script, "--for", "3", "--force", "--help")
    assert (result.out, result.err) == ("True\n", "")


def test_a_module_keeps_its_options_and_its_status(write, command, folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    write("tool/__init__.py", "import board")
    write("tool/__main__.py", "import sys; print(sys.argv[1:]); sys.exit(7)")
    result = command("-m", "tool", "status", "--trace", "--", "-x")
    assert (result.status, result.out) == (7, "['status', '--trace', '--', '-x']\n")


def test_exit_with_a_message_is_status_1(run):
    result = run("raise SystemExit('no chip')", "--quiet")
    assert (result.status, result.err) == (1, "no chip\n")


def test_a_traceback_has_only_the_users_lines(run):
    result = run("import machine\ndef read():\n    machine.I2C(0).readfrom(0x20, 1)\nread()")
    assert result.status == 1
    assert result.err.count('File "') == result.err.count('script.py", line') == 2
    assert "machine.I2C(0).readfrom(0x20, 1)" in result.err


def test_a_syntax_error_shows_its_line(run):
    result = run("x = 1\nif x\n")
    assert result.status == 1
    assert result.err.count('File "') == result.err.count('script.py", line 2') == 1


@pytest.mark.parametrize("line", ["board.D99", "machine.Pin('D99')", "from board import D99"])
def test_an_unknown_pin_is_one_line(run, line):
    one_line(run(f"import board, machine\n{line}"), "script.py:2: unknown pin 'D99'", status=1)


def test_lt3966_options_replace_the_default_chip(run):
    source = "import machine; print(machine.I2C(0).scan())"
    assert run(source, "--lt3966", "0x51", "--lt3966", "92").out == f"{[0x0C, 0x51, 0x5C]}\n"


def test_a_bench_file_sets_the_wiring(run, write):
    source = """
        from sim.bench import Bench
        bench = Bench()
        bench.add_ht7945(pwm="LAMP", name="panel")
        """
    script = "import board, pwmio; pwmio.PWMOut(board.LAMP, duty_cycle=65535)"
    assert "panel  160.0 mA" in run(script, "--bench", write("wiring.py", source)).err


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("x = 1", "must set `bench`"),
        ("\nx = (", "wiring.py:1: SyntaxError"),
        ("from sim.bench import Bench\nBench().add_lt3966(0xBE)", "wiring.py:2: ValueError: 0xBE"),
    ],
)
def test_a_bad_bench_file_is_one_line(run, write, source, words):
    one_line(run("print(1)", "--bench", write("wiring.py", source)), words)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--for 0", "above 0"),
        ("--for nan", "above 0"),
        ("--lt3966 0x52", "no ADR strapping"),
        ("--lt3966 five", "not an address"),
        ("--lt3966 0x51 --lt3966 0x51", "already has"),
        ("--lt3966 0x51 --bench b.py", "not allowed with"),
        ("--bench missing.py", "cannot read missing.py"),
        ("--colour", "--colour"),
        ("--vcd missing/out.vcd", "cannot write missing/out.vcd"),
        ("--vcd .", "cannot write ."),
        ("--vcd script.py", "will not write"),
        ("--plot out.doc", ".png, .svg or .pdf"),
        ("--plot a.png --vcd a.png", "both name"),
        ("--fault open", "KIND"),
        ("--fault melt@1", "the kinds are"),
        ("--fault open@1", "from 1 to 4"),
        ("--fault open:0@1", "from 1 to 4"),
        ("--fault open:0x51:1@1", "no chip is called '0x51'"),
        ("--fault brownout:2@1", "whole chip"),
        ("--fault overheat@1", "no temperature"),
        ("-m no_such_module", "no module named"),
        ("-m json.decoder.x", "no module named"),
    ],
)
def test_a_bad_option_is_one_line_and_nothing_runs(run, options, words):
    one_line(run("print(1)", *options.split()), words)


def test_no_script_is_one_line(command):
    one_line(command(), "name a script")
    one_line(command("missing.py"), "cannot read missing.py")


def test_a_plot_without_matplotlib_is_refused_before_the_run(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    one_line(run("print(1)", "--plot", "out.png"), "pip install matplotlib")


@pytest.mark.parametrize(
    ("fault", "event"),
    [
        ("open channel 2 at 1.5 s", "fault at 1.500 s: LT3966@0x5F CH2 open"),
        ("short:2@1.5", "fault at 1.500 s: LT3966@0x5F CH2 short"),
        ("overcurrent 0x5f CH2 at 1500 ms", "fault at 1.500 s: LT3966@0x5F CH2 overcurrent"),
        ("overvoltage LT3966@0x5F 2 at 1", "fault at 1.000 s: LT3966@0x5F CH2 overvoltage"),
        ("brown-out at 1", "reset at 1.000 s: LT3966@0x5F brown-out"),
        ("open pt16972 string 4 at 1", "fault at 1.000 s: PT16972 string 4 open"),
        ("short pt16972 1 at 1", "fault at 1.000 s: PT16972 string 1 short"),
        ("overheat pt16972 at 1", "fault at 1.000 s: PT16972 over"),
        ("open 2 at 9", "the run was over before the fault 'open 2 at 9'"),
    ],
)
def test_a_scheduled_fault(run, fault, event):
    result = run(ENDLESS, "--for", "2", "--fault", fault)
    assert result.status == 0
    assert event in result.err


@pytest.mark.parametrize(("fault", "repair"), [("stuck bus", "bus"), ("disconnect", "")])
def test_the_chip_is_out_of_reach_until_the_repair(run, fault, repair):
    source = """
        import machine, time
        for _ in range(3):
            try: print(machine.I2C(0).writeto(0x5F, b""))
            except OSError: print("lost")
            time.sleep(1)
        """
    result = run(source, "--fault", f"{fault} at 0.5", "--fault", f"repair {repair} at 1.5")
    assert result.out.split() == ["0", "lost", "0"]


def test_the_trace_names_registers_and_judges_the_pec(run):
    source = """
        import machine
        for pec in (0x27, 0x28):
            machine.I2C(0).writeto(0x5F, bytes([0x13, 0x80, pec]))
        """
    result = run(source, "--trace", "--quiet")
    good, bad = result.err.splitlines()
    assert good.endswith("DIM1L = 0x80, PEC ok")
    assert bad.endswith("bad PEC (should be 0x27)")
    assert result.out == ""


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + "print('µ')\r\n".encode(),
        "x = 1\rprint('µ')\r".encode(),
        "# coding: latin-1\nprint('µ')".encode("latin-1"),
    ],
)
def test_a_script_as_editors_save_it(command, folder, content):
    (folder / "my code (1).txt").write_bytes(content)
    assert command("my code (1).txt").out == "µ\n"


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("utf-16", "is UTF-16"), ("utf-16-le", "NUL bytes"), ("cp1252", "a.py:2: byte 0xB5")],
)
def test_a_script_that_python_cannot_decode(command, folder, encoding, words):
    (folder / "a.py").write_bytes("x = 1\nprint('µ')".encode(encoding))
    one_line(command("a.py"), words)


def test_a_terminal_without_the_scripts_letters_does_not_stop_it(write, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii:surrogateescape")
    with start(write("a.py", "print('25 °C')")) as process:
        assert process.communicate(timeout=60)[0] == "25 ?C\n"


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "sim", "run", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_the_drivers_command_has_stdout_to_itself():
    with start("--trace", "-m", "lt3966", "status", "--json") as process:
        out, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert json.loads(out)["address"] == 0x5F


def test_ctrl_c_gives_the_summary_and_the_files(write, folder):
    loop = "time.sleep(1)\nprint('up', flush=True)\nwhile True: time.sleep(0)"
    script = write("a.py", LIT + loop)
    with start("--for", "10000", "--vcd", "out.vcd", script) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert process.returncode == 130
    assert err.startswith("sim: interrupted")
    assert "378.8 mA" in err
    assert "$enddefinitions" in (folder / "out.vcd").read_text()


@pytest.mark.parametrize("closed", ["stdout", "stderr"])
def test_a_closed_pipe_ends_the_run_quietly(write, closed):
    loop = "led.service()" if closed == "stderr" else "print(time.monotonic())"
    options = ["--trace"] if closed == "stderr" else []
    with start("--for", "100", *options, write("a.py", f"{LIT}while True: {loop}")) as process:
        getattr(process, closed).close()
        assert process.wait(60) == 141
        assert (process.stdout if closed == "stderr" else process.stderr).read() == ""
