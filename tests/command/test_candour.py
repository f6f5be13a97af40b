"""What the commands say is what the chip does, and what they cannot know they do not claim."""

import pytest

from sim.lt3966 import LT3966Model
from tests.command.desk import Desk
from tests.command.misbehaving import Forgetful


def last_column(result):
    return [line.split()[-1] for line in result.out.splitlines() if line[0].isdigit()]


@pytest.mark.parametrize("line", ["set 1 50%", "set 1 on", "fade 1 50% --seconds 0"])
def test_lighting_at_full_current_is_said(desk, line):
    assert desk.run(line).out.count("CH1: full current") == 1
    assert "CH1: full current" in desk.run(f"{line} --json").json["notes"][0]
    desk.poke({0x14: 0x7F})
    assert "full current" not in desk.run(line).out


@pytest.mark.parametrize("line", ["set 1 50% --analog 255", "set 1 off", "set 1 off --analog 9"])
def test_what_was_asked_for_gets_no_note(desk, line):
    assert desk.run(f"{line} --json").json["notes"] == []


def test_a_current_that_lights_nothing_is_said(desk):
    desk.poke({0x23: 0x80, 0x33: 0x80, 0x00: 0x04})
    assert "CH1, CH3: still dark" in desk.run("set 1-3 350mA --sense-ohms 0.33").out


@pytest.mark.parametrize("verb", ["set", "fade --seconds 0.1"])
@pytest.mark.parametrize("fault", ["open", "short"])
def test_lighting_a_faulty_string_shows_the_fault(desk, verb, fault):
    getattr(desk.chip.channels[1].string, fault)()
    result = desk.run(f"{verb} 1,2 50%")
    assert (result.code, last_column(result)) == (1, ["none", fault.upper()])
    assert f"{fault.upper()}: FB" in result.out
    assert desk.run(f"{verb} 2 50% --json").json["channels"][0]["faults"] == [fault.upper()]
    assert desk.run(f"{verb} 1 50%").code == 0


@pytest.mark.parametrize(("mclk", "hertz"), [(4e6, 400_000), (2e6, 400_000), (2e6, 100_000)])
def test_a_short_is_seen_wherever_its_retries_fall(mclk, hertz):
    desk = Desk(mclk=mclk)
    desk.bus.frequency = hertz
    desk.chip.channels[0].string.short()
    desk.poke({0x13: 0x80})
    for step in range(20):
        desk.clock.sleep(step * 170e-6)
        assert desk.run("faults 1 --address 0x5F").code == 1


def test_a_dark_string_is_not_called_free_of_faults(desk):
    desk.latch_open(4)
    desk.poke({0x13: 0x80, 0x23: 0x80, 0x43: 0, 0x00: 0x02})
    expected = ["none", "untested", "untested", "OPEN"]
    assert last_column(desk.run("status")) == expected
    assert [line.split()[1] for line in desk.run("faults").out.splitlines()[:4]] == expected
    channels = desk.run("status --json").json["channels"]
    assert [channel["lit"] for channel in channels] == [True, False, False, False]
    assert last_column(desk.run("monitor 2,3 --count 1")) == ["untested"]


def test_status_takes_channels(desk):
    desk.latch_open(2)
    result = desk.run("status 1 3 --json")
    assert (result.code, [each["channel"] for each in result.json["channels"]]) == (0, [1, 3])
    assert desk.run("status 2").code == 1


def volts(result):
    return {each["name"]: each["volts"] for each in result.json["registers"] if "volts" in each}


def test_read_converts_a_result_and_hands_the_adc_back(desk):
    desk.chip.supply = 24
    desk.poke({0x13: 0x80, 0x50: 0x13})
    settings = desk.settings()
    assert volts(desk.run("read VIN ILED1 ILED2 --json")) == {
        "VIN": 24, "ILED1": 0.25, "ILED2": None
    }  # fmt: skip
    assert "not converted: the channel is dark" in desk.run("read VFB2").out
    assert desk.settings() == settings


def test_read_gives_no_volts_where_converting_would_clear_the_watchdog_flag(desk):
    desk.poke({0x00: 0x40})
    desk.clock.sleep(0.2)
    desk.poke({0x00: 0x40})
    assert volts(desk.run("read VIN --json")) == {"VIN": None}
    assert desk.chip.peek(0x00) == 0xC0


def test_dump_gives_volts_only_from_an_automatic_round_that_runs(desk):
    assert set(volts(desk.run("dump --json")).values()) == {None}
    desk.poke({0x13: 0x80, 0x50: 0xD0})  # CH2 is dark, and stalls it
    assert set(volts(desk.run("dump --json")).values()) == {None}
    desk.poke({0x00: 0x0E})
    found = volts(desk.run("dump --json"))
    assert (found["VIN"], found["ILED1"], found["ILED2"]) == (12, 0.25, None)
    assert volts(desk.run("read VIN --json")) == {"VIN": 12}
    assert desk.written() == set()


@pytest.mark.parametrize(
    ("typed", "bits", "shown"),
    [
        *((each, 13, each) for each in ("0.1", "0.5", "1", "5", "10", "12.5", "33.33", "99.9")),
        *((each, 10, each) for each in ("1", "10", "50.1", "90")),
        ("10", 6, "9.4"),  # 6/64
        ("0.001", 13, "0.012"),  # 1/8192
        ("99.999", 13, "99.99"),
        ("100", 13, "100"),
    ],
)
def test_a_duty_reads_as_it_was_typed_unless_the_chip_is_far_from_that(desk, typed, bits, shown):
    assert f"\n1   {shown} % " in desk.run(f"set 1 {typed}% --resolution {bits}").out


def test_on_and_off_are_duties(desk):
    desk.run("set all on")
    desk.run("set 2 OFF 3 on")
    desk.settle()
    assert [channel.duty for channel in desk.chip.channels] == [1, 0, 1, 1]


def test_on_and_off_switch_a_standalone_chip():
    desk = Desk(address=0x50)
    assert [desk.run(line).code for line in ("set all off", "set 3 on")] == [0, 0]
    desk.settle()
    assert [channel.duty for channel in desk.chip.channels] == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("wanted", "hertz"),
    [("3kHz", 2e6 / 512), ("25kHz", 31250), ("100", 2e6 / 8192), ("488.3", 2e6 / 4096)],
)
def test_frequency_takes_the_most_bits_that_are_fast_enough(desk, wanted, hertz):
    desk.run(f"set 1 50% --frequency {wanted} --clock 2MHz")
    desk.run("set 1 25%")
    assert (desk.chip.channels[0].frequency, desk.chip.channels[0].duty) == (hertz, 0.25)


def test_a_frequency_that_the_chip_cannot_remember_is_said(desk):
    assert "forgotten" not in desk.run("set 1 50% --frequency 25kHz --clock 2MHz").out
    assert "CH1: 6 bits are forgotten" in desk.run("off").out


def lit_chips(desk, *addresses):
    chips = [desk.chip, *map(desk.add, addresses)]
    for chip in chips:
        desk.poke({0x13: 0x80, 0x41: 0x00}, chip)
    return chips


def is_dark(chip):
    return not any(channel.programmed_duty for channel in chip.channels)


def test_off_darkens_every_chip_unless_it_is_aimed(desk):
    chips = lit_chips(desk, 0x50, 0x54)
    assert desk.run("off 1").code == 2
    assert desk.run("off --address 0x54").code == 0
    assert [*map(is_dark, chips)] == [False, False, True]
    result = desk.run("off --json")
    assert (result.code, [each["address"] for each in result.json["chips"]]) == (
        0, [0x50, 0x54, 0x5F]
    )  # fmt: skip
    assert all(map(is_dark, chips))


class Unsteady(LT3966Model):
    reads = 0

    def on_register_read(self, register):
        self.reads += 1
        return self.reads & 0xFF if register == 0x14 else super().on_register_read(register)


@pytest.mark.parametrize("model", [Forgetful, Unsteady])
def test_a_chip_that_stays_lit_is_named_and_the_others_go_dark(desk, model):
    lit_chips(desk)
    broken = desk.add(0x51, model)
    desk.poke({0x13: 0x80}, broken)
    broken.forgets = 10**6
    result = desk.run("off")
    assert result.code == 3
    assert "may still be on" in result.err
    assert "0x51" in result.err
    assert is_dark(desk.chip)


@pytest.mark.parametrize(("line", "duty"), [("off", 0), ("set 1 25%", 0.25), ("set 1 75%", 0.75)])
def test_a_write_that_was_acknowledged_and_lost_is_sent_again(line, duty):
    desk = Desk(Forgetful)
    desk.poke({0x12: 0xE0, 0x13: 0x80})
    desk.chip.forgets = 1
    assert desk.run(f"{line} --bus 1").code == 0
    assert (desk.chip.forgets, desk.chip.channels[0].programmed_duty) == (0, duty)
