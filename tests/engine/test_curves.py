"""Curves in a budget, against the closed forms of a straight line and against simulations written here."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from labcalc import evaluate
from labcalc.engine.propagation.preparation import prepare, with_inputs
from labcalc.engine.schema.editing import edited
from tests.engine.budgets import budget, first_order, output, quantity, questions, readings, refusal, source, warnings

X, Y = [0, 1, 2, 3, 4, 5], [1.02, 2.93, 5.10, 6.95, 9.08, 10.97]
LINE = stats.linregress(X, Y)
S = LINE.stderr * math.sqrt(17.5)
T = stats.t.ppf(0.975, 4)
BENT = {"x": list(range(8)), "y": [0.01, 1.12, 2.47, 4.19, 6.21, 8.76, 11.74, 15.35], "degree": 3, "u_y": 0.02}


def with_curve(model, unit=None, /, curve=None, more=None, **inputs):
    curves = [{"name": "f", "x": X, "y": Y} | (curve or {})]
    return budget(model, unit, more={"format": 2, "curves": curves} | (more or {}), **inputs)


def scatter(n=1):
    return source("curve_scatter", curve="f", n=n)


def test_a_prediction_interval_is_one_student_term_in_every_method():
    found = output(with_curve("y = f(x) + e", x=quantity(4.5), e=quantity(0, None, scatter(3))))
    u = S * math.sqrt(1 / 3 + 1 / 6 + 2**2 / 17.5)
    assert (found["value"], found["u"], found["dof"]) == pytest.approx((LINE.intercept + 4.5 * LINE.slope, u, 4))
    assert (found["linear"], found["reported"]["method"]) == (True, "convolution")
    for name, method in found["methods"].items():
        assert method["U"] == pytest.approx(T * u, rel=0.012 if "trials" in method else 1e-4), name
    assert [row["share"] for row in found["contributions"]] == pytest.approx([S**2 / 3 / u**2, 1 - S**2 / 3 / u**2])


def test_uncertainties_may_come_from_numpy():
    found = output(with_curve("y = f(2.5)", curve={"u_y": list(np.full(6, 0.1))}), "gum")
    assert found["u"] == pytest.approx(0.1 / math.sqrt(6))


def test_two_uses_of_a_curve_share_its_coefficients():
    document = with_curve("a = f(1); b = f(4); y = b - a", more={"outputs": [{"name": n} for n in "aby"]})
    result = evaluate(document, ["gum"]).to_dict()
    assert result["outputs"]["y"]["u"] == pytest.approx(3 * LINE.stderr)
    assert result["correlations"][0]["r"] == pytest.approx((1 / 6 - 1.5**2 / 17.5) / (1 / 6 + 1.5**2 / 17.5))
    assert first_order(with_curve("y = f_inverse(f(x))", x=quantity(2, None, 0.1)))["u"] == pytest.approx(0.1)


def test_two_curves_are_two_terms():
    curves = [{"name": name, "x": X, "y": Y} for name in "fg"]
    found = first_order(with_curve("y = f(2.5) + g(2.5)", more={"curves": curves}))
    assert (found["u"], found["dof"]) == pytest.approx((S * math.sqrt(2 / 6), 8))


def test_the_simulated_inverse_of_a_line_is_fiellers_interval():
    found = output(with_curve("y = f_inverse(z)", z=quantity(9.5, None, scatter(2))), "monte_carlo")["reported"]

    def t(x):
        return (9.5 - LINE.intercept - LINE.slope * x) / (S * math.sqrt(1 / 2 + 1 / 6 + (x - 2.5) ** 2 / 17.5))

    ends = [optimize.brentq(lambda x, end=end: t(x) - end, 3, 6) for end in (T, -T)]
    assert [found["low"], found["high"]] == pytest.approx(ends, abs=0.015 * found["U"])


def test_the_inverse_of_a_cubic_against_a_simulation_in_powers():
    found = output(with_curve("y = f_inverse(z)", curve=BENT, z=quantity(1.5, None, 0.3)))
    c, covariance = np.polyfit(BENT["x"], BENT["y"], 3, w=np.full(8, 50), cov="unscaled")
    root = optimize.brentq(lambda x: np.polyval(c, x) - 1.5, 0, 7)
    powers, slope = root ** np.arange(3, -1, -1), np.polyval(np.polyder(c), root)
    assert (found["value"], found["u"]) == pytest.approx((root, math.sqrt(0.09 + powers @ covariance @ powers) / slope))
    rng = np.random.default_rng(1)
    drawn, z, x = rng.multivariate_normal(c, covariance, 10**6).T, rng.normal(1.5, 0.3, 10**6), root
    for _ in range(6):
        x = x - (np.polyval(drawn, x) - z) / np.polyval(drawn[:3] * [[3], [2], [1]], x)
    run = found["methods"]["monte_carlo"]
    assert [run["low"], run["high"]] == pytest.approx(np.quantile(x, [0.025, 0.975]), abs=0.005)
    assert found["methods"]["gum_second_order"]["u"] == pytest.approx(x.std(), rel=0.002)
    assert found["u"] != pytest.approx(x.std(), rel=0.003)


def test_the_limit_error_takes_a_weighted_curve_as_one_term():
    found = output(with_curve("y = f(5)", curve={"u_y": 0.1}), "limit_error")
    assert found["reported"]["U"] == pytest.approx(1.959964 * 0.1 * math.sqrt(1 / 6 + 2.5**2 / 17.5))


def test_an_input_can_be_read_with_another_and_scatter_as_a_curve():
    a, b = readings(1.0, 1.2, 0.9, 1.1, 1.3, 0.8), readings(1.0, 1.2, 0.9, 1.1, 1.3, 0.8)
    a["sources"].append(scatter())
    found = output(with_curve("y = a - b + f(2.5)", more={"simultaneous": [["a", "b"]]}, a=a, b=b))
    assert found["methods"]["monte_carlo"]["U"] == pytest.approx(T * S * math.sqrt(7 / 6), rel=0.012)


@pytest.mark.parametrize(
    ("x", "equations"), [(quantity(276.15, "K"), "quantities"), (quantity(37.4, "°F"), "numbers"), (None, "quantities")]
)
def test_a_curve_takes_and_gives_its_own_units(x, equations):
    units = {"x_unit": "°C", "y_unit": "mV"}
    model, inputs = ("y = f(x)", {"x": x}) if x else ("y = f(3)", {})
    found = first_order(with_curve(model, "µV", curve=units, more={"equations": equations}, **inputs))
    assert found["value"] == pytest.approx((LINE.intercept + 3 * LINE.slope) * (1 if equations == "numbers" else 1000))


def test_the_scatter_is_converted_to_the_inputs_unit():
    document = with_curve("y = f_inverse(z)", "kN", {"x_unit": "N", "y_unit": "mV"}, z=quantity(6000, "µV", scatter()))
    assert evaluate(document, ["gum"]).to_dict()["inputs"][0]["u"] == pytest.approx(1000 * S)


@pytest.mark.parametrize(
    ("model", "curve", "inputs", "values"),
    [
        ("y = f(x)", {}, {"x": quantity(3, "%")}, [3]),
        ("y = f(x)", {"x_unit": "mm"}, {"x": quantity(3)}, [3]),
        ("y = f(a - b)", {"x_unit": "K"}, {"a": quantity(23, "°C"), "b": quantity(20, "°C")}, [276.15, 3]),
        ("y = f(p)", {"x_unit": "barg"}, {"p": quantity(3, "bara")}, [1.98675]),
    ],
)
def test_an_argument_that_reads_two_ways_is_asked_about(model, curve, inputs, values):
    document = with_curve(model, curve=curve, **inputs)
    (question,) = questions(document)
    found = [first_order(edited(document, answer.edits))["value"] for answer in question.answers]
    assert found == pytest.approx([LINE.intercept + LINE.slope * x for x in values])


def test_only_use_outside_the_points_and_a_failed_chi_squared_warn():
    assert not warnings(with_curve("y = f(x)", x=quantity(5, None, 0.1)), "gum")
    assert not warnings(with_curve("y = f_inverse(1.02) + f_inverse(10.97)"), "gum")
    assert (
        "5.1, outside its points, which run from 0 to 5" in warnings(with_curve("y = f(5.1)"), "gum")["extrapolation"]
    )
    assert "extrapolation" in warnings(with_curve("y = f_inverse(12)"), "gum")
    assert list(warnings(with_curve("y = f(1)", curve={"u_y": 0.01}), "gum")) == ["chi_squared"]
    assert "Curve f" in warnings(with_curve("y = x", x=quantity(1)), "gum")["unused_input"]


def test_other_estimates_are_checked_again():
    prepared = prepare(with_curve("y = f_inverse(z)", curve=BENT, z=quantity(1.5, None, 0.3)))
    moved = with_inputs(prepared, {0: {"name": "z", **quantity(20, None, scatter(4))}})
    assert [warning.code for warning in moved.warnings] == ["extrapolation"]
    assert np.polyval(np.polyfit(BENT["x"], BENT["y"], 3), moved.outputs[0].value) == pytest.approx(20)
    assert moved.inputs[0].u == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("model", "curve", "path", "words"),
    [
        ("y = f(1)", {"x": [1, 2], "y": [1, 2]}, "curves[0].x", "too few points"),
        ("y = f(1)", {"x": [1] * 6}, "curves[0].x", "singular"),
        ("y = f(1)", {"degree": 11}, "curves[0].degree", "at most 10"),
        ("y = f(1)", {"x": list(range(5001)), "y": list(range(5001))}, "curves[0].x", "at most 5000 points"),
        ("y = f(1)", {"y": [1, 2]}, "curves[0].y", "6 values of x and 2 of y"),
        ("y = f(1)", {"u_y": "0.1"}, "curves[0].u_y", "one number"),
        ("y = f(1)", {"covariance_y": [[1, 0], [0]]}, "curves[0].covariance_y", "equal length"),
        ("y = sqrt(1)", {"name": "sqrt"}, "curves[0].name", "a function"),
        ("y = f_inverse(1)", {"y": [4, 1, 0, 1.1, 4, 9], "degree": 2}, "model[0]", "not unique"),
        ("y = f_inverse(-9)", {"y": [1, 2, 4, 7, 11, 16.1], "degree": 2}, "model[0]", "turns back"),
        ("y = f_inverse(1)", {"y": [1] * 6}, "model[0]", "flat"),
        ("y = f(1, 2)", {}, "model[0]", "one argument"),
        ("y = f_invers(1)", {}, "model[0]", "Did you mean f_inverse?"),
        ("y = f(1[s])", {"x_unit": "m"}, "model[0]", "cannot be converted"),
    ],
)
def test_refusals(model, curve, path, words):
    found = refusal(with_curve(model, curve=curve))
    assert (found.path, words in found.message) == (path, True), found.message


def test_refusals_of_the_scatter():
    e = quantity(0, None, scatter())
    assert "no one scatter" in refusal(with_curve("y = f(1) + e", curve={"u_y": [1, 1, 1, 2, 2, 2]}, e=e)).message
    assert "no curve f" in refusal(budget("y = e", e=e)).message
    assert "which is in mV, but" in refusal(with_curve("y = e", curve={"y_unit": "mV"}, e=e)).message
    more = {"correlations": [{"between": ["e", "x"], "r": 0.5}]}
    assert "scatters as curve f" in refusal(with_curve("y = f(x) + e", more=more, e=e, x=quantity(1, None, 1))).message
    assert refusal(with_curve("y = f(1)", more={"format": 1})).path == "curves"
