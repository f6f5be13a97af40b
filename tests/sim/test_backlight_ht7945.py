from sim.backlight import HT7945Model
from tests.sim.test_backlight_host import (
    milliamps,
    running,
)


def test_over_voltage_stops_the_chip_only_while_it_lasts():
    chip = running(HT7945Model)
    chip.over_voltage = True
    assert (chip.light.duty, chip.light.voltage) == (0, 12)
    chip.over_voltage = False
    assert chip.light.duty == 0.5


def test_the_last_good_string_keeps_its_current():
    chip = running(HT7945Model)
    chip.strings[0].open()
    for string in chip.strings[1:7]:
        string.short(3)
    assert milliamps(chip) == [0] * 7 + [20]


def test_an_under_voltage_lockout_is_not_a_power_cycle():
    chip = running(HT7945Model)
    chip.strings[0].open()
    chip.strings[0].repair()
    for dip, expected in ((3.5, [0, 20]), (0, [20, 20])):
        chip.supply = dip
        chip.supply = 12
        chip.clock.sleep(0.04)
        assert milliamps(chip)[:2] == expected
