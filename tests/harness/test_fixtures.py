import sys
import time

import pytest

from lt3966 import LT3966

ENDLESS = """
import time
import board
import pwmio
from lt3966 import LT3966

led = LT3966(board.I2C())
pwm = pwmio.PWMOut(board.D5, duty_cycle=0x8000, frequency=200)

def main():
    led.channels[0].duty_cycle = 0x8000
    try:
        while True:
            time.sleep(0.05)
    finally:
        pwm.deinit()
        led.channels[0].duty_cycle = 0

if __name__ == "__main__":
    main()
"""


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "code.py").write_text(ENDLESS)
    return tmp_path / "code.py"


@pytest.mark.parametrize("face", ["machine_i2c", "busio_i2c", "smbus"])
def test_each_bus_fixture_reaches_the_bench(face, bench, request):
    LT3966(request.getfixturevalue(face)).channels[2].duty_cycle = 0x4000
    time.sleep(60)
    assert bench.lt3966.channels[2].duty == 0.25
    assert bench.clock.now == pytest.approx(60, abs=0.1)


def test_clean_up_at_the_time_limit_leaves_the_lights_as_they_were(bench, firmware, endless):
    firmware.run(endless, seconds=2)
    assert bench.clock.now == 2
    time.sleep(0.1)
    assert bench.lt3966.channels[0].duty == 0.5
    assert bench.pt16972.light.duty == pytest.approx(0.5, abs=0.001)


def test_a_test_breaks_something_midway_and_asks_the_firmware(bench, firmware, endless):
    channel = bench.lt3966.channels[0]
    bench.at(1.5, channel.string.open)
    script = firmware.run(endless, seconds=2)
    assert channel.at(1.4).duty == 0.5
    assert channel.duty == 0
    assert script.led.channels[0].faults == 0x02


def test_load_skips_the_main_part_and_call_runs_it(bench, firmware, endless):
    module = firmware.load(endless)
    assert bench.lt3966.channels[0].duty == 0
    assert sys.modules.get("code") is not module
    firmware.call(module.main, seconds=1)
    assert bench.lt3966.channels[0].duty == 0.5


def test_endless_firmware_without_a_limit_is_an_error(firmware, endless):
    with pytest.raises(TimeoutError, match="seconds="):
        firmware.run(endless)
