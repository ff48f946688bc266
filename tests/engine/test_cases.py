"""The budgets of tests/files/cases: traps, to be read rightly or asked about, and right everyday ones."""

import json
from pathlib import Path

import pytest

from labcalc import BudgetError, evaluate
from labcalc.engine.errors import Question
from labcalc.validation import check_case

FILES = sorted((Path(__file__).parents[1] / "files/cases").glob("[eu]*/*.json"))
CASES = {file.stem: json.loads(file.read_bytes()) for file in FILES}


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize("name", CASES)
def test_a_case_holds(name, format):
    case = CASES[name]
    budget = case["budget"] | {"format": max(format, case["budget"]["format"])}
    budget["monte_carlo"] = {"trials": 100_000} | budget["monte_carlo"]
    try:
        severities = {warning["severity"] for warning in evaluate(budget).to_dict()["warnings"]}
    except BudgetError as refusal:
        assert all(isinstance(error, Question) and error.answers for error in refusal.errors)
        assert case.get("trap") or all(word in str(refusal) for word in case["or_refused"])
        return
    if "question" in severities:
        assert case.get("trap") and format == 1
        return
    checks = check_case(case | {"budget": budget})
    assert checks and [check for check in checks if not check.holds] == []
    assert not (case.get("quiet") and severities - {"note"})
