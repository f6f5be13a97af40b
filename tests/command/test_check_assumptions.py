"""The bring-up check on chips and ports that read the datasheet's open points differently."""

import pytest

from sim.i2c import BusioI2C, SMBus
from sim.lt3966 import LT3966Model
from tests.command import misbehaving as bad
from tests.command.desk import BROADCAST, Desk
from tests.command.test_check import LOW_CURRENT, Watcher, having, steps

LIGHT = "check --light --channels 1 --clock 2MHz --address 0x5F --json"
ORDER, ALIGNMENT = "DIMH/DIML order", "DIM alignment"


@pytest.mark.parametrize(
    ("high_bits", "alignment", "failing"),
    [
        ("DIML", "left", set()),
        ("DIML", "right", {ALIGNMENT}),
        ("DIMH", "left", {ORDER}),
        ("DIMH", "right", {ORDER, ALIGNMENT}),
    ],
)
@pytest.mark.parametrize("mclk", [3e5, 4e6])
def test_the_chip_tells_its_layout_with_nobody_watching(high_bits, alignment, failing, mclk):
    desk = Desk(dim_layout=f"{high_bits.lower()}-{alignment}", mclk=mclk)
    settings = desk.settings()
    result = desk.run(f"check --light --channels 3 --clock {mclk} --json", answers=None)
    assert result.json["dim_layout"] == {"high_bits": high_bits, "alignment": alignment}
    assert (having("fail", result), result.code, result.err) == (failing, bool(failing), "")
    assert desk.settings() == settings
    peaks = [max(sample.current for sample in history) for history in desk.light()]
    assert peaks == pytest.approx([0, 0, LOW_CURRENT, 0])


def test_the_heading_names_the_layout_and_the_port():
    out = Desk(dim_layout="dimh-right").run(LIGHT.removesuffix(" --json")).out
    assert "\nDIM: high bits in DIMH, right-aligned, so the driver's duties are WRONG\n" in out
    assert "port: rejected PEC reported, empty write sent, a STOP after every frame\n" in out


@pytest.mark.parametrize(("layout", "verdict"), [("diml-left", "pass"), ("dimh-left", "fail")])
def test_an_adc_that_never_waits_falls_back_on_the_flashes(layout, verdict):
    desk = Desk(bad.ADCNeverWaits, dim_layout=layout)
    result = desk.run(f"{LIGHT} --bus 1", Watcher(desk.chip))
    assert (steps(result)[ORDER][0], result.json["dim_layout"]) == (verdict, None)
    assert "Which was brighter?" in result.err
    assert {ALIGNMENT, "one STOP", "broadcast", "rewrite, lit"} <= having("untested", result)


def without_one_clock_pulses(lowest_bit):
    return lambda dimh, diml: (dimh, 0 if (dimh, diml) == (0, lowest_bit) else diml)


@pytest.mark.parametrize(
    "model",
    [
        bad.dim_as(without_one_clock_pulses(0x04)),
        bad.dim_as(without_one_clock_pulses(0x01), dim_layout="dimh-right"),
    ],
)
def test_missed_pulses_give_no_verdict_on_the_layout(model):
    result = Desk(model).run(LIGHT)
    assert {ORDER, ALIGNMENT} <= having("untested", result)
    assert result.json["dim_layout"] is None


def test_a_fifth_layout_fails():
    def saturating(dimh, diml):
        return (0x1F, 0x01) if dimh < 0x20 and diml > 1 else (dimh, diml)

    result = Desk(bad.dim_as(saturating, dim_layout="diml-right")).run(LIGHT)
    assert having("fail", result) == {ALIGNMENT}
    assert "none of the four layouts" in steps(result)[ALIGNMENT][1]


@pytest.fixture(params=[BusioI2C, SMBus])
def use_port(request, mocker):
    def use(desk, **quirks):
        mocker.patch(
            "lt3966.host._bus.open_default", return_value=request.param(desk.bus, **quirks)
        )

    return use


@pytest.mark.parametrize("hides", [False, True])
@pytest.mark.parametrize("empty_write", ["sent", "refused", "dropped", "padded"])
def test_a_plain_check_tells_what_the_port_does(desk, use_port, hides, empty_write):
    use_port(desk, hides_last_nack=hides, empty_write=empty_write)
    settings = desk.settings()
    result = desk.run("check --json")
    port = result.json["port"]
    assert (port["rejected_pec"] == "hidden", port["empty_write"]) == (hides, empty_write)
    assert (result.code, desk.settings()) == (0, settings)
    assert BROADCAST not in desk.addressed()


def test_a_chip_that_takes_any_pec_says_nothing_about_the_port():
    assert Desk(bad.IgnoresPEC).run("check --json").json["port"]["rejected_pec"] == "unknown"


@pytest.mark.parametrize(
    ("empty_write", "acks"), [("refused", False), ("dropped", True), ("padded", False)]
)
def test_without_an_empty_write_only_the_broadcast_of_a_byte_is_judged(use_port, empty_write, acks):
    desk = Desk(broadcast_data_acks=acks)
    use_port(desk, empty_write=empty_write)
    result = desk.run(LIGHT)
    verdict, detail = steps(result)["broadcast of 0x00"]
    assert (result.code, steps(result)["broadcast"][0], verdict) == (0, "untested", "pass")
    assert ("not acknowledged" in detail) != acks


@pytest.mark.parametrize(
    ("model", "verdict"),
    [
        (LT3966Model, "pass"),
        *((bad.upset_by_rewriting([at], bad.toggle_off_bits), "fail") for at in (0x00, 0x14)),
    ],
)
def test_a_shorted_string_shows_whether_a_rewrite_ends_a_latch_off(model, verdict):
    desk = Desk(model)
    desk.chip.channels[0].string.short()
    settings = desk.settings()
    assert steps(desk.run(LIGHT))["rewrite, latched"][0] == verdict
    assert desk.settings() == settings
    assert max(sample.current for sample in desk.light()[0]) <= LOW_CURRENT


def test_a_restart_that_cannot_be_seen_proves_nothing_about_a_latch_off():
    desk = Desk(bad.upset_by_rewriting([0x00], bad.toggle_off_bits))
    desk.chip.channels[0].force_current(2)  # which trips again before any sample
    verdict, reason = steps(desk.run(LIGHT))["rewrite, latched"]
    assert verdict == "untested"
    assert "scope" in reason


def with_a_brown_out(after_writes):
    desk = Desk()
    desk.poke({0x14: 0x10})
    commits = []

    def count():
        commits.append(desk.clock.now)
        if len(commits) == after_writes:
            desk.clock.call_later(5e-6, desk.chip.power_cycle)

    desk.chip.watch_commits(count)
    desk.run(f"{LIGHT} --bus 1")
    return desk, len(commits)


@pytest.fixture(scope="module")
def writes_in_a_check():
    return with_a_brown_out(None)[1]


@pytest.mark.parametrize("share", range(1, 20))
def test_a_brown_out_gives_a_few_milliseconds_of_more_current_at_most(writes_in_a_check, share):
    desk, _ = with_a_brown_out(writes_in_a_check * share // 20)
    assert desk.resets()
    assert desk.chip.peek(0x14) == 0x10
    for history in desk.light():
        for sample, following in zip(history, history[1:]):
            assert sample.current <= LOW_CURRENT * 1.001 or following.time - sample.time < 0.003
