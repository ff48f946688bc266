"""The examples and tables of docs/budget-file.md and docs/methods.md."""

import doctest
import json
import re
import shlex
from pathlib import Path

import pytest

from labcalc import evaluate
from labcalc.cli import main
from labcalc.engine import limits
from labcalc.engine.expression.parser import FUNCTIONS
from labcalc.engine.schema.document import METHOD_NAMES, json_schema

PAGES = {
    name: (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")
    for name in ("budget-file.md", "methods.md")
}
REFERENCE = PAGES["budget-file.md"]


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", REFERENCE, re.DOTALL)


@pytest.fixture(autouse=True)
def _with_the_example_saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("micrometer.json").write_text(blocks("json")[0], encoding="utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_python_examples(name):
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(PAGES[name], {}, name, name, 0))
    assert tried
    assert not failed


def test_the_command(capsys):
    command, expected = blocks("console")[0].split("\n", 1)
    assert main(shlex.split(command)[2:]) == 0
    assert doctest.OutputChecker().check_output(expected.strip(), capsys.readouterr().out.strip(), doctest.ELLIPSIS)


def test_the_budget_with_a_curve():
    result = evaluate(json.loads(blocks("json")[1]), ["gum"]).to_dict()
    assert result["outputs"]["c"]["value"] == pytest.approx((0.0714 - 0.0092) / 0.24)  # by hand
    assert (result["outputs"]["c"]["unit"], result["warnings"]) == ("mg/L", [])


def test_the_last_budget_and_the_fields_of_its_result():
    result = evaluate(json.loads(blocks("json")[2])).to_dict()
    power = result["outputs"]["P"]
    assert (power["value"], power["conformity"]["decision"]) == (500, "pass")
    assert [name for name in (*result, *power) if f"`{name}`" not in REFERENCE] == []


def test_every_field_function_method_and_limit_is_documented():
    schema = json_schema()
    fields = {name for part in (schema, *schema["$defs"].values()) for name in part["properties"]}
    assert [name for name in fields if f"`{name}`" not in REFERENCE] == []
    assert set(FUNCTIONS) <= set(re.findall(r"\w+", REFERENCE))
    assert all(f"`{name}`" in PAGES["methods.md"] for name in METHOD_NAMES)
    names = "INPUTS SOURCES READINGS SERIES EQUATIONS OUTPUTS MODEL_LENGTH OPERATIONS DEPTH "
    names += "CURVES CURVE_DEGREE CURVE_POINTS CORRELATED_POINTS TRIALS NAME_LENGTH TEXT_LENGTH"
    stated = re.findall(r"\| ([\d,]+) \|", REFERENCE.split("## Limits")[1].split("## The result")[0])
    assert stated == [f"{getattr(limits, name):,}" for name in names.split()]
