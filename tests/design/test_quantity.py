import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledctl.host.quantity import QuantityError, format_quantity, parse_integer, parse_quantity

UNITS = ["V", "A", "Ω", "Hz", "s", "H", "F", "%", ""]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)

SPELLINGS = {
    (0.02, "A"): ["20mA", "20 mA", "20ma", "0.02", "0,02A", "0,020", ".02", "20m", "2e-2", "+20mA"],
    (0.35, "A"): ["350\u00a0mA", "350\u202fmA", " 350\tmA\n", "350 milliamps", "350 m A"],
    (4700, "Ω"): ["4k7", "4K7", "4.7k", "4,7 kΩ", "4k7\u03a9", "4.7k\u2126", "4700R", "4 700 ohms"],
    (0.33, "Ω"): ["0R33", "R33", "0r33", "330m", "330mohm", "0.33 Ohm", "0R33Ω"],
    (10e3, "Ω"): ["10kohm", "10 KOhm", "10_000"],
    (2.2e6, "Ω"): ["2M2", "2.2M", "2.2meg", "2.2 megohm", "2,200,000"],
    (4.7e-6, "H"): ["4.7uH", "4.7\u00b5H", "4.7\u03bcH", "4u7", "4u7H", "4.7UH", "4700nH"],
    (2e6, "Hz"): ["2MHz", "2Mhz", "2MHZ", "2e6", "2E+6Hz", "2000khz", "2M", "2.e6"],
    (0.002, "Hz"): ["2mHz", "2m"],
    (3.3, "V"): ["3V3", "3.3v", "3300mV"],
    (-5, "V"): ["-5V", "\u22125 V"],
    (30e-12, "F"): ["30pF", "30p", "30PF"],
    (0.01, "s"): ["10ms", "10 msec"],
    (0.5, "%"): ["50%", "50 %", "50", "50 percent"],
    (0.005, "%"): ["0.5%", "0,5 %"],
    (0, "%"): ["0", "0.0", "0%"],
    (2000, ""): ["2000", "2k"],
}


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [(text, unit, value) for (value, unit), texts in SPELLINGS.items() for text in texts],
)
def test_reads_values_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,000", "Ω", "ambiguous: write 1000 or 1$"),
        ("4,700 mA", "A", "ambiguous: write 4700 mA or 4.7 mA"),
        ("2mhz", "Hz", "ambiguous: write 2MHz or 2mHz"),
        ("0.5", "%", "ambiguous: write 0.5% or 50%"),
        ("1", "%", "ambiguous: write 1% or 100%"),
        ("20mV", "A", "in volts; expected amperes"),
        ("2MHz", "H", "in hertz; expected henries"),
        ("4.7uH", "Hz", "in henries; expected hertz"),
        ("0R33", "A", "in ohms; expected amperes"),
        ("50%", "", "in percent; expected a plain number"),
        ("5k", "%", "has a prefix"),
        ("nan", "V", "not a finite number"),
        ("-Infinity", "V", "not a finite number"),
        ("1e999", "V", "too large"),
        ("1e-999", "V", "too small"),
        (" ", "V", "empty"),
        ("mA", "A", "does not start with a number"),
        ("--5", "V", "does not start with a number"),
        ("1.2.3", "V", "misplaced"),
        ("1 2", "V", "misplaced"),
        ("20 apples", "A", "unknown prefix or unit 'apples'"),
        ("4.7k7", "Ω", "unknown prefix or unit"),
        ("10²", "V", "unknown prefix or unit"),
        ("0x10", "V", "unknown prefix or unit"),
    ],
)
def test_refusal_names_the_cause(text, unit, cause):
    with pytest.raises(QuantityError, match=cause):
        parse_quantity(text, unit)


def test_only_a_bare_implausible_number_gets_a_hint():
    with pytest.raises(QuantityError, match=r"would be 20 A; did you mean 20mA\?"):
        parse_quantity("20", "A", plausible=(1e-3, 3))
    with pytest.raises(QuantityError, match="add the unit"):
        parse_quantity("1e30", "A", plausible=(1e-3, 3))
    assert parse_quantity("20A", "A", plausible=(1e-3, 3)) == 20
    assert parse_quantity("0.02", "A", plausible=(1e-3, 3)) == 0.02


@pytest.mark.parametrize(
    ("text", "hertz"),
    [("2mhz", 2e6), ("2 mhz", 2e6), ("0.3mHZ", 3e5), ("20mhz", 2e7), ("2mHz", 0.002)],
)
def test_mhz_is_megahertz_where_millihertz_makes_no_sense(text, hertz):
    assert parse_quantity(text, "Hz", plausible=(300e3, 4e6)) == hertz


@pytest.mark.parametrize("plausible", [(1e-3, 1e7), (1e-3, 10)])
def test_mhz_stays_ambiguous_where_millihertz_could_be_meant(plausible):
    with pytest.raises(QuantityError, match="ambiguous: write 2MHz or 2mHz"):
        parse_quantity("2mhz", "Hz", plausible=plausible)


def test_a_callers_mistake_is_not_blamed_on_the_text():
    with pytest.raises(ValueError, match="unknown unit 'W'"):
        parse_quantity("1", "W")
    with pytest.raises(TypeError, match="expected text"):
        parse_quantity(1, "V")


@pytest.mark.parametrize("text", ["95", "095", " +95 ", "0x5f", "0X5F", "0b0101_1111"])
def test_integers_come_in_three_bases(text):
    assert parse_integer(text) == 95


def test_a_hex_digit_b_is_not_a_binary_prefix():
    assert parse_integer("0x0b") == 11


@pytest.mark.parametrize("text", ["", "1.5", "0x", "0b2", "1,000", "1__0", "½", "9" * 5000])
def test_other_text_is_not_an_integer(text):
    with pytest.raises(QuantityError):
        parse_integer(text)


def test_hex_without_its_prefix_gets_a_hint():
    with pytest.raises(QuantityError, match="did you mean 0x5f"):
        parse_integer("5F")


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (20_500, "Ω", "20.5 kΩ"),
        (0.020024, "A", "20.02 mA"),
        (4.7e-6, "H", "4.7 µH"),
        (999_960, "Hz", "1 MHz"),
        (-0.25, "V", "-250 mV"),
        (0, "V", "0 V"),
        (1e20, "V", "1e+20 V"),
        (float("inf"), "V", "inf V"),
        (0.5, "%", "50 %"),
        (8192, "", "8192"),
    ],
)
def test_formats_with_a_prefix_and_four_digits(value, unit, text):
    assert format_quantity(value, unit) == text


@seeded
@given(st.floats(1e-15, 1e15), st.sampled_from(UNITS))
def test_reads_back_what_it_formats(value, unit):
    text = format_quantity(value, unit)
    assert parse_quantity(text, unit) == pytest.approx(value, rel=5.1e-4, abs=0)


@seeded
@given(st.text("019.,_ -+eEkmMRµΩHzV%x²", max_size=8) | st.text(), st.sampled_from(UNITS))
def test_any_text_gives_a_finite_number_or_a_quantity_error(text, unit):
    try:
        value = parse_quantity(text, unit)
    except QuantityError:
        return
    assert abs(value) < float("inf")
