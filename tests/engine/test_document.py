"""Refusals, the stated limits and the published schema."""

import json
from pathlib import Path

import jsonschema
import pytest
from pytest import approx

from labcalc import BudgetError, evaluate
from labcalc.engine import limits
from labcalc.engine.schema.checking import parse_json
from labcalc.engine.schema.document import json_schema
from labcalc.validation import load_cases
from tests.engine.budgets import alone, budget, first_order, quantity, readings, refusal, source

SCHEMA = Path(__file__).parents[2] / "docs/budget.schema.json"


@pytest.mark.parametrize(
    ("stated", "field", "words"),
    [
        (source("normal", u=-1), "u", "cannot be negative"),
        (source("normal", U=1), "k", "coverage factor k"),
        (source("normal", u=1, U=2, k=2), "U", "both given"),
        (source("normal", u="1 kg"), "u", "kg cannot be converted to V"),
        (source("normal", u=True), "u", "number"),
        (source("normal", u=float("nan")), "u", "finite"),
        (source("normal", u=1, dof=3, reliability=0.2), "reliability", "both given"),
        (source("rectangular", halfwidth=1), "halfwidth", "Did you mean half_width?"),
        (source("rectangle", half_width=1), "kind", "Did you mean rectangular?"),
        (source("rectangular", low=1, high=-1), "high", "below the lower"),
        (source("student", u=1), "dof", "degrees of freedom"),
        (source("trapezoidal", half_width=1, beta=2), "beta", "at most 1"),
        (source("curvilinear_trapezoid", half_width=1, d=2), "d", "cannot exceed"),
        (source("specification", digits=2), "step", "without step"),
        (source("readings", values=[]), "values", "empty"),
        (source("readings", values=[1, "2"]), "values[1]", "must be a number"),
    ],
)
def test_a_refusal_names_the_input_and_the_cause(stated, field, words):
    problem = refusal(budget("y = gauge", gauge=quantity(0, "V", stated)))
    assert problem.path == f"inputs[0].sources[0].{field}"
    assert problem.message.startswith("Input gauge")
    assert words in problem.message


def test_all_faults_are_reported_at_once():
    with pytest.raises(BudgetError) as raised:
        evaluate(budget("y = a + c", a=quantity(1, None, -1), b=quantity(None, None, 1), more={"coverage": {"p": 95}}))
    paths = {error["path"] for error in raised.value.to_dict()["errors"]}
    assert paths == {"inputs[0].sources[0].u", "inputs[1].value", "coverage.p", "model[0]"}


@pytest.mark.parametrize("text", ["", "[]", '{"a": NaN}', '{"a": 1, "a": 2}', "[" * 10**5, b"\xff{", '{"format": 3}'])
def test_json_is_read_strictly(text):
    with pytest.raises(BudgetError):
        parse_json(text)


def many(count):
    return budget(
        "y = " + " + ".join(f"x{i}" for i in range(count)), **{f"x{i}": quantity(1, None, 1) for i in range(count)}
    )


def nested(depth):
    return budget("y = " + "(" * depth + "x" + ")" * depth, x=quantity(1, None, 1))


def test_budgets_at_the_limits_are_evaluated():
    assert first_order(many(500))["u"] == approx(500**0.5)
    assert first_order(budget("y = x", x=readings(*[1.0, 3.0] * 500_000)))["u"] == approx(0.001, rel=1e-5)
    assert first_order(nested(limits.DEPTH))["u"] == 1
    assert first_order(alone(source("normal", u=1), monte_carlo={"trials": 1e9}))["u"] == 1


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: many(501), 500),
        (lambda: budget("y = x", x=readings(*[1.0] * 1_000_001)), 1_000_000),
        (lambda: alone(source("normal", u=1), monte_carlo={"trials": 10**9 + 1}), 10**9),
        (lambda: nested(limits.DEPTH + 1), limits.DEPTH),
        (lambda: budget("y = " + "-" * 50_000 + "x", x=quantity(1)), limits.DEPTH),
        (lambda: budget("y = x" + " " * limits.MODEL_LENGTH, x=quantity(1)), limits.MODEL_LENGTH),
        (lambda: budget("y = x" + "+x" * (limits.OPERATIONS + 1), x=quantity(1)), limits.OPERATIONS),
        (lambda: budget("y = x", x=quantity(1, None, *[1] * (limits.SOURCES + 1))), limits.SOURCES),
    ],
)
def test_a_budget_past_a_limit_is_refused_with_the_limit(make, limit):
    assert f" {limit} " in refusal(make()).message


def test_the_published_schema_is_current():
    hint = "Write json.dumps(labcalc.engine.schema.document.json_schema(), indent=1) to docs/budget.schema.json."
    assert json.loads(SCHEMA.read_text(encoding="utf-8")) == json_schema(), hint


def test_the_schema_accepts_the_examples_and_refuses_an_unknown_field():
    validator = jsonschema.Draft202012Validator(json_schema())
    validator.check_schema(validator.schema)
    for case in load_cases().values():
        validator.validate(case["budget"])
    assert not validator.is_valid({"model": ["y = 1"], "modle": []})
