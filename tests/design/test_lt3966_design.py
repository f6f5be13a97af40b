import pytest

from ledctl.host.design import lt3966

KILOHERTZ = [300, 400, 500, 600, 700, 800, 900, 1000, 1200, 1400, 1600, 1800, 2000]
TABLE_2 = [499, 261, 205, 174, 147, 127, 113, 100, 82.5, 69.8, 59, 52.3, 47.5]
TABLE_3 = [174, 127, 100, 82.5, 69.8, 59, 52.3, 47.5, 37.4, 31.6, 27.4, 23.7, 21]
BOOST = {"current": 0.25, "vin": 12, "vout": 36, "frequency": 1e6}


@pytest.mark.parametrize(("multiphase", "table"), [(False, TABLE_2), (True, TABLE_3)])
def test_every_row_of_the_frequency_tables(multiphase, table):
    for kilohertz, kilohms in zip(KILOHERTZ, table):
        design = lt3966(frequency=kilohertz * 1e3, multiphase=multiphase)
        assert design.parts["R_T"].value == pytest.approx(kilohms * 1e3)
        assert design.results["frequency"].value == pytest.approx(kilohertz * 1e3)
        assert design.results["clock"].value == pytest.approx(
            kilohertz * (2e3 if multiphase else 1e3)
        )
        assert not design.violations


def test_single_phase_reaches_4_mhz_on_the_multiphase_tables_last_resistor():
    assert lt3966(frequency=4e6).parts["R_T"].value == 21e3


def test_13_bits_at_2_mhz_dim_at_244_hz():
    assert lt3966(frequency=2e6).results["dimming_13_bits"].value == pytest.approx(244, abs=0.5)


@pytest.mark.parametrize(("current", "ohms"), [(0.75, 0.332), (0.15, 1.65), (0.33, 0.75)])
def test_sense_resistors_of_the_typical_applications(current, ohms):
    design = lt3966(current=current)
    assert design.parts["R_ISP"].value == ohms
    assert design.results["current"].value == pytest.approx(0.25 / ohms)
    assert design.results["overcurrent"].value == pytest.approx(0.37 / ohms)
    assert design.results["sense_power"].value == pytest.approx(0.25**2 / ohms)


@pytest.mark.parametrize(
    ("sense_volts", "ctrl", "adim"), [(0.25, 1.2, 0xFF), (0.125, 0.7, 0x7F), (0.025, 0.3, 0x19)]
)
def test_analog_dimming_matches_the_electrical_table(sense_volts, ctrl, adim):
    results = lt3966(current=0.25, dim_current=sense_volts).results  # across 1 Ω
    assert results["ctrl_voltage"].value == pytest.approx(ctrl)
    assert results["adim"].value == adim


def test_adim_stops_at_code_0_and_says_so():
    design = lt3966(current=0.25, dim_current=1e-4)
    assert design.results["adim"].value == 0
    assert "1/256" in design.notes[0]


def test_one_volt_of_hysteresis_takes_487k():
    design = lt3966(uvlo=1.23 * 5.87)
    assert (design.parts["R3"].value, design.parts["R4"].value) == (487e3, 100e3)
    assert design.results["uvlo"].value == pytest.approx(7.2201)
    assert design.results["uvlo_rising"].value == pytest.approx(1.245 * 5.87 + 0.974)
    assert design.results["hysteresis"].value == pytest.approx(1, abs=0.1)


def test_fb_divider_follows_equation_6():
    design = lt3966(ovp=49.2, ovp_top=400e3)
    assert design.parts["R2"].value == 10e3
    assert design.results["ovp"].value == pytest.approx(49.2)


@pytest.mark.parametrize(
    ("topology", "vin", "vout", "smallest", "proposed", "mean"),
    [
        ("boost", 12, 36, 12 * 24 / (36 * 0.45e6), 18e-6, 0.75),
        ("buck", 48, 36, 36 * 12 / (48 * 0.45e6), 22e-6, 0.25),
        ("buck-boost", 12, 12, 144 / 24 / 0.45e6, 15e-6, 0.5),
    ],
)
def test_inductor_follows_equations_10_to_13(topology, vin, vout, smallest, proposed, mean):
    design = lt3966(**{**BOOST, "vin": vin, "vout": vout}, topology=topology)
    assert design.results["inductor_min"].value == pytest.approx(smallest)
    assert design.parts["L"].value == proposed
    assert design.results["inductor_current"].value == pytest.approx(mean)
    assert design.results["peak_current"].value == pytest.approx(mean + 0.225 * smallest / proposed)
    assert not design.violations


def test_a_bucks_ripple_is_taken_at_the_highest_input():
    options = {**BOOST, "vin": 24, "vin_max": 48, "vout": 12, "inductor": 20e-6, "cout": 1e-6}
    results = lt3966(**options, topology="buck").results
    assert results["inductor_ripple"].value == pytest.approx(0.45)
    assert results["ripple"].value == pytest.approx(0.45 / 8)
    assert results["diode_voltage"].value == pytest.approx(57.6)


def test_a_buck_boosts_fb_level_clears_input_plus_string():
    design = lt3966(topology="buck-boost", vin=5, vin_max=40, vout=13)
    assert 53 < design.results["ovp"].value <= 60


def test_output_capacitor_is_2u2_unless_equation_14_allows_less():
    assert lt3966(**BOOST, leds=12, led_resistance=1).parts["C_OUT"].value == 2.2e-6
    design = lt3966(**BOOST, leds=12)
    assert design.results["cout_max"].value == pytest.approx(1 / (12500 * 12 * 10))
    assert design.parts["C_OUT"].value == 560e-9


def test_diode_ratings_allow_for_an_open_string():
    results = lt3966(**BOOST, ovp=49.2, ovp_top=400e3).results
    assert results["diode_current"].value == pytest.approx(1.5 * 0.25)
    assert results["diode_voltage"].value == pytest.approx(1.2 * 49.2)
