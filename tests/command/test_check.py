import errno
import io
import signal

import pytest

from sim.i2c import SMBus, Trouble
from sim.lt3966 import LT3966Model
from tests.command import misbehaving as bad
from tests.command.desk import FULL_CURRENT, Desk

EVERYTHING = "check --light --reset --clock 2MHz --json"
LOW_CURRENT = 26 / 256 * FULL_CURRENT
SHARED_STOP = {"before a bad PEC", "last write wins", "one STOP"}
BUSY = {
    0x10: 0xC0, 0x12: 0xE5, 0x13: 0x40, 0x14: 0x80,
    0x21: 0x04, 0x24: 0x05,
    0x31: 0x0B, 0x32: 0x60, 0x33: 0x01,
    0x41: 0x00, 0x50: 0xD0, 0x00: 0x38,
}  # fmt: skip


class Watcher(io.StringIO):
    """Answers the question from the last two flashes of the simulated light."""

    def __init__(self, chip):
        super().__init__()
        self.chip = chip

    def readline(self):
        flashes = []
        for channel in self.chip.channels:
            samples = list(channel.history)
            flashes += [
                sample
                for sample, following in zip(samples, samples[1:])
                if sample.duty and following.time - sample.time > 1
            ]
        first, second = sorted(flashes)[-2:]
        return "1\n" if first.average_current > second.average_current else "2\n"


def steps(result):
    return {step["name"]: (step["result"], step["detail"]) for step in result.json["steps"]}


def having(verdict, result):
    return {name for name, (found, _) in steps(result).items() if found == verdict}


@pytest.mark.parametrize(
    ("mclk", "options"),
    [(2e6, "--clock 2MHz --bus 1"), (3e5, "--clock 300kHz"), (4e6, "--vin 12V"), (3e5, "")],
)
def test_a_healthy_chip_passes_every_step(mclk, options):
    desk = Desk(mclk=mclk)
    desk.bus.frequency = 100_000
    desk.latch_open(2)
    result = desk.run(f"check --light --reset --json {options}", Watcher(desk.chip))
    beyond_this_bench = {"rewrite, latched"}
    if "--bus" not in options:
        beyond_this_bench |= SHARED_STOP
    if "--clock" not in options:  # too slow a bus for the fastest clock
        beyond_this_bench |= {"rewrite, lit"}
    assert having("pass", result) == set(steps(result)) - beyond_this_bench
    assert having("untested", result) == beyond_this_bench
    assert result.json["faults_at_start"] == ["CH2 OPEN"]
    assert desk.bench.misuse == []


def test_without_flags_nothing_lights_and_the_rest_is_untested(desk):
    result = desk.run("check --json")
    assert result.code == 0
    assert having("pass", result) == {
        "part ID", "link errors", "read-back", "ADC supply", "settings restored"
    }  # fmt: skip
    assert {steps(result)[name][1] for name in having("untested", result)} == {
        "needs --light", "needs --reset"
    }  # fmt: skip
    assert desk.written() == {0x50}
    assert not any(sample.duty for history in desk.light() for sample in history)


def test_each_flag_allows_only_its_own_steps(desk):
    assert "watchdog reset" in having("pass", desk.run("check --reset --json"))
    assert not any(sample.duty for history in desk.light() for sample in history)
    assert "ADC CH2" in having("pass", desk.run("check --light --channels 2 --clock 2MHz --json"))
    assert desk.resets() == ["watchdog"]
    assert [any(sample.duty for sample in each) for each in desk.light()] == [0, 1, 0, 0]


FAILURES = [
    (bad.WrongID, "part ID", "039760"),
    (bad.SometimesWrongPEC, "link errors", "frames (0.9"),
    (bad.stuck_low(0x50, 0x08), "read-back", "ADCCFG reads 0x22, not 0x2A"),
    (bad.measuring(0, lambda code: 0), "ADC supply", "runs on 3 V to 60 V"),
    (bad.measuring(0, lambda code: 2 * code), "ADC supply", "24 V, not the 12 V"),
    (bad.WanderingSupply, "ADC supply", "wanders"),
    (bad.OneSets, "1 sets no fault", "read 0xFF"),
    (bad.OneClears, "1 keeps a fault", "writing 1 cleared CH2 OPEN"),
    (bad.AnyWriteClears, "1 keeps a fault", "writing 1 cleared CH2 OPEN"),
    (bad.ZeroKeeps, "1 keeps a fault", "writing 0 did not clear CH2 OPEN"),
    (bad.stuck_low(0x43, 0x01), "channel read-back", "DIM4L reads 0x54, not 0x55"),
    (bad.measuring(5, lambda code: code // 4), "ADC CH1", "sense 6.25 mV"),
    (bad.measuring(7, lambda code: 20), "ADC CH2", "and 25 mV at 12"),
    (bad.measuring(8, lambda code: 0), "ADC CH3", "FB 0 V"),
    (bad.measuring(11, lambda code: 2 * code), "ADC CH4", "sense 50 mV"),
    (bad.HighBitsInDIMH, "DIMH/DIML order", "more in DIMH"),
    (bad.built_with(dim_layout="diml-right"), "DIM alignment", "right-aligned"),
    (bad.IgnoresPEC, "bad PEC", "ADIM1 reads 0x02, not 0x01"),
    (bad.BadPECDropsAll, "before a bad PEC", "ADIM1 reads 0x01, not 0x02"),
    (bad.FirstWriteWins, "last write wins", "ADIM1 reads 0x02, not 0x04"),
    (bad.ActsBeforeTheStop, "one STOP", "STOP had not come yet"),
    (bad.built_with(broadcast_data_syncs=False), "broadcast of 0x00", "ran on"),
    (bad.StoresTheBroadcastByte, "broadcast of 0x00", "ADIM4 reads 0x00"),
    (bad.upset_by_rewriting([0x13], LT3966Model.on_sync), "rewrite, lit", "DIM1L restarts"),
    (bad.upset_by_rewriting([0x14], LT3966Model.on_sync), "rewrite, lit", "ADIM1 restarts"),
    (bad.upset_by_rewriting([0x00], bad.toggle_off_bits), "rewrite, lit", "GLBCFG lowers"),
    (bad.IgnoresSync, "broadcast", "ran on"),
    (bad.DeafToBroadcasts, "broadcast", "not at 0x0C"),
    (bad.NeverResets, "watchdog reset", "no reset after"),
    (bad.ResetsWithoutFlag, "watchdog reset", "WDTFLAG was not set"),
    (bad.FlagsWithoutReset, "watchdog reset", "registers were not reset"),
    (lambda *at: LT3966Model(*at, watchdog_timeout=0.05), "watchdog reset", "although fed"),
    (bad.OtherPowerOnValues, "power-on values", "DIM3H reads 0xE0, not 0x00"),
    (bad.FlagStays, "watchdog flag", "did not clear it"),
]


@pytest.mark.parametrize(("model", "step", "evidence"), FAILURES, ids=[f[1] for f in FAILURES])
def test_a_misbehaving_chip_fails_just_its_step_and_gets_its_settings_back(model, step, evidence):
    desk = Desk(model)
    desk.latch_open(2)
    settings = desk.settings()
    bus = "--bus 1" if step in SHARED_STOP else ""
    result = desk.run(f"{EVERYTHING} --address 0x5F --vin 12V {bus}", Watcher(desk.chip))
    assert result.code == 1
    assert having("fail", result) == {step}
    assert evidence in steps(result)[step][1]
    assert {**desk.settings(), 0x00: desk.chip.peek(0x00) & 0x7F} == settings


def test_every_step_has_a_chip_that_fails_it(desk):
    covered = {step for _, step, _ in FAILURES} | {"settings restored", "rewrite, latched"}
    assert covered == set(steps(desk.run("check --json")))


def test_a_failed_restore_leaves_the_channels_off_and_lists_the_settings():
    class WearsOut(LT3966Model):
        def on_register_read(self, register):
            return 0xFF if register == 0x13 and self.events else super().on_register_read(register)

    desk = Desk(WearsOut)
    desk.poke({0x13: 0x40})
    result = desk.run("check --reset --json")
    verdict, detail = steps(result)["settings restored"]
    assert (result.code, verdict) == (1, "fail")
    assert "DIM1L=0x40" in detail
    assert desk.chip.peek(0x00) == 0x0F


def test_a_chip_that_goes_away_passes_no_further_step(desk):
    desk.bench.at(0.5, lambda: setattr(desk.chip, "connected", False))
    result = desk.run(EVERYTHING)
    assert result.code == 3
    assert having("fail", result) == {"settings restored"}
    assert {"ADC CH4", "broadcast", "watchdog reset"} <= having("untested", result)


@pytest.mark.parametrize("model", [LT3966Model, bad.HighBitsInDIMH, bad.IgnoresOffBits])
def test_the_leds_get_a_tenth_of_full_current_at_most(model):
    desk = Desk(model)
    desk.run(EVERYTHING, Watcher(desk.chip))
    peaks = [max(sample.current for sample in history) for history in desk.light()]
    assert peaks == pytest.approx([LOW_CURRENT] * 4)


def test_an_open_string_supplies_the_latched_fault(desk):
    desk.chip.channels[2].string.open()
    result = desk.run(EVERYTHING)
    assert steps(result)["1 keeps a fault"] == (
        "pass", "CH3 OPEN stayed when 1 was written, and went when 0 was"
    )  # fmt: skip
    assert having("fail", result) == {"ADC CH3"}
    assert "reports OPEN" in steps(result)["ADC CH3"][1]


def test_no_fault_or_a_lasting_one_proves_nothing_about_writing_1():
    desk = Desk(bad.AnyWriteClears)
    line = "check --light --channels 1 --clock 2MHz --json"
    assert "needs a latched fault" in steps(desk.run(line))["1 keeps a fault"][1]
    desk.chip.channels[0].force_voltage(40)
    verdict, reason = steps(desk.run(line))["1 keeps a fault"]
    assert verdict == "untested"
    assert "lasts even in the dark" in reason


@pytest.mark.parametrize(("model", "verdict"), [(LT3966Model, "pass"), (bad.IgnoresSync, "fail")])
def test_a_slow_bus_gives_the_right_verdict_on_the_broadcast_or_none(model, verdict):
    verdicts = []
    for hertz in (100_000, 50_000, 10_000):
        desk = Desk(model)
        desk.bus.frequency = hertz
        result = desk.run("check --light --channels 4 --clock 2MHz --bus 1 --json")
        verdicts.append(steps(result)["broadcast"][0])
    assert (verdicts[0], verdicts[2]) == (verdict, "untested")
    assert verdicts[1] in (verdict, "untested")


@pytest.mark.parametrize(
    ("answers", "verdict", "showings"),
    [
        ("", "untested", 1),
        ("n\n", "untested", 1),
        ("?\nR\n1\n", "pass", 2),
        ("r\n" * 9, "untested", 5),
    ],
)
def test_the_question_takes_what_a_person_may_answer(answers, verdict, showings):
    desk = Desk(bad.ADCNeverWaits)
    desk.poke(BUSY)
    settings = desk.settings()
    result = desk.run(EVERYTHING, answers)
    assert (result.code, steps(result)["DIMH/DIML order"][0]) == (0, verdict)
    assert result.err.count("Watch the LEDs of CH1") == showings
    assert desk.settings() == settings


def test_a_running_watchdog_survives_a_slow_answer_and_is_switched_on_again():
    desk = Desk(bad.ADCNeverWaits)

    class Ponderer(io.StringIO):
        def readline(self):
            desk.clock.sleep(30)
            return "1\n"

    desk.poke({0x13: 0x80, 0x00: 0x40})
    assert desk.run("check --light --clock 2MHz", Ponderer()).code == 0
    assert (desk.resets(), desk.chip.peek(0x00)) == ([], 0x40)


def test_a_neighbours_watchdog_is_never_starved(desk):
    neighbour = desk.add(0x51)
    desk.poke({0x00: 0x40}, neighbour)
    result = desk.run(f"{EVERYTHING} --address 0x5F")
    assert steps(result)["watchdog reset"] == (
        "untested", "an idle bus would trip the watchdog at 0x51"
    )  # fmt: skip
    assert desk.resets(neighbour) == []


def test_a_standalone_chip_is_neither_darkened_nor_reset():
    desk = Desk(address=0x50)
    light = desk.light()
    result = desk.run(EVERYTHING)
    assert result.code == 0
    assert "standalone" in steps(result)["watchdog reset"][1]
    assert (desk.light(), desk.written()) == (light, {0x50})


@pytest.mark.parametrize("seed", range(4))
def test_the_settings_come_back_over_a_noisy_bus(desk, seed):
    desk.poke(BUSY)
    settings = desk.settings()
    desk.bus.trouble = Trouble(seed, flip=0.003, nack=0.003, lost_ack=0.003)
    assert having("fail", desk.run(EVERYTHING)) == {"link errors"}
    assert desk.settings() == settings


def interrupted(number, writes):
    """Run the check, and send a signal after that many writes and again after each later one."""
    desk = Desk()
    desk.poke({**BUSY, 0x00: 0x78})
    before = [channel.average_current for channel in desk.chip.channels]
    settings = desk.settings()
    for channel in desk.chip.channels:
        channel.history.clear()
    commits = []

    def count():
        commits.append(desk.clock.now)
        if len(commits) >= writes:
            desk.clock.call_later(20e-6, lambda: signal.raise_signal(number))

    desk.chip.watch_commits(count)
    result = desk.run(f"{EVERYTHING} --channels 1 --address 0x5F", "1\n")
    assert desk.settings() == settings
    assert steps(result)["settings restored"][0] == "pass"
    for history, level in zip(desk.light(), before):
        assert all(sample.average_current <= max(level, LOW_CURRENT * 1.001) for sample in history)
    return result, len(commits)


@pytest.fixture(scope="module")
def writes_in_a_check():
    return interrupted(signal.SIGINT, writes=10**6)[1]


@pytest.fixture
def _hang_up_counts():
    """Under nohup the process ignores SIGHUP, and so does the command."""
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, before)


@pytest.mark.usefixtures("_hang_up_counts")
@pytest.mark.parametrize("share", range(21))
def test_the_settings_come_back_whenever_a_signal_lands(writes_in_a_check, share):
    number = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)[share % 3]
    handler = signal.getsignal(number)
    result, _ = interrupted(number, 1 + (writes_in_a_check - 1) * share // 20)
    assert result.code == 128 + number
    assert having("fail", result) == set()
    assert signal.getsignal(number) == handler


def test_an_adapter_that_cannot_share_a_stop_leaves_those_steps_untested(desk, mocker):
    real = SMBus.i2c_rdwr

    def as_an_mcp2221(bus, *messages):
        if len(messages) > 1 and not messages[-1].flags:
            raise OSError(errno.EOPNOTSUPP, "Operation not supported")
        real(bus, *messages)

    mocker.patch.object(SMBus, "i2c_rdwr", as_an_mcp2221)
    result = desk.run(EVERYTHING + " --bus 1", Watcher(desk.chip))
    assert (result.code, having("fail", result)) == (0, set())
    assert having("untested", result) >= SHARED_STOP
