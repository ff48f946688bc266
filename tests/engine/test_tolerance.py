"""Tolerances and amounts as labs write them. The expected limits are worked out from their definitions."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from labcalc.engine.conformity.tolerance import TolerancePoint, check_tolerance, tolerance_limits
from labcalc.engine.units.amount import amount_on
from labcalc.engine.units.numbers import Ambiguous
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, parse_unit


def read(text):
    return Quantity.read(text, NO_UNIT)


def point(unit, nominal=None, result_is="error", **more):
    return TolerancePoint(parse_unit(unit), result_is, nominal and read(nominal), **{k: read(more[k]) for k in more})


METER = point("mV", "-6 V", resolution="1 mV", range="10 V")
GAUGE = point("mbar", "4 bar", resolution="0.01 bar", range="10 bar", span="8 bar")
FLOW = point("%", "200 L/h", resolution="1 L/h", range="1000 L/h")


@pytest.mark.parametrize(
    ("text", "at", "limit"),
    [
        ("4 µm", point("µm", "20 mm"), 4),
        ("±0,004 mm", point("µm"), 4),
        ("+/- 0.1", point("mm", "20 mm"), 0.1),
        ("0.5 %", METER, 30),
        ("±(0.05 % + 2 mV)", METER, 5),
        ("±0.05% ±2mV", METER, 5),
        ("≤ ±2 mV", METER, 2),
        ("±(0.7 % + 3)", METER, 45),
        ("±(0,05% rdg. + 2 dgt.)", METER, 5),
        ("0.05 % of reading + 4 counts", METER, 7),
        ("±(0.0035 % of reading + 0.0005 % of range)", METER, 0.26),
        ("35 µV/V of output + 5 ppm FS", METER, 0.26),
        ("1e+1 ppm + 1 mΩ", point("Ω", "10 kΩ"), 0.101),
        ("0.25 % of span", GAUGE, 20),
        ("0.25%FS", GAUGE, 25),
        ("0.25 % F.S. + 1 digit", GAUGE, 35),
        ("0.25 % of full scale", GAUGE, 25),
        ("1 % of upper limit", point("bar", "1 bar", range="3 bar", span="4 bar"), 0.03),
        ("±0.1 % or ±10 mV, whichever is greater", METER, 10),
        ("±(1 % of reading or 10 mV), whichever is the larger", METER, 60),
        ("1 % or 10 mV (whichever is less)", METER, 10),
        ("the greater of 0.1 % + 5 mV and 0.1 % FS", METER, 11),
        ("max(0,1 %; 10 mV)", METER, 10),
        ("0.2 K", point("°C", "100 °C"), 0.2),
        ("0.9 °F", point("°C", "100 °C"), 0.5),
        ("0.15 K + 0.2 %", point("mK", "-50 °C"), 250),
        ("2 d", point("mg", "100 g", resolution="0.1 mg"), 0.2),
        ("2 d", point("h", "30 d"), 48),
        ("2 digits", point("digit", "10 V"), 2),
        ("2 %", FLOW, 2),
        ("2 % of reading + 3 counts", FLOW, 3.5),
        ("1 % FS", FLOW, 5),
        ("5 L/h", FLOW, 2.5),
        ("500 ppm", FLOW, 0.05),
        ("2 %", point("%"), 2),
        ("2 %", point("%", "50 %RH"), 2),
        ("2 %RH", point("%RH", "40 %RH"), 2),
        ("5 % of reading", point("%vol", "5 %vol"), 0.25),
        ("2 % FS", point("ppm", "400 ppm", range="2000 ppm"), 40),
        ("30 ppm + 3 % of reading", point("ppm", "400 ppm"), 42),
        ("0.1 %", point("", "2"), 0.002),
        ("0.3 dB", point("dBm", "-30 dBm"), 0.3),
        ("1 dB", point("dBc/Hz", "-120 dBc/Hz"), 1),
        ("0.1 dB + 1 % of setting", point("dB", "40 dB"), 0.5),
    ],
)
def test_a_symmetric_tolerance(text, at, limit):
    check_tolerance(text, ".")
    assert tolerance_limits(text, at, ".") == approx((-limit, limit), rel=1e-14)


@pytest.mark.parametrize(
    ("text", "at", "limits"),
    [
        ("none", METER, (None, None)),
        ("+0.1/−0.05", point("mm", "20 mm"), (-0.05, 0.1)),
        ("+0.1/−0.05 mm", point("µm", "20 mm"), (-50, 100)),
        ("-0.05 mm / +0.1 mm", point("mm", "20 mm", "value"), (19.95, 20.1)),
        ("+21/0 µm", point("mm", "20 mm", "value"), (20, 20.021)),
        ("0/-13 µm", point("µm", "20 mm"), (-13, 0)),
        ("+28 +15 µm", point("µm", "20 mm"), (15, 28)),
        ("+2/-1 % of reading", METER, (-60, 120)),
        ("+1/-2 m/s", point("m/s", "20 m/s"), (-2, 1)),
        ("-2 µm to 3 µm", point("µm"), (-2, 3)),
        ("-1 to 2 %", METER, (-60, 120)),
        ("-0.3 K to 0.3 K", point("°C", "20 °C"), (-0.3, 0.3)),
        ("±0.3 K", point("°C", "20 °C", "value"), (19.7, 20.3)),
        ("293.15 K … 294.15 K", point("°C", "20 °C", "value"), (20, 21)),
        ("0.9 to 1.1", point("", None, "other"), (0.9, 1.1)),
        ("≥ 1000 MΩ", point("GΩ", None, "value"), (1, None)),
        ("≥ 0 dBW", point("dBm", None, "value"), (30, None)),
        ("max. 0.5 % FS", point("mbar", None, "other", range="10 bar"), (None, 50)),
        ("≤ 0.5 %", METER, (None, 30)),
        ("±1 dB", point("mW", "10 mW"), (10 * (10**-0.1 - 1), 10 * (10**0.1 - 1))),
        ("±1 dB", point("%", "2 V"), (100 * (10**-0.05 - 1), 100 * (10**0.05 - 1))),
    ],
)
def test_other_limits(text, at, limits):
    assert tolerance_limits(text, at, ".") == tuple(x and approx(x, rel=1e-13) for x in limits)


@pytest.mark.parametrize(
    ("text", "at", "ways"),
    [
        ("5 %", point("%vol", "5 %vol"), ["±5 %vol", "±5 % of reading"]),
        ("2 %", point("%RH", "40 %RH"), ["±2 %RH", "±2 % of reading"]),
        ("2 %", point("%", "40 %"), ["±2", "±2 % of reading"]),
        ("2 ppm", point("µmol/mol", "400 µmol/mol"), ["±2 µmol/mol", "±2 ppm of reading"]),
        ("3 %", point("dB", "-30 dBm"), ["±0.128 dB", "±0.257 dB"]),
        ("3 % of reading", point("dBm", "-30 dBm", "value"), ["±0.128 dB", "±0.257 dB"]),
        ("2 %RH", point("%", "50 %RH"), ["4 %", "2 %"]),
        ("2 % of reading", point("%", "50 %RH"), ["2 %", "1 %"]),
        ("0.1 dB", point("Ω", "50 Ω"), ["±2.3 % of reading", "±1.15 % of reading"]),
        ("1 % FS", point("bar", "1 bar", range="3 bar", span="4 bar"), ["1 % of span", "1 % of upper limit"]),
        ("1 % or 2 mV", METER, ["1 % or 2 mV, whichever is greater", "1 % or 2 mV, whichever is smaller"]),
        ("1 % + 2 %", METER, ["1 % of reading + 2 % of range", "1 % of reading + 2 % of reading"]),
        ("+2 mV", METER, ["±2 mV", "+2 mV/0"]),
        ("1,000 mV", METER, ["1000 mV", "1 mV"]),
    ],
)
def test_what_reads_two_ways_is_refused_with_texts_that_do_not(text, at, ways):
    with pytest.raises(Ambiguous) as raised:
        tolerance_limits(text, at, ".")
    assert [written for _, written in raised.value.ways] == ways
    assert all(way in str(raised.value) for way in ways)
    assert len({tolerance_limits(way, at, ".") for way in ways}) == len(ways)


def test_the_labs_decimal_mark_settles_a_comma():
    at = point("MΩ", None, "value")
    assert tolerance_limits("≥ 1,000 MΩ", at, ",") == (1, None)
    with pytest.raises(Ambiguous, match="1000 MΩ"):
        check_tolerance("≥ 1,000 MΩ", ".")


@pytest.mark.parametrize(
    ("text", "at", "cause"),
    [
        ("4", point("mm", "20 mm"), "needs a unit"),
        ("+0.1/-0.05", point("µm", "20 mm"), "µm or mm"),
        ("1 % + 0.5", METER, "needs a unit"),
        ("1 %", point("µm"), "nominal value"),
        ("4 mV", point("µm", "20 mm"), "mV cannot be converted"),
        ("2 digits", point("mV", "10 V"), "resolution"),
        ("1 % of span", METER, "span"),
        ("1 %", point("mV", "0 V"), "0 here"),
        ("2 mV", point("%", "0 V"), "other than 0"),
        ("2 %RH", point("%", "10 V"), "cannot be converted"),
        ("-2 mV", METER, "negative"),
        ("3 mV to 2 mV", METER, "lower limit"),
        ("1 %", point("", None, "other"), "both limits"),
        ("≤ 2 bara", point("barg", None, "value"), "atmospheric"),
        ("≤ 5 K", point("°C", None, "other"), "a difference"),
        ("1 % of something", METER, "not a known unit"),
    ],
)
def test_a_tolerance_that_does_not_fit_the_point_is_refused(text, at, cause):
    with pytest.raises(ValueError, match=cause):
        tolerance_limits(text, at, ".")


WORDS = [*"±+-/()≤01%Kd,", "2,5", "1e99", "ppm", "dB", "mV", "FS", "of", "span", "or", "to", "max", "counts"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=7), st.sampled_from([METER, FLOW, point("%", "0 %RH")]))
def test_any_text_gives_limits_or_a_cause(words, at):
    try:
        limits = tolerance_limits(" ".join(words), at, ".")
    except ValueError:
        return
    assert all(limit is None or math.isfinite(limit) for limit in limits)


@pytest.mark.parametrize(
    ("text", "value", "amount"),
    [
        ("0.1 µm", "20 mm", 1e-4),
        ("0.3", "20 mm", 0.3),
        ("2 ppm", "-10 V", 2e-5),
        ("2 µV/V", "10 V", 2e-5),
        ("2 ppm", "400 ppm", 2),
        ("2 µmol/mol", "400 ppm", 2),
        ("1 % of value", "400 µmol/mol", 4),
        ("0.02 %", "0.12 %", 0.02),
        ("50 mK", "20 °C", 0.05),
        ("0.5 dB", "-150 dBm/Hz", 0.5),
        ("0.1 dB", "2 mW", 2 * 0.01 * math.log(10)),
        ("0.1 dB", "2 V/m", 2 * 0.005 * math.log(10)),
        ("5 HV", "463 HV10", 5),
    ],
)
def test_an_amount_on_a_value(text, value, amount):
    assert amount_on(text, read(value), ".") == approx(amount, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "value", "amounts"),
    [
        ("2 ppm", "400 µmol/mol", [2, 0.0008]),
        ("1 %", "20 %vol", [1, 0.2]),
        ("2 %", "0.02 dBm", [0.086, 0.172]),
        ("5 ppt", "10 MHz", [0.05, 5e-11]),
        ("2,500 psi", "9000 psi", [2500, 2.5]),
    ],
)
def test_an_amount_that_reads_two_ways(text, value, amounts):
    with pytest.raises(Ambiguous) as raised:
        amount_on(text, read(value), ".")
    assert [amount_on(way, read(value), ".") for _, way in raised.value.ways] == approx(amounts)
