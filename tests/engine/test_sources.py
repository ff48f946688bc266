"""Each kind of source against its closed form, and the checks on readings."""

import math
from statistics import stdev

import pytest
from pytest import approx
from scipy import signal, stats

from labcalc import evaluate
from tests.engine.budgets import alone, first_order, output, refusal, source, warnings

ROOT3 = math.sqrt(3)


def details(document):
    return evaluate(document, ["gum"]).to_dict()["inputs"][0]["sources"][0]


def of_readings(values, **fields):
    return alone(source("readings", values=values, **fields), None)


@pytest.mark.parametrize(
    ("stated", "u", "U"),
    [
        (source("normal", u=2), 2, 2 * 1.959964),
        (source("normal", U="3 mV", k=3), 0.001, 0.001959964),
        (source("normal", U=2, p=0.95), 2 / 1.959964, 2),
        (source("normal", U=2, p=0.95, dof=5), 2 / 2.570582, 2),
        (source("normal", u="0.5 %"), 0.05, 0.05 * 1.959964),
        (source("normal", u="2 ppm"), 2e-5, 2e-5 * 1.959964),
        (source("normal", u="2 µV/V"), 2e-5, 2e-5 * 1.959964),
        (source("normal", u=1, reliability=0.25), 1, 2.306004),
        (source("student", u=1, dof=1), 1, 12.706205),
        (source("rectangular", half_width=1), 1 / ROOT3, 0.95),
        (source("rectangular", u=1, dof=3), 1, 0.95 * ROOT3),
        (source("rectangular", low=-11, high=-9), 1 / ROOT3, 0.95),
        (source("triangular", half_width=1), 1 / math.sqrt(6), 1 - math.sqrt(0.05)),
        (source("arcsine", half_width=1), 1 / math.sqrt(2), math.sin(0.95 * math.pi / 2)),
        (source("two_point", half_width=1), 1, 1),
        (source("trapezoidal", half_width=1, beta=0.5), math.sqrt(1.25 / 6), 1 - math.sqrt(0.05 * 0.75)),
        (source("resolution", step=1), 1 / math.sqrt(12), 0.475),
        (source("resolution", step=1, differential=True), 1 / math.sqrt(6), 1 - math.sqrt(0.05)),
        (source("accuracy_class", range=30, **{"class": 0.5}), 0.15 / ROOT3, 0.95 * 0.15),
        (
            source(
                "specification", of_reading="0.05 %", of_range="10 ppm", range=20, digits=2, step="1 mV", plus="5 uV"
            ),
            0.007205 / ROOT3,
            0.95 * 0.007205,
        ),
        (source("bias", e=-3, u=1), 2.8672287, 5),
        (source("bias", e=1, u=0), 1 / (0.95 * ROOT3), 1),
        (source("bias", e=3, u=1, treatment="quadrature"), math.sqrt(10), math.sqrt(10) * 1.959964),
        (source("dynamic", time_constant=2, step=-50, after=6), 50 * math.exp(-3) / ROOT3, 47.5 * math.exp(-3)),
    ],
)
def test_a_source_on_minus_ten_volts(stated, u, U):
    y = output(alone(stated, -10, "V"), "convolution")
    assert (y["value"], y["u"], y["reported"]["U"]) == approx((-10, u, U), rel=1e-6)


@pytest.mark.parametrize("damping", [0.3, 1, 2.5])
def test_dynamic_errors_of_a_second_order_instrument(damping):
    w = 2 * math.pi * 5
    system = signal.lti([w * w], [1, 2 * damping * w, w * w])
    instrument = {"natural_frequency": 5, "damping": damping}
    gain = abs(system.freqresp([2 * math.pi * 2])[1][0])
    assert details(alone(source("dynamic", **instrument, amplitude=1, frequency=2)))["half_width"] == approx(
        abs(gain - 1)
    )
    left = 1 - system.step(T=[0, 0.1, 0.2])[1][-1]
    envelope = math.exp(-damping * w * 0.2) / math.sqrt(1 - damping**2) if damping < 1 else left
    assert details(alone(source("dynamic", **instrument, step=1, after="200 ms")))["half_width"] == approx(envelope)


def test_amplitude_error_of_a_first_order_instrument():
    stated = source("dynamic", time_constant=1 / (2 * math.pi), amplitude=1, frequency=1)
    assert details(alone(stated))["half_width"] == approx(1 - 1 / math.sqrt(2))


def test_both_treatments_of_a_bias_are_shown_and_the_randomised_one_ignores_p():
    both = details(alone(source("bias", e=3, u=1), coverage={"p": 0.99}))["bias"]
    assert (both["randomised"], both["quadrature"], both["r"]) == approx((2.8672, 3.1623, 3), abs=5e-5)


@pytest.mark.parametrize(("unit", "amount", "u"), [("%RH", "2 %", 2), ("%", "2 %RH", 2), ("ppm", "2 %", 0.9)])
def test_a_percentage_is_relative_unless_the_input_is_in_percent(unit, amount, u):
    assert first_order(alone(source("normal", u=amount), 45, unit))["u"] == approx(u)


def test_a_tiny_scatter_on_a_large_value():
    y = first_order(of_readings([10000000.0001, 10000000.0002, 10000000.0003]))
    assert (y["value"], y["dof"]) == (10000000.0002, 2)
    assert y["u"] == approx(1e-4 / ROOT3, rel=1e-12)


def test_a_pooled_standard_deviation_serves_even_one_reading():
    assert first_order(of_readings([5]))["u"] == 0
    y = first_order(of_readings([5], pooled_s=0.2, pooled_dof=24))
    assert (y["u"], y["dof"]) == (0.2, 24)


def test_an_outlier_is_kept_until_a_person_excludes_it():
    values = [5.0, 5.1, 4.9, 5.0, 5.1, 4.9, 7.0]
    assert "reading 7" in warnings(of_readings(values), "gum")["outlier"]
    assert first_order(of_readings(values))["value"] == approx(37 / 7)
    checks = details(of_readings(values))["statistics"]["outliers"]
    assert {name: check["flagged"] for name, check in checks.items()} == {
        **{name: [6] for name in ("grubbs", "dixon", "chauvenet", "tukey")},
        "three_sigma": [],
    }
    assert checks["grubbs"]["critical"] == approx(2.020, abs=5e-4)  # ISO 5725-2 table 5
    cleaned = of_readings(values, exclude=[{"index": 6, "reason": "knocked"}])
    assert first_order(cleaned)["value"] == 5
    assert details(cleaned)["statistics"]["excluded"] == [{"index": 6, "value": 7.0, "reason": "knocked"}]
    assert not warnings(cleaned, "gum")
    assert refusal(of_readings(values, exclude=[{"index": 6, "reason": " "}])).path.endswith("exclude[0].reason")


def test_trend_median_mode_and_mid_range():
    values = [1.0, 1.2, 1.2, 1.5, 1.6, 2.0]
    statistics, line = details(of_readings(values))["statistics"], stats.linregress(range(6), values)
    assert (statistics["trend"]["slope"], statistics["trend"]["p_value"]) == approx((line.slope, line.pvalue))
    assert (statistics["median"], statistics["mode"], statistics["mid_range"]) == (1.35, [1.2], 1.5)
    assert "rise" in warnings(of_readings(values), "gum")["trend"]
    assert "trend" not in warnings(of_readings([1, 2, 3, 4]), "gum")


def test_an_effect_between_series():
    series = [[1.0, 1.1, 0.9], [2.0, 2.1, 1.9, 2.0], [3.5, 3.6, 3.4]]
    within, between = (alone(source("series", values=series, between_series=on), None) for on in (False, True))
    assert details(within)["anova_p_value"] == approx(stats.f_oneway(*series).pvalue)
    assert "between_series" in warnings(within, "gum")
    assert not warnings(between, "gum")
    y = first_order(between)
    assert (y["value"], y["u"], y["dof"]) == approx((6.5 / 3, stdev([1, 2, 3.5]) / ROOT3, 2))
