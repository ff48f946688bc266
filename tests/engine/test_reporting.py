"""Which result is reported, its validation, and the quicker ways to it."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labcalc import BudgetError, evaluate
from labcalc.engine.evaluation import evaluate_prepared, evaluate_reported, preview, with_seed
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import Simulation
from tests.engine.budgets import alone, budget, output, quantity, refusal, source, warnings

RECTANGLE = source("rectangular", half_width=1)
MILLION = {"monte_carlo": {"seed": 1}}
LINEAR = alone(RECTANGLE)
MILD = budget("y = a*b", a=quantity(100, None, RECTANGLE), b=quantity(1, None, 0.002), more=MILLION)
SQUARE = budget("y = x^2", x=quantity(0, None, 1), more=MILLION)
CORRELATED = budget(
    "y = a + b",
    a=quantity(0, None, 1),
    b=quantity(0, None, 1),
    more={"correlations": [{"between": ["a", "b"], "r": 0.5}]},
)
# The product hardly changes u, but it blurs the arcsine's sharp ends.
BLURRED = budget(
    "y = c + a*b",
    a=quantity(0, None, 0.3),
    b=quantity(0, None, 0.3),
    c=quantity(0, None, source("arcsine", u=0.9)),
    more=MILLION,
)


def y_of(result):
    return result.to_dict()["outputs"]["y"]


@pytest.mark.parametrize(
    ("document", "method", "why"),
    [
        (LINEAR, "convolution", "linear"),
        (MILD, "convolution", "not linear"),
        (CORRELATED | {"format": 2}, "convolution", "correlated inputs are normal"),
        (SQUARE, "monte_carlo", "refutes"),
        (BLURRED, "monte_carlo", "refutes"),
        (budget("y = abs(x)", x=quantity(0, None, 1)), "monte_carlo", "no derivative"),
        (alone(RECTANGLE, coverage={"k": 2}), "gum", "k = 2"),
        (alone(RECTANGLE, coverage={"method": "pn"}), "pn", "asks for it"),
    ],
)
def test_the_reported_method_and_the_short_way_to_it(document, method, why):
    full, short = y_of(evaluate(document))["reported"], y_of(evaluate_reported(prepare(document)))["reported"]
    assert (full["method"], full["provisional"]) == (method, False)
    assert why in full["why"]
    assert short | {"why": ""} == full | {"why": ""}


@pytest.mark.parametrize("document", [LINEAR, MILD])
def test_a_point_that_is_as_good_as_linear_needs_no_full_simulation(document):
    result = evaluate_reported(prepare(document))
    assert result.cdf("y", y_of(result)["reported"]["high"]) == approx(0.975)
    assert list(y_of(result)["methods"]) == ["convolution"]


def test_a_fixed_k_sets_the_default_probability():
    assert output(alone(RECTANGLE, coverage={"k": 2}), "gum")["reported"]["p"] == approx(0.9545, abs=1e-5)
    assert output(alone(RECTANGLE, coverage={"k": 2, "p": 0.95}), "gum")["reported"]["p"] == 0.95


def test_methods_limit_the_work_and_the_first_is_reported():
    y = output(LINEAR, "pn", "gum")
    assert (set(y["methods"]), y["reported"]["method"]) == ({"pn", "gum"}, "pn")
    assert y["methods"]["gum"]["validated"] is None
    with pytest.raises(BudgetError, match="Did you mean convolution"):
        evaluate(LINEAR, ["convolutoin"])


def test_a_stated_method_that_does_not_apply_is_replaced_openly():
    document = alone(source("arcsine", half_width=1), coverage={"method": "pn"})
    assert output(document)["reported"]["method"] == "convolution"
    assert "arcsine" in warnings(document)["method_unavailable"]


def test_validation_has_three_answers():
    y = output(LINEAR)
    assert (y["tolerance"], y["methods"]["convolution"]["validated"], y["methods"]["gum"]["validated"]) == (
        0.005,
        True,
        False,
    )
    assert "does not rest on it" in warnings(LINEAR)["not_validated"]
    short = alone(source("normal", u=1), monte_carlo={"trials": 1000, "digits": 5, "seed": 1})
    assert output(short)["methods"]["gum"]["validated"] is None


def test_a_refuted_or_unchecked_result_is_warned_of():
    assert "the one reported" in warnings(alone(RECTANGLE, coverage={"method": "gum"}))["not_validated"]
    assert "could not check" in warnings(budget("y = sqrt(x)", x=quantity(1, None, 1)))["not_validated"]


@pytest.mark.parametrize("model", ["y = sqrt(x)", "y = asin(x^2)"])
def test_a_budget_that_no_method_can_answer_is_refused(model):
    assert "Monte Carlo cannot stand in" in refusal(budget(model, x=quantity(0, None, 1))).message


def test_an_asymmetric_interval_is_stated_by_its_ends():
    reported = output(SQUARE)["reported"]
    assert reported["text"] == "y = 1.0, 95 % coverage interval [0.0, 5.0]"  # χ² with one degree of freedom
    assert reported["notations"]["plus_minus"] is None
    assert output(alone(RECTANGLE), "monte_carlo")["reported"]["text"] == "y = 0.00 ± 0.95"


@pytest.mark.parametrize(
    ("document", "provisional"),
    [
        (LINEAR, False),
        (alone(source("normal", u=1), coverage={"k": 2}), False),
        (alone(RECTANGLE, coverage={"k": 2}), True),
        (alone(RECTANGLE, coverage={"method": "monte_carlo"}), True),
        (MILD, True),
        (CORRELATED, True),
        (SQUARE | {"monte_carlo": {"trials": 10**9}}, True),
    ],
)
def test_a_preview_says_when_it_might_not_stand(document, provisional):
    y = y_of(preview(document))
    assert y["reported"]["provisional"] == ("provisional" in y["reported"]["why"]) == provisional
    assert not any(found.get("validated") for found in y["methods"].values())
    assert y == y_of(preview(document))
    if not provisional:
        assert y["reported"] == output(document)["reported"]


def test_a_drawn_seed_is_reported_and_repeats_the_run():
    unseeded = SQUARE | {"monte_carlo": {"trials": 1000}}
    first = output(unseeded)
    assert output(SQUARE | {"monte_carlo": {"trials": 1000, "seed": first["methods"]["monte_carlo"]["seed"]}}) == first
    seeded = with_seed(unseeded)
    assert with_seed(seeded) == seeded != unseeded


def test_a_run_made_elsewhere_gives_the_same_result():
    prepared = prepare(BLURRED)
    run = Simulation.load(prepared, Simulation(prepared).run().dump())
    assert evaluate_prepared(prepared, simulation=run).to_dict() == evaluate(BLURRED).to_dict()


def test_charts_show_the_distributions():
    charts = evaluate(alone(source("student", u=2, dof=5), 10)).charts()["y"]
    t = stats.t(5, 10, 2)
    for name in ("exact", "gum"):
        assert charts[name]["density"] == approx(t.pdf(charts[name]["x"]), abs=1e-6)
    assert charts["cdf"]["p"] == approx(t.cdf(charts["cdf"]["x"]), abs=1e-6)
    edges = np.array(charts["histogram"]["edges"])
    assert charts["histogram"]["density"] == approx(np.diff(t.cdf(edges)) / np.diff(edges), abs=0.01)
    assert (charts["low"], charts["high"]) == approx(t.interval(0.95))


def test_the_cdf_of_a_nonlinear_model_is_the_simulated_one():
    result = evaluate(SQUARE | {"coverage": {"k": 2}})
    assert result.charts()["y"]["cdf"]["method"] == "monte_carlo"
    assert result.cdf("y", 1) == approx(math.erf(2**-0.5), abs=0.002)


def test_no_uncertainty_at_all():
    result = evaluate(budget("y = 2*x", x=quantity(1.5, "V")))
    reported = y_of(result)["reported"]
    assert (reported["text"], reported["k"]) == ("y = (3 ± 0) V", None)
    assert [result.charts()["y"][name] for name in ("histogram", "exact", "gum", "cdf")] == [None] * 4


def test_the_library_needs_no_django_and_importing_it_loads_no_numpy():
    code = (
        "import sys, json, labcalc; assert 'numpy' not in sys.modules; "
        "labcalc.evaluate(json.loads(sys.argv[1])).charts(); assert 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, json.dumps(LINEAR)], check=True)
