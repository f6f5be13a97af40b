"""The races of test_races.py, down to the registers of an LT3966. And resets during a fade."""

import copy

import pytest

from benchmarks.board.idle import RememberingBus
from ledctl.fade import Fader
from ledctl.group import Group
from lt3966 import LT3966
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.ledctl import test_races as races
from tests.ledctl.test_races import build  # noqa: F401
from tests.lt3966.conftest import platform  # noqa: F401


class Registers(RememberingBus):
    """Far quicker than the model, for the many passes."""

    def duty(self, bank):
        if not self.registers[bank + 1] & 1:
            return 0xFFFF
        return self.registers[bank + 3] << 8 | (self.registers[bank + 2] & 0x1F) << 3


BLANK = Registers()


def attach():
    bus = copy.copy(BLANK)
    bus.registers = bytearray(BLANK.registers)
    return bus, LT3966(bus, clock=2e6)


def channel(clock):
    bus, led = attach()
    return led.channels[0], [lambda: bus.duty(0x10)], led.deinit


def group(clock):
    bus, led = attach()
    return Group(led.channels[:2]), [lambda: bus.duty(0x10), lambda: bus.duty(0x20)], led.deinit


HANDLERS = {**races.OFFS, "set": races.setting("brightness", 0.3), "update": races.update}
PAIRS = [
    pytest.param(where, kind, *calls[name], handler, id=f"{where}-{kind.__name__}-{name}-{handler}")
    for kind, calls in ((channel, races.CALLS), (group, races.GROUP_CALLS))
    for name in calls
    for handler in HANDLERS
    # The two differ only in how they write, which these calls cover.
    for where in (["board", "host"] if name in ("step", "off by fader") else ["board"])
]


@pytest.mark.parametrize(
    ("platform", "kind", "prepare", "call", "handler"), PAIRS, indirect=["platform"]
)
def test_the_registers_end_as_if_the_handler_came_before_or_after(
    platform,  # noqa: F811
    build,  # noqa: F811
    kind,
    prepare,
    call,
    handler,
):
    races.check_before_or_after(build, kind, prepare, call, HANDLERS[handler], repeats=False)


@pytest.mark.parametrize("kind", [channel, group])
@pytest.mark.parametrize("off", races.OFFS)
def test_an_off_wins_against_a_thread_that_fades(kind, off):
    races.test_an_off_wins_against_a_thread_that_fades(kind, off)


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("phase", range(20))
def test_stay_dark_ends_a_fade_at_full_current(platform, clock, grouped, phase):  # noqa: F811
    chip = LT3966Model(I2CBus(clock))
    led = LT3966(MachineI2C(chip.bus), stay_dark=True)
    fader = Fader(Group(led.channels) if grouped else led.channels[0])
    fader.start(1, 2)
    clock.call_later(0.3 + phase * 0.0131, chip.power_cycle)
    reports = 0
    for step in range(70):
        fader.update()
        reports += step % 5 == 0 and led.service()
        clock.sleep(0.01)
    assert (reports, led.last_recovery, fader.fading) == (1, "power", False)
    assert [each.programmed_duty for each in chip.channels] == [0] * 4
