"""Each equation with its values, units and conversions filled in, from a stored result."""

import math
from dataclasses import dataclass
from typing import Any

from budgets.presentation.figures import beside, short
from labcalc.engine.expression.parser import name_key
from labcalc.engine.expression.typesetting import ShownValue, filled_in

_LONGEST = 3000  # characters in a model that is still worth reading with its numbers
_QUOTED = 40


@dataclass(frozen=True)
class FilledEquation:
    pieces: list[str]  # MathML without its <math>; a line may break between them
    conversions: list[str]


def filled_equations(document: dict[str, Any], data: dict[str, Any], mark: str) -> list[FilledEquation | None]:
    """One for each equation. None where the result was stored without its workings, or the model is too long."""
    model, workings = document["model"], data.get("equations")
    if not workings or sum(map(len, model)) > _LONGEST:
        return [None] * len(model)
    as_numbers, digits = document.get("equations") == "numbers", _digits(data)
    outputs = {name_key(name): output for name, output in data["outputs"].items()}
    values = {}
    for item, given in zip(data["inputs"], document.get("inputs") or (), strict=True):
        number = beside(item["value"], item["u"] if given.get("value") is None else None, 3, mark)
        values[name_key(item["name"])] = ShownValue(number, "" if as_numbers else item["unit"])
    found: list[FilledEquation | None] = []
    for text, working in zip(model, workings, strict=True):
        key, changes = name_key(working["name"]), working["conversions"]
        own = values[key] = ShownValue(short(working["value"], digits, mark), working["unit"])
        results = [own]
        if output := outputs.get(key):
            stated = ShownValue(short(output["value"], digits, mark), output["unit"])
            results = [stated] if stated.number == own.number else [own, stated]
        taken = {tuple(change["at"]): change["to"] for change in changes if _only_names_a_unit(change)}
        sentences = (_conversion(change, text, mark) for change in changes if not _only_names_a_unit(change))
        found.append(FilledEquation(filled_in(text, values, taken, results, mark), list(dict.fromkeys(sentences))))
    return found


def _digits(data: dict[str, Any]) -> int:
    """Enough to show the third digit of each output's u."""
    ratios = [abs(y["value"]) / y["u"] for y in data["outputs"].values() if y["u"] and y["value"]]
    return min(max([6, *(math.ceil(math.log10(min(ratio, 1e15) or 1)) + 3 for ratio in ratios)]), 15)


def _only_names_a_unit(change: dict[str, Any]) -> bool:
    return change["factor"] == 1 and not change["offset"]


def _conversion(change: dict[str, Any], equation: str, mark: str) -> str:
    what = " ".join(equation[slice(*change["at"])].split()) if change["at"] else "the result"
    what = what if len(what) <= _QUOTED else f"{what[: _QUOTED - 1]}…"
    steps = [f"× {short(change['factor'], 7, mark)}"] if change["factor"] != 1 else []
    if offset := change["offset"]:
        steps.append(f"{'+' if offset > 0 else '−'} {short(abs(offset), 7, mark)}")
    source, target = (change[side] or "a plain number" for side in ("from", "to"))
    return f"{what} from {source} to {target} ({', then '.join(steps)})"
