"""What the editor's script is told of the format: its words, its defaults, and the names of the formula language."""

from typing import Any

from pydantic import BaseModel

from budgets.procedures import words
from labcalc.engine.expression import parser
from labcalc.procedures.entries import RowEntry
from labcalc.procedures.formulas import SPECIAL
from labcalc.procedures.functions import FUNCTIONS
from labcalc.procedures.item import ITEM_NAMES
from labcalc.procedures.procedure import Criterion, Section, SectionCurve, StandardRole, Variable
from labcalc.procedures.results import RESULT_NAMES
from labcalc.procedures.scopes import STANDARD_PARTS
from labcalc.procedures.standards import SpecificationRow, StandardData, StandardPoint
from labcalc.procedures.worksheet import ItemRange

_SPECIAL = {
    "if": "if(condition, then, else): without else, it is empty where the condition fails",
    "choose": "choose(choice, first, second, …): by the option that was chosen",
    "u": "u(input): the standard uncertainty of one of the budget's inputs",
}
_OF_RESULT = {
    "U": "The expanded uncertainty, as stated",
    "k": "The coverage factor",
    "u": "The combined standard uncertainty",
    "dof": "The effective degrees of freedom",
    "U_budget": "U before it is raised to the CMC or the least U",
    "tolerance": "Half the width of the row's tolerance, if it has two limits",
    "CMC": "The lab's capability at this point",
}
_OF_STANDARD = {
    "nominal": "its nominal value",
    "correction": "its value less the nominal one",
    "U": "its expanded uncertainty, or its specification's limit",
    "u": "its standard uncertainty",
    "drift": "the limit of its drift",
    "mpe": "its MPE",
    "sensitivity": "the slope of its value against its reading",
}
_OF_ITEM = {"min": "lower end", "max": "upper end", "class": "accuracy class"}
_PARTS: dict[str, type[BaseModel]] = {
    "variable": Variable,
    "section": Section,
    "criterion": Criterion,
    "curve": SectionCurve,
    "role": StandardRole,
    "row": RowEntry,
    "standard": StandardData,
    "point": StandardPoint,
    "line": SpecificationRow,
    "range": ItemRange,
}


def vocabulary() -> dict[str, Any]:
    return {
        "labels": words.LABELS,
        "choices": words.CHOICES,
        "formulas": words.FORMULAS,
        "defaults": {name: _defaults(model) for name, model in _PARTS.items()},
        "functions": {name: x.help for name, x in FUNCTIONS.items()} | {name: _SPECIAL[name] for name in SPECIAL},
        "equationFunctions": list(parser.FUNCTIONS),
        "ofResult": {name: _OF_RESULT.get(name, "") for name in RESULT_NAMES},
        "ofStandard": {name: _OF_STANDARD.get(name, name) for name in STANDARD_PARTS},
        "ofItem": {f"item.{name}": f"The item's {_OF_ITEM.get(name, name)}" for name in ITEM_NAMES},
    }


def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    return {name: "" if field.is_required() else field.default for name, field in model.model_fields.items()}
