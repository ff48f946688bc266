"""Units whose spelling has two meanings."""

import re

from labcalc.engine.errors import Answer
from labcalc.engine.model.compilation import Compilation
from labcalc.engine.model.operands import Operand
from labcalc.engine.units.table import CONDITIONS, SPELT_LIKE_DEGREES
from labcalc.engine.units.unit import Unit, are_other_contents, split_prefix, weights

_PPT = re.compile(r"\bppt\b")


def check_conversion(context: Compilation, x: Operand, unit: Unit) -> None:
    if x.unit.powers == unit.powers:
        return
    if (x.unit * unit**-1).has(("ppt",)) and context.is_new("ppt"):
        answers = [_without_ppt(context, "per thousand", "‰"), _without_ppt(context, "per 10¹²", "10^-12")]
        context.ask(
            "unit_scale", x.place.equation, "converts ppt, which is parts per thousand or per trillion.", answers
        )
    if are_other_contents(x.unit, unit) and len(x.factors) == 1:
        answer = context.rewrite("the number is the same in both", [context.times(x, "*1[1]")])
        asks = f"takes {x.unit} for {unit}, but those are fractions of different things."
        context.ask("unit_scale", x.place.equation, asks, [answer])
    if _conditions(x.unit) != _conditions(unit) and all(_is_volume_or_time(y) for _, y in x.factors):
        asks = (
            f"converts {x.unit} to {unit}, but a volume of gas depends on its temperature and pressure. "
            "If those differ, put the gas law into the equation."
        )
        answer = context.rewrite("both are at the same conditions", [context.times(x, "*1[1]")])
        context.ask("unit_scale", x.place.equation, asks, [answer])


def _without_ppt(context: Compilation, meaning: str, symbol: str) -> Answer:
    typed = (str(unit) for unit in (*context.output_units, *(x.unit for x in context.inputs)) if unit.has(("ppt",)))
    named = context.respelled(meaning, {text: _PPT.sub(symbol, text) for text in typed})
    edits = dict(named.edits) if named else {}
    for e, text in enumerate(context.budget.model):
        if (new := re.sub(r"\[[^\]]*\]", lambda unit: _PPT.sub(symbol, unit[0]), text)) != text:
            edits["model", e] = new
    return Answer(f"it is {meaning}", f"write {symbol} for it", edits)


def _conditions(unit: Unit) -> set[str]:
    return {CONDITIONS[stem] for name, _ in unit.powers if (stem := split_prefix(name)[1]) in CONDITIONS}


def _is_volume_or_time(x: Operand) -> bool:
    """A plain factor, a pressure or a temperature may be the correction to other conditions."""
    return bool(x.unit.dimension) and {base for base, _ in x.unit.dimension} <= {"m", "s"}


def weight_answers(context: Compilation, source: Unit, target: Unit) -> list[Answer]:
    """For units that do not convert because one has a mass for a force, as kg/cm² has."""
    return [
        answer
        for wrong, right, meant in weights(source, target)
        if (answer := context.respelled(f"{meant} is meant", {str(wrong): str(right)}))
    ]


def check_output(context: Compilation, unit: Unit) -> None:
    """A whole coulomb or farad is rare in a laboratory, and a temperature without its ° is not."""
    if (typed := unit.typed) not in SPELT_LIKE_DEGREES or not context.is_new(typed):
        return
    inputs, name = [i for i, x in enumerate(context.inputs) if x.unit.typed == typed], SPELT_LIKE_DEGREES[typed]
    ways = (("it is a temperature", f"°{typed}"), (f"the {name} is meant", name))
    answers = [context.respelled(meaning, {typed: new}) for meaning, new in ways]
    asks = f"gives a result in {typed}, which is the {name}."
    question = context.question("unit_scale", context.tape.equation, asks, answers)
    context.checks.append(lambda values: question if any(abs(values(i)) >= 1 for i in inputs) else None)
