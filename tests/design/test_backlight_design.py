import pytest

from ledctl.host.design import ht7945, isl97672b, pt4112, pt16972

PT16972_RT = {18: 2175, 22: 1835, 27: 1504, 33: 1262, 39: 1075}
PT16972_RT.update({56: 772, 75: 571, 100: 447, 150: 294, 220: 200})
PT16972_ISET = {1800: 9.946, 900: 19.768, 600: 29.886, 450: 40.027, 360: 50.198}
PT16972_ISET.update({300: 60.444, 225: 80.656, 200: 90.575, 180: 100.168})
PT16972_BOOST = {"current": 0.06, "vin": 12, "vout": 30, "frequency": 447e3, "inductor": 22e-6}


def test_isl97672b_takes_20k5_for_20_ma():
    design = isl97672b(current=0.02)
    assert design.parts["R_SET"].ideal == pytest.approx(20.52e3, abs=10)
    assert design.parts["R_SET"].value == 20.5e3
    assert design.results["current"].value == pytest.approx(410.5 / 20.5e3)


@pytest.mark.parametrize(("hertz", "ohms"), [(200e3, 200e3), (1.5e6, 33e3)])
def test_isl97672b_frequency_follows_the_measured_points(hertz, ohms):
    assert isl97672b(frequency=hertz).parts["R_FSW"].ideal == pytest.approx(ohms)


def test_isl97672b_also_quotes_its_frequency_equation():
    assert "250 kΩ" in isl97672b(frequency=200e3).notes[0]


def test_isl97672b_1m_over_30k_sets_41v9():
    design = isl97672b(ovp=41.9)
    assert design.parts["R_UPPER"].value == 1e6
    assert design.parts["R_LOWER"].ideal == pytest.approx(30e3, rel=1e-3)
    assert design.results["ovp"].value == pytest.approx(1.22 * 1030.1 / 30.1)


def test_isl97672b_35_v_string_gets_a_window_of_24_to_40_v():
    results = isl97672b(vout=35).results
    assert results["ovp"].value == pytest.approx(40, rel=0.01)
    assert results["vout_min"].value == pytest.approx(24, rel=0.01)


def test_isl97672b_21_v_string_needs_less_than_40_v():
    assert [violation.limit for violation in isl97672b(vout=21, ovp=40).violations] == [
        pytest.approx(35)
    ]


def test_isl97672b_ratio_of_33_pairs_100_pf_with_3n3():
    parts = isl97672b(ovp=1.22 * 34, ovp_top=330e3, ovp_capacitor=100e-12).parts
    assert parts["C_LOWER"].ideal == pytest.approx(3.3e-9, abs=1e-15)
    assert parts["C_LOWER"].value == 3.3e-9
    assert isl97672b(ovp=40).parts["C_UPPER"].value == 30e-12


def test_isl97672b_power_stage_follows_equations_9_to_11():
    options = {"current": 0.04105, "vin": 12, "vout": 36, "frequency": 200e3}
    results = isl97672b(**options, inductor=100e-6).results  # they need continuous conduction
    load = 6 * 0.04105
    assert results["duty"].value == pytest.approx(2 / 3)
    assert results["peak_current"].value == pytest.approx(
        36 * load / (0.85 * 12) + 0.5 * 12 * 24 / (100e-6 * 36 * 200e3)
    )
    assert results["ripple"].value == pytest.approx(load / 9.4e-6 * (2 / 3) / 200e3)
    assert results["soft_start"].value == 7e-3


def test_isl97672b_three_joined_channels_carry_90_ma():
    design = isl97672b(current=0.03, strings=3, vin=9, vout=24, frequency=1e6)
    assert design.results["output_current"].value == pytest.approx(0.09, rel=0.01)
    assert not design.violations


@pytest.mark.parametrize(
    ("vin", "vout", "hertz"),
    [(4.5, 45, 600e3), (8.55, 45, 1.2e6), (5, 5 / 0.19, 1.2e6), (26.5, 28, 200e3)],
)
def test_isl97672b_duty_limits_lie_on_the_output_voltage_table(vin, vout, hertz):
    def breaks_duty(vin):
        violations = isl97672b(vin=vin, vout=vout, frequency=hertz).violations
        return "duty" in [violation.name for violation in violations]

    assert not breaks_duty(vin)
    assert breaks_duty(vin * (1.01 if vin > 26 else 0.99))


@pytest.mark.parametrize(("kilohms", "kilohertz"), PT16972_RT.items())
def test_pt16972_every_row_of_the_frequency_table(kilohms, kilohertz):
    assert pt16972(frequency=kilohertz * 1e3).parts["R_RT"].ideal == pytest.approx(kilohms * 1e3)


@pytest.mark.parametrize(("ohms", "milliamperes"), PT16972_ISET.items())
def test_pt16972_every_row_of_the_current_table(ohms, milliamperes):
    assert pt16972(current=milliamperes / 1e3).parts["R_ISET"].ideal == pytest.approx(
        ohms, rel=0.012
    )


def test_pt16972_current_limit_follows_its_equation_near_the_tables_6k8():
    assert pt16972(current_limit=1.44).parts["R_ILIM"].value == 10e3
    assert pt16972(current_limit=2).parts["R_ILIM"].ideal == pytest.approx(6.8e3, rel=0.06)


def test_pt16972_ovp_lies_4_v_above_the_output():
    parts = pt16972(vout=30).parts
    assert 1.2 / parts["R_OV2"].ideal == pytest.approx((30 + 4 - 1.2) / parts["R_OV1"].value)


def test_pt16972_slope_resistor_stays_under_its_bound_though_18k7_is_nearer():
    design = pt16972(vin=12, vout=30, inductor=10e-6)
    assert design.parts["R_SC"].ideal == pytest.approx(2 * 1.4e10 * 1.2 * 10e-6 / 18)
    assert design.parts["R_SC"].value == 18.2e3
    assert design.results["slope"].value == pytest.approx(1.4e10 * 1.2 / 18.2e3)


def test_pt16972_soft_start_scales_with_limit_over_peak():
    design = pt16972(**PT16972_BOOST, current_limit=1.44, soft_start=0.01)
    peak = 30 * 4 * (18 / 301) / (0.85 * 12) + 0.5 * 12 * 0.6 / (22e-6 * 447e3)
    assert design.parts["C_SST"].ideal == pytest.approx(
        5e-6 * 0.01 * (1.44 / peak) / 1.2, abs=1e-13
    )
    assert design.parts["C_SST"].value == 56e-9
    assert design.results["soft_start"].value == pytest.approx(56e-9 * 1.2 * peak / (5e-6 * 1.44))


def test_pt16972_soft_start_alone_states_its_assumption():
    design = pt16972(soft_start=0.024)
    assert design.parts["C_SST"].value == 100e-9
    assert "assumes" in design.notes[0]


def test_pt4112_takes_62k_for_20_ma_and_adds_a_fifth_when_a_string_opens():
    design = pt4112(current=0.02)
    assert design.parts["R_ISET"].ideal == pytest.approx(62e3)
    assert design.parts["R_ISET"].value == 61.9e3
    assert design.results["open_string_current"].value == pytest.approx(0.024, rel=0.002)


def test_pt4112_switches_at_1m2_through_six_strings():
    results = pt4112(current=0.02, vin=12, vout=36, efficiency=0.9).results
    assert results["inductor_ripple"].value == pytest.approx(8 / (10e-6 * 1.2e6))
    assert results["inductor_current"].value == pytest.approx(3 * 0.12 / 0.9, rel=0.002)


def test_pt4112_capacitor_keeps_the_recommended_minimum_when_less_would_do():
    assert pt4112(current=0.02, vin=12, vout=36, ripple=1).parts["C_OUT"].value == 2.2e-6


def test_ht7945_takes_24k_for_20_ma():
    assert ht7945(current=0.02).parts["R_ISET"].ideal == pytest.approx(24e3)


def test_ht7945_ovp_lies_3_v_above_the_output():
    parts = ht7945(vout=36).parts
    assert 1.28 * (1 + parts["R_TOP"].value / parts["R_BOTTOM"].ideal) == pytest.approx(39)


@pytest.mark.parametrize(("hertz", "strap"), [(500e3, "ground"), (1e6, "VCC5"), (None, "open")])
def test_ht7945_names_the_osc_strap(hertz, strap):
    design = ht7945(frequency=hertz)
    assert strap in design.results["frequency"].description
    assert not design.violations


def test_ht7945_proposes_10_uh_and_shows_the_30_percent_rule():
    design = ht7945(current=0.024, vin=12, vout=36)
    assert design.parts["L"].value == 10e-6
    assert design.results["inductor_by_rule"].value == pytest.approx(8 / (0.3 * 8 * 0.024 * 1e6))


@pytest.mark.parametrize(
    ("chip", "options", "words"),
    [
        (ht7945, {"vin": 5}, "Tie VCC5 to IN"),
        (pt16972, {"strings": 3}, "Tie SET to VDD"),
        (pt16972, {"vin": 25}, "24 V at most"),
        (isl97672b, {"current": 0.04}, "12 V or more"),
        (pt4112, {"current": 0.02, "strings": 1, "vin": 12, "vout": 36}, "falls to zero"),
    ],
)
def test_advice_is_a_note_and_not_a_broken_limit(chip, options, words):
    design = chip(**options)
    assert words in design.notes[0]
    assert not design.violations
