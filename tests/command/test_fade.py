import signal

import pytest

from tests.command.desk import Desk
from tests.command.misbehaving import Forgetful


def at(desk, seconds, action):
    desk.bench.at(desk.clock.now + seconds, action)


def duties(desk, index=0):
    return [sample.duty for sample in desk.chip.channels[index].history]


@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_a_fade_is_even_to_the_eye_and_ends_on_time(desk, bus):
    assert desk.run(f"fade 1 on --seconds 2 {bus}").code == 0
    _, first, *_, last = samples = list(desk.chip.channels[0].history)
    assert (last.duty, last.time - first.time) == (1, pytest.approx(2, abs=0.03))
    halfway = min(samples, key=lambda sample: abs(last.time - 1 - sample.time))
    assert halfway.duty == pytest.approx(0.1842, abs=0.005)  # the CIE's L* = 50
    # Between its two frames, a step may dip by what DIMH holds.
    assert all(later > duty - 32 / 8192 for duty, later in zip(duties(desk), duties(desk)[1:]))
    assert len(set(duties(desk))) > 100


def test_channels_fade_from_where_they_are_to_their_own_ends(desk):
    desk.poke({0x11: 0x00, 0x14: 0x20, 0x23: 0xC0, 0x33: 0x40, 0x00: 0x02})
    for channel in desk.chip.channels:
        channel.history.clear()
    desk.run("fade 1 off 2 25% --seconds 300ms")
    assert [channel.duty for channel in desk.chip.channels] == [0, 0.25, 0.25, 0]
    falling, rising = duties(desk), duties(desk, 1)  # CH2 was disabled, so it starts from dark
    dip = 32 / 8192  # when a cycle ends between a step's two frames
    assert all(later <= duty + dip for duty, later in zip(falling, falling[1:]))
    assert all(later >= duty - dip for duty, later in zip(rising, rising[1:]))
    assert min(len(falling), len(rising)) > 5
    assert rising[0] == 1 / 64  # the smallest pulse at its six bits
    assert desk.chip.peek(0x14) == 0x20


def test_a_fade_can_set_the_frequency(desk):
    desk.run("fade 1 50% --seconds 0.1 --frequency 25kHz --clock 2MHz")
    assert (desk.chip.channels[0].frequency, desk.chip.channels[0].duty) == (31250, 0.5)


def test_a_fade_that_barely_moves_feeds_the_watchdog(desk):
    desk.poke({0x13: 0x80, 0x00: 0x40})
    result = desk.run("fade 1 50% --seconds 1")
    assert (result.code, desk.resets()) == (0, [])
    assert "--no-watchdog" in result.err
    assert desk.run("fade 1 25% --seconds 0.1 --no-watchdog").err == ""
    desk.clock.sleep(1)
    assert desk.chip.channels[0].duty == 0.25


@pytest.mark.parametrize("step", range(8))
def test_a_signal_leaves_the_light_where_it_is_and_says_where(desk, step):
    number = (signal.SIGINT, signal.SIGTERM)[step % 2]
    at(desk, 0.2 + step * 0.0017, lambda: signal.raise_signal(number))
    result = desk.run("fade 1,2 on --seconds 0.4 --json")
    first, second = (channel.duty for channel in desk.chip.channels[:2])
    assert (result.code, result.err) == (128 + number, "")
    assert 0.05 < first == second < 0.25
    assert [each["duty"] for each in result.json["channels"]] == [first, second]


@pytest.mark.parametrize("change", [{0x12: 0xE0, 0x13: 0}, {0x00: 0x01}, None])
@pytest.mark.parametrize("step", range(6))
def test_a_fade_does_not_relight_what_a_reset_or_another_program_darkened(desk, change, step):
    desk.poke({0x14: 0x20})

    def darken():
        if desk.bus.held:
            at(desk, 20e-6, darken)
        elif change:
            desk.chip.on_commit(change)
        else:
            desk.chip.power_cycle()

    at(desk, 0.2 + step * 0.002, darken)
    result = desk.run("fade 1 on --seconds 0.4")
    desk.settle()
    assert (result.code, desk.chip.channels[0].duty) == (1, 0)
    assert "a reset or another program" in result.err
    assert max(sample.current for sample in desk.light()[0]) == pytest.approx(33 / 1024 / 0.33)


def test_a_standalone_chip_cannot_fade():
    desk = Desk(address=0x50)
    assert (desk.run("fade 1 off").code, desk.written()) == (2, set())


def between_frames(desk, seconds, action):
    def act():
        if desk.bus.held:
            at(desk, 20e-6, act)
        else:
            action()

    at(desk, seconds, act)


@pytest.mark.parametrize("bus", ["", "--bus 1"])
def test_a_reset_between_a_steps_reads_ends_the_fade_and_relights_nothing(bus):
    for moment in range(40):
        desk = Desk()
        desk.poke({0x13: 0x80, 0x14: 0x20, 0x23: 0x80})
        between_frames(desk, 0.05 + moment * 0.0003, desk.chip.power_cycle)
        result = desk.run(f"fade 1 80% --seconds 0.2 --address 0x5F --clock 2MHz {bus}")
        desk.settle()
        assert (result.code, [each.duty for each in desk.chip.channels]) == (1, [0] * 4)


@pytest.mark.parametrize(
    ("glbcfg", "change", "code"),
    [(0x00, {0x10: 0x20}, 0), (0x00, {0x00: 0x40}, 0), (0x40, {0x00: 0x00}, 1)],
    ids=["alert mask", "watchdog on", "watchdog off"],
)
def test_a_fade_undoes_nothing_that_another_program_did_meanwhile(desk, glbcfg, change, code):
    desk.poke({0x13: 0x80, 0x23: 0x80, 0x00: glbcfg})
    between_frames(desk, 0.15, lambda: desk.chip.on_commit({0x23: 0, **change}))
    result = desk.run("fade 1 50.02% --seconds 0.5")
    desk.settle()
    assert (result.code, desk.chip.channels[1].duty) == (code, 0)
    assert {register: desk.chip.peek(register) for register in change} == change


def test_the_last_step_is_sent_again_if_it_was_lost():
    desk = Desk(Forgetful)
    desk.poke({0x12: 0xE0, 0x13: 0x80})
    desk.chip.forgets = 1
    assert desk.run("fade 1 off --seconds 0 --bus 1").code == 0
    assert (desk.chip.forgets, desk.chip.channels[0].programmed_duty) == (0, 0)


@pytest.mark.parametrize("text", ["5m", "0.5 m", "1m5"])
def test_a_time_that_could_be_minutes_is_not_taken_for_milliseconds(desk, text):
    result = desk.run(["fade", "1", "on", "--seconds", text])
    assert (result.code, desk.written()) == (2, set())
    assert "minutes" in result.err
