"""Worksheets for the tests: the shipped ones as plain data, and a small one to vary."""

import json
from pathlib import Path

import labcalc.procedures.shipped
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.fields import validated
from labcalc.procedures.figures import printed, unrounded
from labcalc.procedures.worksheet import Worksheet

SHIPPED = Path(labcalc.procedures.shipped.__file__).parent


def shipped(name):
    return json.loads((SHIPPED / f"{name}.worksheet.json").read_bytes())


def voltmeter(*rows, section=None, **changes):
    """e = reading − nominal, with a reference of u = 1 mV and k = 2, so that U is 2 mV."""
    budget = {
        "model": ["e = x - s"],
        "outputs": [{"name": "e"}],
        "inputs": [
            {"name": "x", "value": "=indication"},
            {"name": "s", "value": "=nominal", "sources": [{"kind": "normal", "u": "1 mV"}]},
        ],
        "coverage": {"method": "gum", "k": 2},
    }
    columns = [
        {"name": "nominal", "role": "nominal", "printed": True},
        {"name": "f", "role": "frequency", "unit": "Hz", "optional": True},
        {"name": "readings", "kind": "readings", "printed": True},
        {"name": "indication", "kind": "formula", "formula": "mean(readings)", "role": "indication", "printed": True},
    ]
    section = {"name": "dc", "columns": columns, "budget": budget} | (section or {})
    entered = [row if "cells" in row else {"cells": row} for row in rows]
    return {"procedure": {"unit": "V", "sections": [section]}, "sections": {"dc": {"rows": entered}}} | changes


def evaluated(worksheet):
    return evaluate_worksheet(validated(Worksheet, worksheet))


def figures(worksheet):
    evaluation = evaluated(worksheet)
    assert evaluation.problems == []
    return unrounded(evaluation)


def as_printed(worksheet):
    evaluation = evaluated(worksheet)
    assert evaluation.problems == []
    return {section.name: section for section in printed(evaluation)[0]}


def faults(worksheet):
    return {problem.path: problem.message for problem in evaluated(worksheet).problems}
