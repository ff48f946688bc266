"""What must hold for every budget."""

import copy
import json

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from labcalc import BudgetError, evaluate
from labcalc.engine.evaluation import preview
from labcalc.engine.schema.checking import parse_json
from labcalc.validation import load_cases
from tests.engine.budgets import budget, output, quantity, source

ANALYTICAL = ("gum", "gum_second_order", "dominant", "pn_table", "pn", "pn_trapezoid", "convolution", "limit_error")
LENGTHS = {"m": 1e3, "mm": 1, "µm": 1e-3, "nm": 1e-6, "in": 25.4}
SHAPES = [{"kind": kind} for kind in ("normal", "rectangular", "triangular")] + [{"kind": "student", "dof": 3}]
MODELS = ["y = a + b - c", "y = a*b/c", "y = sqrt(a^2 + b^2) + c", "y = a*cos(b/c)"]
BUDGETS = [case["budget"] for case in load_cases().values()]

inputs = st.lists(st.tuples(st.floats(1, 100), st.floats(1e-4, 1e-2), st.sampled_from(SHAPES)), min_size=3, max_size=3)
lengths = st.sampled_from(list(LENGTHS))


def of_lengths(model, given, units=("mm",) * 3, unit="mm"):
    stated = {
        name: quantity(value / LENGTHS[own], own, shape | {"u": u / LENGTHS[own]})
        for name, (value, u, shape), own in zip("abc", given, units, strict=True)
    }
    return budget(model, unit, **stated, more={"monte_carlo": {"trials": 5000, "seed": 1}})


def figures(document, scale=1):
    y = output(document, *ANALYTICAL, "monte_carlo")
    return {name: found["U"] * scale for name, found in y["methods"].items()} | {"u": y["u"] * scale}, y[
        "value"
    ] * scale


@settings(max_examples=30)
@given(st.sampled_from(MODELS), inputs, st.tuples(lengths, lengths, lengths), lengths)
def test_a_change_of_units_changes_nothing(model, given, units, unit):
    (spreads, value), (before, same) = (
        figures(of_lengths(model, given, units, unit), LENGTHS[unit]),
        figures(of_lengths(model, given)),
    )
    assert spreads == approx(before, rel=1e-5)
    assert value == approx(same, abs=1e-9)


@settings(max_examples=30)
@given(st.sampled_from(MODELS), inputs, st.permutations(range(3)))
def test_the_order_of_the_inputs_changes_nothing(model, given, order):
    document = of_lengths(model, given)
    shuffled = document | {"inputs": [document["inputs"][i] for i in order]}
    assert figures(shuffled)[0] == approx(figures(document)[0], rel=1e-12)


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(-9, 9).filter(bool), st.floats(0.01, 10)), min_size=1, max_size=6))
def test_all_methods_agree_on_a_linear_normal_budget(terms):
    model = "y = " + " + ".join(f"{c}*x{i}" for i, (c, _) in enumerate(terms))
    y = output(budget(model, **{f"x{i}": quantity(1, None, source("normal", u=u)) for i, (_, u) in enumerate(terms)}))
    U = stats.norm.ppf(0.975) * sum((c * u) ** 2 for c, u in terms) ** 0.5
    del y["methods"]["limit_error"]  # a bound, which adds linearly
    within = {"pn_table": 2e-5, "pn_sampling": 0.01, "monte_carlo": 0.01}
    for name, found in y["methods"].items():
        assert found["U"] == approx(U, rel=within.get(name, 1e-9)), name


def result_or_located_error(document):
    try:
        result = preview(document)
    except BudgetError as error:
        assert error.errors
        assert all(problem.message and (problem.path or not isinstance(document, dict)) for problem in error.errors)
        json.dumps(error.to_dict(), ensure_ascii=False).encode()
    else:
        json.dumps([result.to_dict(), result.charts()], allow_nan=False, ensure_ascii=False).encode()


atoms = st.sampled_from(
    ["a", "b", "t", "z", "0", "1", "2", "0.5", "1e300", "1e-300", "pi", "3[m]", "1[°C]", "5[%]", "2[°]"]
)
functions = st.sampled_from(["sqrt", "exp", "ln", "abs", "tan", "asin", "cosh", "kelvin", "celsius", "-"])
expressions = st.recursive(
    atoms,
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, functions, inner)
        | st.builds("atan2({}, {})".format, inner, inner)
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(expressions | st.text("ab z01.e+-*/^(),[]m=²") | st.text())
def test_any_equation_gives_a_result_or_a_located_error(text):
    stated = {
        "a": quantity(2, None, 0.1),
        "b": quantity(1, "m", 0.1),
        "t": quantity(20, "°C", 1),
        "z": quantity(0, None, 1),
    }
    result_or_located_error(budget("y = 0", **stated) | {"model": [f"y = {text}"]})


scalars = st.sampled_from(
    [0, -1, 1, 2, 0.5, 1e-100, 1e100, 1e308, 10**400, "", "1 %", "°C", "dB", "1e99 m", "adaptive"]
)
values = st.recursive(
    scalars | st.none() | st.booleans() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["kind", "u", "name", ""]), inner),
    max_leaves=4,
)


def places(part):
    for key, value in part.items() if isinstance(part, dict) else enumerate(part) if isinstance(part, list) else ():
        yield part, key
        yield from places(value)


@settings(max_examples=400)
@given(st.sampled_from(range(len(BUDGETS))), st.integers(0, 10**6), scalars | values)
def test_any_change_to_a_budget_gives_a_result_or_a_located_error(which, where, value):
    document = copy.deepcopy(BUDGETS[which])
    found = list(places(document))
    part, key = found[where % len(found)]
    part[key] = value
    result_or_located_error(document)


@given(st.text() | st.binary() | values.map(json.dumps))
def test_any_file_gives_a_result_or_a_refusal(text):
    try:
        assert evaluate(parse_json(text)).to_dict()["outputs"]
    except BudgetError as error:
        assert error.errors
