"""The analytical methods against closed forms, and correlations."""

import math

import pytest
from pytest import approx
from scipy import stats

from labcalc import evaluate
from labcalc.engine.schema.document import METHOD_NAMES
from tests.engine.budgets import alone, budget, first_order, output, quantity, readings, refusal, source, warnings


def rectangle(a):
    return source("rectangular", half_width=a)


def summed(*sources, **more):
    return budget("y = x", x=quantity(0, None, *sources), more=more)


def correlated(model, r, a=1, b=1):
    pair = {"correlations": [{"between": ["a", "b"], "r": r}]}
    return budget(model, a=quantity(1, None, a), b=quantity(1, None, b), more=pair)


def test_k_is_students_for_the_truncated_dof():
    y = first_order(summed(source("student", u=1, dof=3), 0.5))
    assert y["dof"] == approx(3 * 1.25**2)
    assert y["reported"]["k"] == approx(stats.t.ppf(0.975, 4))


@pytest.mark.parametrize("u", [0.1, 0.3, 0.7, 1.1])
def test_a_dof_that_rounding_puts_just_under_a_whole_number(u):
    assert first_order(summed(*[source("student", u=u, dof=2)] * 3))["reported"]["k"] == approx(stats.t.ppf(0.975, 6))


def test_second_order_terms_of_a_product_and_of_an_exponential():
    product = budget("y = a*b", a=quantity(2, None, 0.3), b=quantity(0, None, 0.5))
    assert output(product, "gum_second_order")["reported"]["u"] == approx(math.sqrt(1 + 0.15**2))
    assert "a acts at a higher order" in warnings(product, "gum")["zero_sensitivity"]
    exponential = budget("y = exp(x)", x=quantity(0, None, 0.1))
    assert output(exponential, "gum_second_order")["reported"]["u"] == approx(math.sqrt(0.01 + 1.5e-4))


@pytest.mark.parametrize(
    ("sources", "k"),
    [
        ([rectangle(1), 0.1], 0.95 * math.sqrt(3)),
        ([source("triangular", half_width=1), 0.1], math.sqrt(6) * (1 - math.sqrt(0.05))),
        ([source("student", u=1, dof=3), 0.3], stats.t.ppf(0.975, 3)),
        ([rectangle(2), rectangle(1), 0.1], (1 - math.sqrt(0.05 * 8 / 9)) / math.sqrt(10 / 54)),
        ([rectangle(1)] * 3, stats.norm.ppf(0.975)),
    ],
)
def test_dominant_terms(sources, k):
    assert output(summed(*sources), "dominant")["reported"]["k"] == approx(k)


@pytest.mark.parametrize(
    ("r", "p", "k"),
    [
        (0.9, 0.95, 1.959964),
        (2, 0.95, math.sqrt(3 / 5) * (3 - 2 * math.sqrt(0.1))),
        (8, 0.6827, math.sqrt(3 / 65) * 8 * 0.6827),
        (11, 0.99, 0.99 * math.sqrt(3)),
    ],
)
def test_the_trapezoid_formula(r, p, k):
    document = summed(source("rectangular", u=r), 1, coverage={"p": p})
    assert output(document, "pn_trapezoid")["reported"]["k"] == approx(k)


def test_limit_error_adds_bounds_and_takes_the_random_part_in_quadrature():
    random = [source("student", u=0.3, dof=4), source("student", u=0.4, dof=4)]
    document = budget("y = -2*x", x=quantity(0, None, rectangle(1), 0.5, source("bias", e=-1, u=0.25), *random))
    bound = 2 * (1 + 0.5 * 1.959964 + 1.5 + 0.5 * stats.t.ppf(0.975, 7))
    assert output(document, "limit_error")["reported"]["U"] == approx(bound)


def test_a_reported_limit_error_is_rounded_up():
    y = output(alone(rectangle(91.48), 24640.2), "limit_error")
    assert y["reported"]["text"] == "y = 24600 ± 100"
    assert y["methods"]["limit_error"]["rounded"] == {"value": "24600", "U": "100"}


@pytest.mark.parametrize(
    ("document", "missing", "word"),
    [
        (summed(source("arcsine", half_width=1)), {"pn", "pn_table", "pn_trapezoid", "pn_sampling"}, "arcsine"),
        (summed(1, coverage={"p": 0.99}), {"pn_table"}, "95 %"),
        (correlated("y = a + b", 0.5), set(METHOD_NAMES) - {"gum", "monte_carlo", "limit_error"}, "correlated"),
        (budget("y = sqrt(x)", x=quantity(1, None, 1)), {"monte_carlo"}, "sqrt"),
        (budget("y = abs(x)", x=quantity(0, None, 1)), set(METHOD_NAMES) - {"monte_carlo"}, "estimate of x"),
    ],
)
def test_a_method_that_does_not_apply_says_why_and_hides_no_other(document, missing, word):
    methods = output(document)["methods"]
    assert tuple(methods) == METHOD_NAMES
    assert {name for name, found in methods.items() if word in found.get("unavailable", "")} == missing
    assert all(methods[name]["U"] > 0 for name in set(methods) - missing)


@pytest.mark.parametrize(("r", "u"), [(1, 1), (-1, 5), (0.5, math.sqrt(7)), (0, math.sqrt(13))])
def test_correlated_difference(r, u):
    y = first_order(correlated("y = a - b", r, 2, 3))
    assert y["u"] == approx(u)
    assert sum(row["share"] for row in y["contributions"]) + (y["correlation_share"] or 0) == approx(1)


def test_correlated_inputs_take_the_smallest_dof():
    document = correlated("y = a + b", 0.5, source("student", u=1, dof=4), source("student", u=1, dof=9))
    assert first_order(document)["dof"] == 4
    assert "a, b" in warnings(document, "gum")["dof_correlated"]


def test_simultaneous_readings_count_as_one_term():
    document = budget("y = a - b", a=readings(1, 2, 4), b=readings(1, 1, 2), more={"simultaneous": [["a", "b"]]})
    y = first_order(document)
    assert (y["value"], y["u"], y["dof"]) == approx((1, 1 / math.sqrt(3), 2))  # of the differences 0, 1, 2
    assert y["per_reading"] == approx({"value": 1, "u": 1 / math.sqrt(3), "dof": 2})


def test_a_row_outside_the_models_domain_is_not_dropped():
    document = budget("y = ln(a*b)", a=readings(-1, 5, 6), b=readings(1, 1, 2), more={"simultaneous": [["a", "b"]]})
    assert "1 of the rows" in first_order(document)["per_reading"]["unavailable"]


def test_simultaneous_readings_must_match():
    document = budget("y = a - b", a=readings(1, 2, 4), b=readings(1, 1), more={"simultaneous": [["a", "b"]]})
    assert "3, 2 readings" in refusal(document).message


def test_an_intermediate_result_keeps_its_inputs_and_outputs_are_correlated():
    names = {"outputs": [{"name": name} for name in "sdy"]}
    document = budget("s = a + b; d = a - b; y = s - d", a=quantity(1, None, 2), b=quantity(1, None, 1), more=names)
    result = evaluate(document, ["gum"]).to_dict()
    assert result["outputs"]["y"]["sensitivities"] == {"a": 0, "b": 2}
    assert [pair["between"] for pair in result["correlations"]] == [["s", "d"], ["s", "y"], ["d", "y"]]
    assert [pair["r"] for pair in result["correlations"]] == approx([0.6, 5**-0.5, -(5**-0.5)])
