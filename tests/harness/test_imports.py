"""Whose module an import gives, and what is said when there is none."""

import logging
import subprocess
import sys
from types import SimpleNamespace

import pytest

from sim.bench import Bench


@pytest.mark.parametrize("place", ["", "lib/"])
@pytest.mark.parametrize("name", ["logging", "secrets", "keypad", "adafruit_rgbled"])
def test_the_programs_own_module_wins_and_harms_nobody(firmware, write, place, name):
    write(f"{place}{name}.py", "OWN = True")
    write("helper.py", f"from {name} import OWN")
    script = firmware.run(write("main.py", f"import helper, concurrent.futures, {name}"))
    assert getattr(script, name).OWN is script.helper.OWN is True
    assert not hasattr(__import__(name), "OWN")


def test_python_keeps_its_own_while_the_program_is_loaded(firmware, write):
    write("lib/logging/__init__.py", "from . import handlers")
    write("lib/logging/handlers.py", "import logging\nparent = logging")
    module = firmware.load(write("main.py", "import logging.handlers"))
    assert module.logging.handlers.parent is module.logging is not logging
    assert sys.modules["logging"] is logging


def test_namesakes_in_the_working_directory_do_not_stop_the_command(write):
    for name in ("logging", "random", "datetime", "queue"):
        write(f"{name}.py", "OWN = True")
    write("main.py", "import asyncio, logging, queue; print(logging.OWN, queue.OWN)")
    command = [sys.executable, "-m", "sim", "run", "main.py"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "True True\n"


def test_a_mock_still_wins_over_a_neighbour(firmware, write, monkeypatch):
    write("config.py", "LEVEL = 1")
    monkeypatch.setitem(sys.modules, "config", SimpleNamespace(LEVEL=2))
    assert firmware.run(write("main.py", "from config import LEVEL")).LEVEL == 2


def test_the_u_names_and_the_heap(run):
    source = """
        import gc, ubinascii, ucollections, uerrno, uio, ujson, umachine, uos, urandom, ure, usys
        from ustruct import pack
        from utime import *
        sleep_ms(1)
        print(ubinascii.hexlify(pack(">H", 258)), ujson.loads("[1]"), gc.mem_free(), len(gmtime()))
        """
    assert run(source).out == "b'0102' [1] 200000 8\n"


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("import pyb", "pyb"),
        ("from network import WLAN", "network"),
        ("import pulseio", "pulseio"),
        ("from machine import Pin, UART", "machine.UART"),
        ("import machine; machine.SPI(0)", "machine.SPI"),
        ("import board; board.SPI()", "busio.SPI"),
        ("import keypad; keypad.KeyMatrix", "keypad.KeyMatrix"),
    ],
)
@pytest.mark.parametrize("quiet", [[], ["--quiet"]])
def test_what_is_not_simulated_says_so_and_how_to_supply_it(run, line, name, quiet):
    result = run(line, *quiet)
    assert result.status == 1
    assert f"{name} is not simulated" in result.err
    assert f'bench.add_stand_in("{name}"' in result.err


@pytest.mark.parametrize("board", [None, "pico"])
def test_stand_ins_reach_the_firmware_and_go_with_it(play, board):
    bench = Bench(board)
    bench.add_stand_in("network", SimpleNamespace(STA_IF=7))
    bench.add_stand_in("machine.UART", list)
    script = play(bench, "import network\nfrom machine import UART")
    assert (script.network.STA_IF, script.UART) == (7, list)
    with pytest.raises(ImportError):
        play(Bench(board), "from machine import UART")
    assert "network" not in sys.modules


def test_a_stand_in_may_come_after_the_fixtures(bench, firmware, write):
    bench.add_stand_in("busio.SPI", lambda: "spi")
    assert firmware.run(write("main.py", "import board\nspi = board.SPI()")).spi == "spi"


@pytest.mark.parametrize("board", [None, "esp32"])
@pytest.mark.parametrize(
    ("name", "stand_in"),
    [
        ("umqtt", SimpleNamespace(simple=SimpleNamespace(MQTTClient=7))),
        ("umqtt.simple", SimpleNamespace(MQTTClient=7)),
        ("umqtt.simple.MQTTClient", 7),
    ],
)
def test_a_stand_in_serves_for_a_module_in_a_package(play, board, name, stand_in):
    bench = Bench(board)
    bench.add_stand_in(name, stand_in)
    main = play(bench, "import umqtt.simple\nfrom umqtt.simple import MQTTClient")
    assert main.MQTTClient == main.umqtt.simple.MQTTClient == 7
    assert "umqtt" not in sys.modules
