"""Each protection that a host can observe, helper against model."""

import pytest

from ledctl.ht7945 import HT7945
from ledctl.isl97672b import FLAG, ISL97672B
from ledctl.pt4112 import FAULT, PT4112
from ledctl.pt16972 import CHIP_FAULT, LED_FAULT, PT16972

STRING_FAULTS = pytest.mark.parametrize("damage", ["open", "short"])


def milliamps(chip):
    return [round(current * 1000) for current in chip.string_currents]


def outcome(light):
    result = light.reset()
    assert bool(result) == (result.cleared is True)
    assert light.duty_cycle == 0x8000
    return str(result)


def heat(board, chip, *degrees):
    for chip.temperature in degrees:
        board.settle()


@pytest.mark.parametrize("helper", [PT16972, PT4112, HT7945, ISL97672B])
def test_under_voltage_goes_dark_and_comes_back_by_itself(board, helper):
    light, chip = board.lit(helper)
    chip.supply = 2.3
    assert chip.light.duty == 0
    if helper is PT4112:
        assert light.faults == (FAULT,)
    chip.supply = 12
    board.settle()
    assert set(milliamps(chip)) == {20}
    assert helper is HT7945 or not light.faults


class TestPT16972:
    def test_the_switch_current_limit_shows_nowhere(self, board):
        light, chip = board.lit(PT16972)
        chip.over_current = True
        board.settle()
        assert (light.faults, milliamps(chip)) == ((), [20] * 4)

    @STRING_FAULTS
    def test_a_string_fault_outlasts_an_enable_pulse(self, board, damage):
        light, chip = board.lit(PT16972)
        getattr(chip.strings[1], damage)()
        chip.strings[1].repair()
        assert light.faults == (LED_FAULT,)
        assert outcome(light) == "needs a power cycle"
        assert milliamps(chip) == [20, 0, 20, 20]

    @STRING_FAULTS
    def test_a_supply_switch_clears_it_once_it_is_mended(self, board, damage):
        light, chip = board.lit(PT16972, more=("power",))
        getattr(chip.strings[1], damage)()
        assert outcome(light) == "the fault is still there"
        chip.strings[1].repair()
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 4)

    def test_over_voltage_latches_until_an_enable_pulse(self, board):
        light, chip = board.lit(PT16972, more=("power",))
        chip.over_voltage = True
        chip.over_voltage = False
        assert (light.faults, chip.light.duty) == ((CHIP_FAULT,), 0)
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 4)
        assert len(chip.power.history) == 2  # the supply was left alone

    def test_heat_shuts_down_at_150_and_lets_go_at_130(self, board):
        light, chip = board.lit(PT16972)
        heat(board, chip, 150, 131)
        assert (light.faults, chip.light.duty) == ((CHIP_FAULT,), 0)
        assert outcome(light) == "needs a power cycle"  # /FLT2 cannot tell it from over-voltage
        heat(board, chip, 129)
        assert (light.faults, milliamps(chip)) == ((), [20] * 4)


class TestPT4112:
    def test_an_open_string_is_silent_and_the_others_rise_by_a_fifth(self, board):
        light, chip = board.lit(PT4112)
        chip.strings[0].open()
        assert (light.faults, milliamps(chip)) == ((), [0] + [24] * 5)

    def test_a_string_over_17_volts_is_dropped_in_silence(self, board):
        light, chip = board.lit(PT4112)
        chip.strings[0].short(7)
        assert (light.faults, milliamps(chip)) == ((), [0] + [20] * 5)

    def test_losing_every_string_stops_the_chip(self, board):
        light, chip = board.lit(PT4112)
        for string in chip.strings:
            string.open()
        assert light.faults == (FAULT,)

    @pytest.mark.parametrize("cause", ["over_current", "output_shorted"])
    @pytest.mark.parametrize("shifter", ["inverting", "non-inverting"])
    def test_an_overload_latches_until_an_enable_pulse(self, board, cause, shifter):
        inverted = shifter == "inverting"
        light, chip = board.lit(PT4112, model={"shifter": shifter}, fault_inverted=inverted)
        assert not light.faults
        setattr(chip, cause, True)
        board.settle()
        assert outcome(light) == "the fault is still there"
        setattr(chip, cause, False)
        board.settle()
        assert (light.faults, chip.light.duty) == ((FAULT,), 0)
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 6)

    def test_an_output_short_at_start_up_is_a_fault_once_start_up_is_over(self, board):
        light, chip = board.wire(PT4112)
        chip.output_shorted = True
        assert not light.faults
        board.settle()
        assert light.faults == (FAULT,)

    def test_heat_shuts_down_at_160_and_lets_go_at_145(self, board):
        light, chip = board.lit(PT4112)
        heat(board, chip, 160, 146)
        assert (light.faults, chip.light.duty) == ((FAULT,), 0)
        heat(board, chip, 144)
        assert (light.faults, milliamps(chip)) == ((), [20] * 6)


class TestHT7945:
    @STRING_FAULTS
    @pytest.mark.parametrize(
        ("more", "said", "first"),
        [((), "unknown; may need a power cycle", 0), (("power",), "unknown", 20)],
    )
    def test_a_string_returns_only_after_a_power_cycle(self, board, damage, more, said, first):
        light, chip = board.lit(HT7945, more=more)
        getattr(chip.strings[0], damage)()
        chip.strings[0].repair()
        assert (outcome(light), milliamps(chip)) == (said, [first] + [20] * 7)

    def test_over_voltage_is_dark_while_it_lasts(self, board):
        _, chip = board.lit(HT7945)
        chip.over_voltage = True
        assert chip.light.duty == 0
        chip.over_voltage = False
        board.settle()
        assert milliamps(chip) == [20] * 8

    def test_heat_shuts_down_at_140_and_lets_go_at_90(self, board):
        _, chip = board.lit(HT7945)
        heat(board, chip, 140, 91)
        assert chip.light.duty == 0
        heat(board, chip, 89)
        assert milliamps(chip) == [20] * 8


class TestISL97672B:
    """The cases are those of the datasheet's Table 1."""

    @pytest.mark.parametrize(
        ("damage", "degrees", "expected"),
        [
            pytest.param(lambda string: string.short(1), 25, [20] * 6, id="1"),
            pytest.param(lambda string: string.short(4), 25, [0] + [20] * 5, id="3"),
            pytest.param(lambda string: string.open(), 25, [0] + [20] * 5, id="4"),
            pytest.param(lambda string: string.bypass(1), 25, [20] * 6, id="5"),
            pytest.param(lambda string: string.bypass(3), 25, [20] + [0] * 5, id="7"),
            pytest.param(lambda string: string.mismatch(12), 135, [0] + [20] * 5, id="8"),
            pytest.param(lambda string: string.mismatch(12), 25, [0] + [20] * 5, id="10"),
        ],
    )
    def test_string_faults_flag_when_a_string_is_dropped(self, board, damage, degrees, expected):
        light, chip = board.lit(ISL97672B)
        chip.temperature = degrees
        damage(chip.strings[0])
        board.settle()
        assert milliamps(chip) == expected
        assert light.faults == ((FLAG,) if 0 in expected else ())
        assert outcome(light) == ("the fault is still there" if 0 in expected else "cleared")
        chip.strings[0].repair()
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 6)

    def test_a_short_flags_after_six_pwm_cycles(self, board):
        light, chip = board.lit(ISL97672B)
        chip.strings[0].short(4)
        board.clock.sleep(5.9 / 200)
        assert not light.faults
        board.clock.sleep(0.2 / 200)
        assert light.faults == (FLAG,)

    @pytest.mark.parametrize(
        "damage",
        [
            pytest.param(lambda string: string.short(1), id="2"),
            pytest.param(lambda string: string.bypass(1), id="6"),
            pytest.param(lambda string: string.mismatch(2), id="9"),
        ],
    )
    def test_each_overheating_takes_a_quarter_off_until_a_reset(self, board, damage):
        light, chip = board.lit(ISL97672B)
        damage(chip.strings[0])
        for expected in (15, 10, 5, 5):
            heat(board, chip, 150)
            assert chip.light.duty == 0
            heat(board, chip, 99)
            assert (light.faults, milliamps(chip)) == ((FLAG,), [expected] * 6)
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 6)

    def test_case_11_an_output_short_shuts_down_until_a_reset(self, board):
        light, chip = board.lit(ISL97672B)
        chip.output_shorted = True
        assert (light.faults, chip.light.duty) == ((FLAG,), 0)
        assert outcome(light) == "the fault is still there"
        chip.output_shorted = False
        assert (outcome(light), milliamps(chip)) == ("cleared", [20] * 6)
