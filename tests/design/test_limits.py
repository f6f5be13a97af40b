"""What holds for every chip: limits, rounding and bad input."""

import dataclasses
import inspect
import json
import random

import pytest

from ledctl.host.design import ht7945, isl97672b, lt3966, pt4112, pt16972

CHIPS = [lt3966, pt16972, pt4112, ht7945, isl97672b]
STAGE = {"current": 0.025, "vin": 12, "vout": 32}
FAST = {**STAGE, "frequency": 1e6}
# IEC 60063.
E96 = """100 102 105 107 110 113 115 118 121 124 127 130 133 137 140 143 147 150 154 158 162 165
169 174 178 182 187 191 196 200 205 210 215 221 226 232 237 243 249 255 261 267 274 280 287 294
301 309 316 324 332 340 348 357 365 374 383 392 402 412 422 432 442 453 464 475 487 499 511 523
536 549 562 576 590 604 619 634 649 665 681 698 715 732 750 768 787 806 825 845 866 887 909 931
953 976 1000"""
RANGES = [
    (pt16972, "current", 0.01, 0.1),
    (pt16972, "frequency", 200e3, 2.1e6),
    (pt16972, "vin", 6, 36),
    (pt4112, "current", 0.015, 0.025),
    (pt4112, "vin", 5, 25),
    (pt4112, "inductor", 4.7e-6, 10e-6),
    (pt4112, "cout", 2.2e-6, 10e-6),
    (ht7945, "current", 0.015, 0.03),
    (ht7945, "vin_max", 4.5, 26),
    (isl97672b, "frequency", 200e3, 1.4e6),
    (isl97672b, "vin", 4.5, 26.5),
    (lt3966, "frequency", 300e3, 4e6),
    (lt3966, "vin", 3, 60),
]


def broken(design):
    return [(violation.name, violation.limit) for violation in design.violations]


@pytest.mark.parametrize(("chip", "option", "low", "high"), RANGES)
def test_a_request_in_range_stays_in_range_and_one_outside_is_named(chip, option, low, high):
    for step in range(201):
        design = chip(**{option: low + (high - low) * step / 200})
        assert not design.violations
        if option in design.results:
            assert low * (1 - 1e-9) <= design.results[option].value <= high * (1 + 1e-9)
    assert broken(chip(**{option: low * 0.95})) == [(option, low)]
    assert broken(chip(**{option: high * 1.05})) == [(option, high)]


@pytest.mark.parametrize(
    ("chip", "options", "name", "limit"),
    [
        (pt16972, {"vout": 37}, "vout", 36),
        (pt16972, {"strings": 5}, "strings", 4),
        (pt16972, {"ovp": 47}, "ovp", 45),
        (pt16972, {"vout": 23, "ovp": 24}, "ovp", 25),
        (pt16972, {"current_limit": 2.2}, "current_limit", 2),
        (pt16972, {**FAST, "inductor": 1e-6}, "peak_current", 2),
        (pt4112, {"vout": 39}, "vout", 38),
        (pt4112, {"strings": 7}, "strings", 6),
        (pt4112, {"vin": 12, "vin_max": 24, "vout": 25}, "duty_min", 0.07),
        (pt4112, {**STAGE, "vin": 5, "vout": 36, "inductor": 4.7e-6}, "peak_current", 1.5),
        (pt4112, {**STAGE, "ripple": 0.002}, "cout", 10e-6),
        (ht7945, {"vout": 40.5}, "vout", 40),
        (ht7945, {"strings": 9}, "strings", 8),
        (ht7945, {"ovp": 46}, "ovp", 44),
        (ht7945, {"vout": 30, "ovp": 28}, "ovp", 30),
        (ht7945, {"frequency": 600e3}, "frequency", 500e3),
        (ht7945, {"vin": 5, "vin_max": 12}, "vin_max", 6),
        (ht7945, {**STAGE, "inductor": 1.8e-6}, "peak_current", 2.2),
        (isl97672b, {"current": 0.052}, "current", 0.05),
        (isl97672b, {"current": 0.032, "vin": 9}, "current", 0.03),
        (isl97672b, {"ovp": 47}, "ovp", 45),
        (isl97672b, {"vout": 35, "ovp": 33}, "ovp", 35),
        (isl97672b, {"vin": 22, "vout": 25, "frequency": 1.2e6}, "duty", 0.17),
        (isl97672b, {**FAST, "inductor": 3e-6}, "peak_current", 1.5),
        (lt3966, {"frequency": 2.2e6, "multiphase": True}, "frequency", 2e6),
        (lt3966, {"vout": 56}, "isp_voltage", 55),
        (lt3966, {"vin": 24, "vin_max": 58, "topology": "buck"}, "isp_voltage", 55),
        (lt3966, {"vin": 40, "vout": 16, "topology": "buck-boost"}, "isp_voltage", 55),
        (lt3966, {"ovp": 63}, "ovp", 60),
        (lt3966, {"vout": 36, "ovp": 34}, "ovp", 36),
        (lt3966, {"vout": 10, "ovp": 44}, "ovp", 40),
        (lt3966, {"vin": 12, "uvlo": 11.5}, "uvlo_rising", 12),
        (lt3966, {"vin": 5, "vout": 50, "frequency": 2e6}, "duty", 1 - 65e-9 * 2e6),
        (lt3966, {"vin": 12, "vout": 13, "frequency": 2e6}, "duty", 75e-9 * 2e6),
        (lt3966, {**FAST, "inductor": 10e-6}, "inductor", 12 * 20 / (32 * 0.45e6)),
        (lt3966, {**FAST, "current": 0.6}, "peak_current", 1.6),
        (lt3966, {"leds": 8, "cout": 2.2e-6}, "cout", 1e-6),
    ],
)
def test_names_the_one_limit_that_is_broken(chip, options, name, limit):
    assert broken(chip(**options)) == [(name, pytest.approx(limit))]


def test_a_current_limit_under_the_peak_is_named():
    design = pt16972(**FAST, inductor=10e-6, current_limit=0.5)
    assert [name for name, _ in broken(design)] == ["current_limit"]


def test_proposes_the_nearest_of_all_e96_values():
    values = [int(digits) / 100 for digits in E96.split()]
    for step in range(1000):
        ohms = 10 ** (step / 1000)
        nearest = min(values, key=lambda value: max(value / ohms, ohms / value))
        assert lt3966(current=0.25 / ohms).parts["R_ISP"].value == nearest


def test_says_why_it_passes_over_the_nearest_resistor():
    design = pt16972(frequency=200e3)
    assert design.parts["R_RT"].value == 215e3
    assert "221 kΩ" in design.notes[0]


def test_changes_the_upper_resistor_to_hit_a_narrow_window():
    design = isl97672b(vout=44.9)
    assert 44.9 <= design.results["ovp"].value <= 45
    assert not design.violations


def test_says_so_when_only_rounding_breaks_a_limit():
    design = isl97672b(vout=44.9, ovp_top=1e6)
    assert [name for name, _ in broken(design)] == ["ovp"]
    assert "no other fits" in design.notes[0]


def test_a_capacitor_sized_for_a_ripple_meets_it():
    for millivolts in range(10, 100):  # the ESR alone causes 9 mV
        design = ht7945(**STAGE, ripple=millivolts / 1e3, esr=0.01)
        assert 0.79 * millivolts < design.results["ripple"].value * 1e3 <= millivolts


@pytest.mark.parametrize("chip", CHIPS)
def test_the_options_that_it_asks_for_unlock_what_it_promises(chip):
    values = {**FAST, "inductor": 22e-6, "cout": 2.2e-6, "ripple": 0.05, "leds": 10, "uvlo": 9}
    values.update(dim_current=0.01, current_limit=1.5, soft_start=0.01)
    bare = chip()
    assert bare.missing
    for what, options in bare.missing.items():
        design = chip(**{name: values[name] for name in options})
        assert what not in design.missing
        assert len(design.parts) + len(design.results) > len(bare.parts) + len(bare.results)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"current": 0}, "current must be above zero"),
        ({"vin": -5}, "vin must be above zero"),
        ({"esr": -1}, "esr must be zero or more"),
        ({"current": float("nan")}, "current must be a number between"),
        ({"vout": float("inf")}, "vout must be a number between"),
        ({"leds": 2.5}, "whole number"),
        ({"efficiency": 85}, "cannot exceed 100 %"),
        ({"vin": 12, "vin_max": 9}, "vin_max is below vin"),
        ({"vin": 12, "vout": 12}, "boost converter needs its output above"),
        ({"vin": 12, "vin_max": 30, "vout": 24}, "input reaches 30 V"),
        ({"vin": 12, "vout": 24, "topology": "buck"}, "buck converter needs its output below"),
        ({"topology": "sepic"}, "topology must be one of"),
        ({"topology": "buck", "ovp": 30}, "cannot sense a buck"),
        ({"ovp": 1.2}, "above the FB pin's 1.2 V"),
        ({"ovp": 10, "vin": 12}, "above the input"),
        ({"uvlo": 1.23}, "uvlo must be above"),
        ({"uvlo": 9, "hysteresis": 0.015}, "hysteresis must be above"),
        ({"current": 0.1, "dim_current": 0.2}, "dimming can only lower"),
        ({"cout": 1e-6, "ripple": 0.1}, "not both"),
        ({**FAST, "ripple": 0.01, "esr": 1}, "ESR alone"),
    ],
)
def test_what_cannot_exist_is_a_value_error(options, cause):
    with pytest.raises(ValueError, match=cause):
        lt3966(**options)


@pytest.mark.parametrize("options", [{"current": "20mA"}, {"vin": True}, {"multiphase": "no"}])
def test_a_wrong_type_is_a_type_error(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        lt3966(**options)


@pytest.mark.parametrize("chip", CHIPS)
def test_wild_options_give_finite_numbers_or_a_named_cause(chip):
    dice = random.Random(1)
    names = list(inspect.signature(chip).parameters)
    choices = {"topology": ["boost", "buck", "buck-boost"], "multiphase": [False, True]}
    wild = [1e-15, 1e-6, 0.02, 1, 5, 12, 40, 1e6, 1e12]
    causes = []
    for _ in range(1000):
        chosen = {*dice.sample(names, 4), *(name for name in FAST if dice.random() < 0.7)}
        options = {name: dice.choice(choices.get(name, wild)) for name in names if name in chosen}
        try:
            design = chip(**options)
        except ValueError as error:
            causes.append(str(error))
        else:
            json.dumps(dataclasses.asdict(design), allow_nan=False)
    assert len(causes) < 900
    assert all(any(name in cause for name in names) for cause in causes)
