import subprocess
import sys
from pathlib import Path

import pytest

from sim.lt3966 import LT3966Model, describe
from sim.wire import Wire
from tests.sim.lt3966_rig import ADIM1, CFG1, DIM1H, DIM1L, GLBCFG, STAT1, VIN, Rig, pec


@pytest.fixture
def rig():
    return Rig()


def test_the_frames_that_real_silicon_took_are_taken():
    rig = Rig(0x50)
    for frame in ("A0 11 01 0D", "A0 12 E0 9B", "A0 13 00 20"):
        assert all(rig.send(*bytes.fromhex(frame)))
        rig.bus.stop()
    assert [rig.read(register) for register in (CFG1, DIM1H, DIM1L)] == [0x01, 0xE0, 0x00]
    assert rig.channel.duty == 1  # standalone: read-back, but no dimming


def test_power_on_is_dark_with_the_part_id(rig):
    assert [rig.read(register) for register in (0xFD, 0xFE, 0xFF)] == [0x03, 0x96, 0x60]
    assert [rig.read(0x40 + offset) for offset in range(5)] == [0, 1, 0, 0, 0xFF]
    assert [rig.read(0x00), rig.read(0x50)] == [0, 0]
    assert [len(light.history) for light in rig.chip.lights] == [1] * 4


def test_writes_wait_for_the_stop_and_a_bad_pec_drops_its_frame_alone(rig):
    commits = []
    rig.chip.watch_commits(lambda: commits.append([rig.chip.peek(r) for r in (0x14, 0x24, 0x34)]))
    rig.frame(0x14, 9)
    rig.frame(0x14, 1)
    assert rig.send(0xBE, 0x24, 2, pec(0xBE, 0x24, 2) ^ 1) == [True, True, True, False]
    rig.frame(0x34, 3)
    assert rig.chip.peek(0x14) == 0xFF
    rig.bus.stop()
    rig.read(0x14)
    assert commits == [[1, 0xFF, 3]]
    assert rig.chip.misuse == []


def test_there_is_no_auto_increment(rig):
    assert rig.send(0xBE, DIM1L, 1, pec(0xBE, DIM1L, 1), 2)[-1] is False
    rig.send(0xBE, 0xFD)
    rig.send(0xBF)
    assert [rig.bus.read(True) for _ in range(3)] == [0x03, pec(0xBF, 0x03), 0xFF]


def test_a_corrupted_pointer_reads_another_register_with_a_good_pec(rig):
    rig.bus.inject(1, flip=0x02)
    assert rig.read(0xFD) == 0x60


def test_reserved_and_read_only_bits_keep_their_values(rig):
    before = rig.read(VIN)
    rig.write(CFG1, 0xF1, GLBCFG, 0xC0, 0xFD, 0, VIN, before ^ 1, 0x15, 1)
    assert [rig.read(r) for r in (CFG1, GLBCFG, 0xFD, VIN, 0x15)] == [0x01, 0x40, 0x03, before, 0]
    assert rig.chip.misuse == [
        "wrote ID0, which is read-only",
        "wrote VIN, which is read-only",
        "wrote register 0x15, which does not exist",
    ]


def test_a_missing_pec_is_misuse_unless_the_bus_caused_it(rig):
    rig.bus.inject(2, lost_ack=True)
    rig.send(0xBE, ADIM1, 1)
    rig.send(0xBE, ADIM1)
    rig.bus.stop()
    assert rig.chip.misuse == []
    rig.send(0xBE, ADIM1, 1)
    assert rig.read(ADIM1) == 0xFF
    assert rig.chip.misuse == ["wrote ADIM1 without a PEC, so it was ignored"]


def test_a_bus_above_400_khz_is_misuse(rig):
    rig.bus.frequency = 1_000_000
    rig.read(0)
    assert "400 kHz" in rig.chip.misuse[0]


def test_the_watchdog_resets_after_100_ms_without_any_start(rig):
    rig.write(GLBCFG, 0x40, CFG1, 0)
    for _ in range(5):
        rig.sleep(0.099)
        rig.send(0x40)
        rig.bus.stop()
    assert rig.channel.duty == 1
    rig.sleep(0.1)
    assert (rig.channel.duty, rig.read(GLBCFG), rig.read(CFG1)) == (0, 0x80, 1)
    assert rig.events("reset") == ["watchdog"]
    rig.write(GLBCFG, 0x40)
    assert rig.read(GLBCFG) == 0xC0
    rig.write(GLBCFG, 0x00)
    rig.sleep(1)
    assert rig.read(GLBCFG) == 0


def test_a_vanished_chip_keeps_running_and_starves():
    rig = Rig(watchdog_timeout=0.075)
    rig.write(GLBCFG, 0x40, CFG1, 0)
    rig.chip.connected = False
    rig.sleep(0.07)
    assert not rig.answers()
    assert rig.channel.duty == 1
    rig.sleep(0.006)
    assert rig.chip.peek(GLBCFG) == 0x80


def test_a_power_cycle_sets_no_flag_and_forgets_uncommitted_writes(rig):
    rig.write(GLBCFG, 0x40, ADIM1, 5)
    rig.frame(CFG1, 0)
    rig.chip.power_cycle()
    rig.bus.stop()
    rig.sleep(1)
    assert [rig.read(register) for register in (GLBCFG, ADIM1, CFG1)] == [0, 0xFF, 1]


def test_undervoltage_lockout_has_hysteresis(rig):
    seen = []
    for volts in (2.72, 2.6, 2.72, 3):
        rig.chip.supply = volts
        rig.sleep(0.01)
        seen.append(rig.answers())
    assert seen == [True, False, False, True]
    assert rig.events("reset") == ["brown-out"]


def test_en_holds_the_chip_in_reset_and_it_takes_time_to_wake(rig):
    enable = Wire(rig.clock, "EN")
    rig = Rig(0x50, rig.bus, enable=enable)
    assert (rig.answers(), rig.channel.duty) == (False, 0)
    enable.drive("host", 1)
    assert not rig.answers()
    rig.sleep(0.01)
    assert (rig.answers(), rig.channel.duty) == (True, 1)
    enable.drive("host", 0)
    assert (rig.answers(), rig.channel.duty) == (False, 0)


def test_messages_are_described_by_register_and_pec(rig):
    rig.write(DIM1L, 0x80)
    rig.read(STAT1)
    rig.send(0xA2)
    rig.send(0xBE, 0x14, 0, pec(0xBE, 0x14, 0) ^ 1)
    rig.sync()
    rig.alert_response()
    assert [line[41:] for line in describe(rig.bus.trace)] == [
        "DIM1L = 0x80, PEC ok",
        "point at STAT1",
        "STAT1 is 0x00, PEC ok",
        "no answer",
        f"ADIM1 = 0x00, bad PEC (should be 0x{pec(0xBE, 0x14, 0):02X})",
        "broadcast sync",
        "alert response: nobody",
    ]


def test_a_subclass_can_change_writes_and_reads():
    class Odd(LT3966Model):
        def on_commit(self, writes):
            super().on_commit({register + 1: value for register, value in writes.items()})

        def on_register_read(self, register):
            return super().on_register_read(register) | 0x02

    rig = Rig(model=Odd)
    rig.write(DIM1H, 0x40)
    assert (rig.channel.programmed_duty, rig.read(STAT1), rig.chip.peek(STAT1)) == (0.25, 2, 2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"address": 0xBE}, "use 0x5F"),
        ({"address": 0x52}, "no ADR strapping"),
        ({"dim_layout": "left"}, "one of diml-left, diml-right, dimh-left, dimh-right"),
        ({"mclk": 2}, "300 kHz"),
        ({"sense_ohms": 0}, "above 0"),
        ({"sense_ohms": (1, 1)}, "or four"),
        ({"supply": float("nan")}, "finite"),
    ],
)
def test_a_bad_board_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        Rig(**options)


SCENARIO = """
from sim.clock import Clock
from sim.i2c import *
from sim.lt3966 import *
bus = I2CBus(Clock())
chip = LT3966Model(bus, 0x50)
EEPROM(bus, 0x57), AlertingDevice(bus, 0x20)
machine, busio, smbus = MachineI2C(bus), BusioI2C(bus), SMBus(bus)
busio.try_lock()
busio.writeto_then_readfrom(0x50, b"\\xfe", bytearray(3), in_start=1)
smbus.write_i2c_block_data(0x50, 0x12, [0xE0, 0x9B])
machine.writeto(0x50, bytes([0x50, 0xC0, PEC]))
chip.channels[1].string.short()
chip.ext1 = 0.5
bus.clock.sleep(0.1)
machine.readfrom_mem(0x50, 0x53, 2)
bus.trouble = Trouble(7, 0.1, 0.1, 0.1)
for register in range(0x50, 0x70):
    try:
        machine.readfrom_mem(0x50, register, 2)
    except OSError as error:
        print(error.errno)
print("\\n".join(describe(bus.trace)), list(bus.trace[0].edges()))
print([event.text for event in chip.events], len(chip.channels[1].history))
""".replace("PEC", str(pec(0xA0, 0x50, 0xC0)))


def test_micropython_gives_the_same_run_as_cpython(tool):
    ours, theirs = (
        subprocess.check_output([python, "-c", SCENARIO], cwd=Path(__file__).parents[2], text=True)
        for python in (sys.executable, tool("micropython"))
    )
    assert "EXT1 is 0x64" in ours
    assert ours == theirs
