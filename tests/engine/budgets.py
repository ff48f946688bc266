"""Short ways to write a budget and to read its result."""

import pytest

from labcalc import BudgetError, evaluate
from labcalc.engine.errors import Question
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.schema.editing import edited


def source(kind, **fields):
    return {"kind": kind, **fields}


def quantity(value=None, unit=None, *sources):
    """A source that is a number or a text is the u of a normal distribution."""
    stated = [each if isinstance(each, dict) else source("normal", u=each) for each in sources]
    return {"value": value, "unit": unit, "sources": stated}


def readings(*values, unit=None, **fields):
    return quantity(None, unit, source("readings", values=list(values), **fields))


def budget(model, unit=None, /, more=None, **inputs):
    """Equations are separated by semicolons, and the last one gives the output."""
    equations = model.split("; ")
    return {
        "format": 1,
        "model": equations,
        "outputs": [{"name": equations[-1].split(" =")[0], "unit": unit}],
        "inputs": [{"name": name, **given} for name, given in inputs.items()],
        "monte_carlo": {"trials": 200_000, "seed": 1},
        **(more or {}),
    }


def with_units(model, unit, given):
    """`given` is such as "a 20 °C, b 1 mK"; each input has u = 0.1, unless its name ends with !."""
    inputs = {
        name.rstrip("!"): quantity(float(x), " ".join(own), *([] if "!" in name else [0.1]))
        for name, x, *own in map(str.split, given.split(", "))
    }
    return budget(model, unit, **inputs)


def alone(stated, value=0, unit=None, **more):
    """The budget y = x, where x has this one source."""
    return budget("y = x", x=quantity(value, unit, stated), more=more)


def output(document, *methods):
    return evaluate(document, methods).to_dict()["outputs"]["y"]


def first_order(document):
    return output(document, "gum")


def warnings(document, *methods):
    return {warning["code"]: warning["message"] for warning in evaluate(document, methods).to_dict()["warnings"]}


def refusal(document):
    with pytest.raises(BudgetError) as raised:
        evaluate(document)
    return raised.value.errors[0]


def questions(document):
    """The open ones, whether they refuse the budget or only warn."""
    try:
        return list(prepare(document).questions)
    except BudgetError as error:
        assert all(isinstance(problem, Question) for problem in error.errors), error
        return error.errors


def readings_of(document, depth=4):
    """The first-order output that each way of answering the questions leads to. Some ways lead to a refusal."""
    try:
        return [prepare(document).outputs[0]]
    except BudgetError as error:
        first = error.errors[0]
    assert depth, f"The answers do not settle it: {first.message}"
    answers = getattr(first, "answers", ())
    return [output for answer in answers for output in readings_of(edited(document, answer.edits), depth - 1)]
