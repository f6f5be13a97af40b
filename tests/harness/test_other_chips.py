"""Someone else's I2C chips."""

import pytest

from sim.bench import Bench
from sim.i2c import EEPROM, Device

PCA9685 = """
import board, adafruit_pca9685
pca = adafruit_pca9685.PCA9685(board.I2C())
print(round(pca.frequency))
pca.channels[1].duty_cycle = 0x8000
"""


def test_a_real_library_works_on_a_register_file(play, capsys):
    bench = Bench()
    chip = bench.add_registers(0x40, {0xFE: 0x1E})
    play(bench, PCA9685)
    assert capsys.readouterr().out == "197\n"  # 25 MHz / (4096 * (0x1E + 1))
    assert [write[1:] for write in chip.writes[-2:]] == [(0x0C, 0x00), (0x0D, 0x08)]
    assert chip[0x0D] == 0x08


def test_registers_from_the_command_line(run):
    assert run(PCA9685, "--registers", "0x40:0xFE=0x1E,0=0x11").out == "197\n"
    source = "import machine; print(machine.I2C(0).readfrom_mem(0x48, 1, 2).hex())"
    assert run(source, "--registers", "0x48:width=2,0=1,1=0x60A0").out == "60a0\n"


def test_wide_registers_keep_their_pointer_and_bytes_run_on(bench, machine_i2c):
    bench.add_registers(0x48, {2: 0x1234}, width=2)
    bench.add_registers(0x49, {0xF0: b"abc"})
    machine_i2c.writeto(0x48, b"\x02")
    assert machine_i2c.readfrom(0x48, 2) == machine_i2c.readfrom(0x48, 2) == b"\x12\x34"
    assert machine_i2c.readfrom_mem(0x49, 0xF1, 3) == b"bc\0"


@pytest.mark.parametrize(
    "source",
    [
        PCA9685,
        "import machine; machine.I2C(0).writeto(0x40, b'1')",
        "import smbus\ntry: smbus.SMBus(1).read_byte(0x40)\nexcept OSError: raise SystemExit(3)",
    ],
)
def test_a_silent_address_is_explained(run, source):
    assert "--registers 0x40" in run(source).err


def test_a_test_is_told_as_well(firmware, write):
    with pytest.raises(ValueError, match="0x40") as failure:
        firmware.run(write("main.py", PCA9685))
    assert "bench.add_registers(0x40" in failure.value.__notes__[0]


def test_a_chip_that_is_cut_off_gets_no_such_advice(run):
    source = "import machine, time; time.sleep(1); machine.I2C(0).writeto(0x5F, b'')"
    assert "--registers" not in run(source, "--fault", "disconnect at 0.5").err


@pytest.mark.parametrize(
    ("method", "answer", "error"),
    [
        ("on_write", None, TypeError),
        ("on_address", None, TypeError),
        ("on_read", b"\1", TypeError),
        ("on_read", 1.5, TypeError),
        ("on_read", 256, ValueError),
        ("on_read", -1, ValueError),
    ],
)
def test_a_wrong_answer_names_its_method(bench, machine_i2c, method, answer, error):
    type("Sensor", (Device,), {method: lambda *_: answer})(bench.bus, 0x23)
    with pytest.raises(error, match=rf"Sensor.{method}\(\) must return"):
        machine_i2c.readfrom_mem(0x23, 0, 1)


def test_an_address_is_for_one_device_at_a_time(bench):
    first = EEPROM(bench.bus)
    with pytest.raises(ValueError, match="already has a device at 0x50"):
        Device(bench.bus, 0x50)
    first.connected = False
    assert bench.add_registers(0x50).address == 0x50


@pytest.mark.parametrize(
    ("call", "options", "advised"),
    [
        ("readfrom(0x23, 2)", [], True),
        ("scan()", [], False),
        ("readfrom(0x5F, 2)", ["--fault", "disconnect at 0.5"], False),
    ],
)
def test_a_program_that_keeps_trying_a_silent_address_is_told_too(run, call, options, advised):
    source = f"""
        import machine, time
        while True:
            try: machine.I2C(0).{call}
            except OSError: pass
            time.sleep(1)
        """
    result = run(source, "--for", "3", *options)
    assert (result.status, "--registers" in result.err) == (0, advised)
