"""Every chip's power stage against a numerical integration of its switching cycle."""

import random

import pytest

from ledctl.host.design import ht7945, isl97672b, lt3966, pt4112, pt16972
from tests.design.switching import Stage

STAGES = [
    *((chip, "boost") for chip in (pt16972, pt4112, ht7945, isl97672b)),
    *((lt3966, topology) for topology in ("boost", "buck", "buck-boost")),
]
INPUTS = {"boost": (6, 26), "buck": (32, 55), "buck-boost": (6, 40)}  # for an output of 30 V
PT16972 = {"current": 0.06, "vin": 9, "vout": 30, "frequency": 1e6, "inductor": 10e-6}


def values(design):
    return {name: each.value for name, each in {**design.parts, **design.results}.items()}


def broken(design):
    return [violation.name for violation in design.violations]


def integrate(found, vin, vout, topology="boost", efficiency=1):
    stage = Stage(topology, vin, vout, found["L"], found["frequency"])
    return stage.regulate(found["output_current"] / efficiency)


def size(chip, topology, **options):
    if chip is not pt4112:
        options["frequency"] = 500e3
    if chip is lt3966:
        options.update(topology=topology, current=options["current"] * 5)
    return chip(vout=30, **options)


@pytest.mark.parametrize(("chip", "topology"), STAGES)
def test_the_figures_at_one_input_match_in_both_kinds_of_conduction(chip, topology):
    dice = random.Random(f"{chip.__name__} {topology}")
    kinds = set()
    for step in range(12):
        vin, efficiency = dice.uniform(*INPUTS[topology]), dice.uniform(0.7, 1)
        esr, farads = dice.choice([0, 0.01, 0.1, 1]), dice.uniform(1e-6, 10e-6)
        options = {"vin": vin, "efficiency": efficiency, "esr": esr, "cout": farads}
        design = size(chip, topology, current=0.02, inductor=2e-6 * 1.6**step, **options)
        found = values(design)
        ideal = integrate(found, vin, 30, topology)
        lossy = ideal if topology == "buck" else integrate(found, vin, 30, topology, efficiency)
        expected = {
            "duty": ideal.duty,
            "ripple": ideal.output_ripple(farads, esr),
            "inductor_current": lossy.mean,
            "inductor_ripple": lossy.peak - lossy.valley,
            "peak_current": lossy.peak,
        }
        assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.003)
        assert ("falls to zero" in str(design.notes)) == (ideal.valley == 0)
        kinds.add(ideal.valley == 0)
    assert kinds == {False, True}


@pytest.mark.parametrize(("chip", "topology"), STAGES)
@pytest.mark.parametrize(("henries", "esr"), [(4.7e-6, 0), (12e-6, 0.02), (68e-6, 0.05)])
def test_over_an_input_range_each_figure_is_the_worst(chip, topology, henries, esr):
    low, high = INPUTS[topology]
    options = {"vin": low, "vin_max": high, "efficiency": 1, "esr": esr, "ripple": 0.06}
    found = values(design := size(chip, topology, current=0.02, inductor=henries, **options))
    traces = [integrate(found, low + (high - low) * step / 12, 30, topology) for step in range(13)]
    worst = {
        "duty": max(trace.duty for trace in traces),
        "duty_min": min(trace.duty for trace in traces),
        "ripple": max(trace.output_ripple(found["C_OUT"], esr) for trace in traces),
        "inductor_current": max(trace.mean for trace in traces),
        "peak_current": max(trace.peak for trace in traces),
    }
    assert {name: found[name] for name in worst} == pytest.approx(worst, rel=0.003)
    swing = max(trace.peak - trace.valley for trace in traces)
    assert 0.997 * swing < found["inductor_ripple"] < 1.03 * swing  # its top may be between steps
    assert found["ripple"] <= 0.06
    if chip is not pt4112:  # which has a smallest capacitor
        just_enough = max(trace.output_ripple(design.parts["C_OUT"].ideal, esr) for trace in traces)
        assert just_enough == pytest.approx(0.06, rel=0.003)


def test_a_lightly_loaded_isl97672b_needs_2u2_for_50_mv():
    options = {"current": 0.02, "vin": 19, "vout": 24, "frequency": 600e3}
    assert values(isl97672b(**options, cout=1e-6))["ripple"] == pytest.approx(0.107, abs=1e-3)
    found = values(isl97672b(**options, ripple=0.05))
    assert found["C_OUT"] == 2.2e-6
    assert integrate(found, 19, 24).output_ripple(2.2e-6) < 0.05


def test_a_light_load_that_needs_too_short_a_pulse_is_named():
    options = {"current": 0.02, "vin": 22, "vout": 30, "frequency": 1.2e6}
    assert not broken(isl97672b(**options))
    design = isl97672b(**options, strings=1)
    assert integrate(values(design), 22, 30).duty < 0.17
    assert broken(design) == ["duty"]


def test_a_pt16972s_capacitor_suits_any_inductor_until_one_is_given():
    design = pt16972(current=0.02, vin=19, vout=24, frequency=600e3, ripple=0.05, esr=0.005)
    found = values(design)
    traces = [
        Stage("boost", 19, 24, henries, found["frequency"]).regulate(4 * found["current"])
        for henries in (0.34e-6, 1e-6, 10e-6, 100e-6)
    ]
    assert 1.95 < traces[0].peak < 2
    worst = max(trace.output_ripple(found["C_OUT"], 0.005) for trace in traces)
    assert 0.99 * found["ripple"] < worst <= found["ripple"] <= 0.05
    assert "depends on the inductor" in str(design.notes)


@pytest.mark.parametrize(
    ("topology", "low", "high", "vout", "worst", "henries"),
    [
        ("buck", 14, 48, 12, 48, 22e-6),
        ("boost", 5, 30, 36, 18, 22e-6),
        ("boost", 5, 12, 36, 12, 18e-6),
        ("boost", 24, 30, 36, 24, 18e-6),
        ("buck-boost", 5, 36, 12, 36, 22e-6),
    ],
)
def test_an_lt3966_keeps_450_ma_of_ripple_at_any_input(topology, low, high, vout, worst, henries):
    options = {"topology": topology, "vin": low, "vin_max": high, "vout": vout, "frequency": 1e6}
    found = values(lt3966(**options, current=0.5))
    assert found["L"] == henries
    trace = integrate({**found, "L": found["inductor_min"]}, worst, vout, topology)
    assert trace.peak - trace.valley == pytest.approx(0.45, rel=0.003)
    assert found["inductor_ripple"] <= 0.45
    assert "inductor" in broken(lt3966(**options, inductor=0.95 * found["inductor_min"]))


def test_the_ht7945s_ripple_rule_holds_at_the_worst_input():
    found = values(ht7945(current=0.02, vin=7, vin_max=24, vout=36))
    trace = integrate({**found, "L": found["inductor_by_rule"]}, 18, 36)
    assert trace.peak - trace.valley == pytest.approx(0.3 * found["output_current"], rel=0.003)


def test_an_lt3966_cannot_give_more_than_its_switch_carries():
    assert broken(lt3966(current=2)) == ["current"]


def test_the_pt16972s_ramp_takes_a_limit_of_1a3_down_to_0a92():
    design = pt16972(**PT16972, current_limit=1.3)
    assert values(design)["effective_current_limit"] == pytest.approx(0.92, abs=0.01)
    assert broken(design) == ["current_limit"]


@pytest.mark.parametrize(
    "changes",
    [{}, {"vin_max": 24}, {"inductor": 33e-6}, {"vin": 22}, {"current": 0.02, "inductor": 4.7e-6}],
)
def test_the_pt16972s_least_limit_just_carries_the_load(changes):
    options = {**PT16972, **changes}
    found = values(pt16972(**options))
    least = found["current_limit_min"]
    stage = Stage("boost", options["vin"], 30, found["L"], found["frequency"])
    trace = stage.run(least, found["slope"], ramp_start=0.33, cycles=60)
    assert trace.delivered == pytest.approx(found["output_current"] / 0.85, rel=0.003)
    assert broken(pt16972(**options, current_limit=0.98 * least)) == ["current_limit"]
    assert not broken(pt16972(**options, current_limit=least))


@pytest.mark.parametrize(("strings", "pins", "words"), [(2, 2, "in pairs"), (1, 4, "all four")])
def test_a_pt16972_with_few_strings_shares_each_among_joined_pins(strings, pins, words):
    design = pt16972(**{**PT16972, "current": pins * 0.09}, strings=strings)
    found = values(design)
    assert found["R_ISET"] == 200  # 90 mA a pin, by the datasheet's table
    assert found["pin_current"] == pytest.approx(0.09)
    assert found["current"] == pytest.approx(pins * 0.09)
    assert found["output_current"] == pytest.approx(0.36)
    assert words in design.notes[0]
    assert not broken(design)
    for per_pin in (0.009, 0.11):
        assert broken(pt16972(current=pins * per_pin, strings=strings)) == ["current"]
