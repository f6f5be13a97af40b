import pytest

from tests.command.desk import BROADCAST, FULL_CURRENT, Desk


def duties(desk):
    desk.settle()
    return [channel.duty for channel in desk.chip.channels]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("set 1 50%", [0.5, 0, 0, 0]),
        ("set all 75%", [0.75] * 4),
        ("set 1,4 100%", [1, 0, 0, 1]),
        ("set 2-3 --duty 25", [0, 0.25, 0.25, 0]),
        ("set 1 2 50% 3 25%", [0.5, 0.5, 0.25, 0]),
        ("set all 50% 2 0%", [0.5, 0, 0.5, 0.5]),
        ("set 1 0.0001% 2 99.9999%", [1 / 8192, 8191 / 8192, 0, 0]),
        ("set 1 10% --resolution 6", [6 / 64, 0, 0, 0]),
    ],
)
def test_set_leaves_the_light_on_and_reports_it(desk, line, expected):
    result = desk.run(f"{line} --json")
    desk.clock.sleep(1)
    assert (result.code, result.err) == (0, "")
    assert duties(desk) == expected
    for channel in result.json["channels"]:
        assert channel["duty"] == expected[channel["channel"] - 1]


def test_current_and_analog_set_adim(desk):
    desk.run("set 1 2 125mA --sense-ohms 1,0.5,1,1")
    desk.run("set 3 --analog 0x19")
    assert [desk.chip.peek(register) for register in (0x14, 0x24, 0x34)] == [0x7F, 0x3F, 0x19]
    assert duties(desk) == [0] * 4


def test_set_lights_a_disabled_channel_only_when_given_a_duty(desk):
    desk.poke({0x00: 0x03})
    assert "disabled" in desk.run("set 1 50% 2 100mA --sense-ohms 1").out
    assert desk.chip.peek(0x00) == 0x02


def test_a_new_mask_keeps_a_latched_fault(desk):
    desk.latch_open(1)
    desk.run("set 1 --alert-mask open,overcurrent")
    assert desk.chip.peek(0x10) == 0xA2


@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_trading_duty_for_current_never_flashes(desk, bus):
    for line in ("100% --analog 24", "10% --analog 255", "100% --analog 24"):
        desk.run(f"set all {line} {bus}")
        desk.settle()
    brightest = max(sample.average_current for history in desk.light() for sample in history)
    assert brightest == pytest.approx(0.1 * FULL_CURRENT, rel=0.01)


def test_all_channels_change_at_one_stop(desk):
    commits = []
    desk.chip.watch_commits(lambda: commits.append(desk.clock.now))
    desk.run("set 1 10% 2 20% 3 30% 4 40% --analog 100 --bus 1")
    assert len(commits) == 1


def test_off_darkens_and_keeps_the_current(desk):
    desk.run("set all 100% --analog 9")
    desk.run("off 2")
    assert duties(desk) == [1, 0, 1, 1]
    desk.run("off")
    assert duties(desk) == [0] * 4
    assert desk.chip.peek(0x24) == 9


@pytest.mark.parametrize("line", ["set 1 50%", "write 0x13 0x80"])
def test_a_running_watchdog_is_warned_of(desk, line):
    desk.poke({0x00: 0x40})
    assert "--no-watchdog" in desk.run(line).err


@pytest.mark.parametrize("line", ["set 1 50% --no-watchdog", "set --no-watchdog"])
def test_no_watchdog_lets_the_light_outlive_the_command(desk, line):
    desk.poke({0x00: 0x40, 0x13: 0x80})
    assert desk.run(line).err == ""
    desk.clock.sleep(1)
    assert duties(desk)[0] == 0.5


def test_a_standalone_chip_can_be_switched_but_not_dimmed():
    desk = Desk(address=0x50)
    assert "standalone" in desk.run("scan").out
    result = desk.run("set 1 100% 2 50%")
    assert (result.code, desk.written()) == (2, set())
    assert "strap it for another address" in result.err
    desk.run("off")
    desk.run("set 2 100%")
    assert duties(desk) == [0, 1, 0, 0]


def test_write_sends_one_register_and_shows_it(desk):
    assert desk.run("write dim2h 0b11100001").out.split() == [
        "0x22", "DIM2H", "0xE1", "SCL=7", "DIM[4:0]=1"
    ]  # fmt: skip
    assert desk.written() == {0x22}


def test_sync_aligns_two_chips(desk):
    desk.clock.sleep(10e-6)
    other = desk.add(0x51)
    assert desk.chip.channels[0].phase != other.channels[0].phase
    assert desk.run("sync --json").json == {"chips": [0x51, 0x5F]}
    assert BROADCAST in desk.addressed()
    assert desk.chip.channels[0].phase == other.channels[0].phase


def test_clear_tells_a_past_fault_from_a_lasting_one(desk):
    desk.latch_open(1)
    desk.latch_open(2)
    desk.chip.channels[1].string.open()
    assert desk.run("faults 1 --clear").code == 0
    desk.latch_open(1)
    result = desk.run("faults --clear --json")
    assert result.code == 1
    first, second, *_ = result.json["channels"]
    assert (first["faults"], first["cleared"]) == ([], ["OPEN"])
    assert (second["faults"], second["cleared"]) == (["OPEN"], [])


def test_clear_restarts_only_the_named_latched_off_channel(desk):
    desk.poke({0x10: 0x40, 0x11: 0x04, 0x20: 0x40, 0x21: 0x04})
    for channel in desk.chip.channels[:2]:
        channel.string.short()
        desk.settle()
        channel.string.repair()
    desk.run("faults 2 --clear")
    assert duties(desk) == [0, 1, 0, 0]
