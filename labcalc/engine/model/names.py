"""Reading a budget's equations, and checking every name in them."""

from collections.abc import Sequence
from typing import Any

from labcalc.engine.errors import Problem
from labcalc.engine.expression.nodes import Call, Equation, calls_in, names_in
from labcalc.engine.expression.parser import FUNCTIONS, PI_NAMES, ExpressionError, name_key, parse_equation
from labcalc.engine.reference import REFERENCE_FUNCTIONS
from labcalc.engine.schema.checking import entries, nearest

_ARGUMENTS = FUNCTIONS | {name: len(function.parameters) for name, function in REFERENCE_FUNCTIONS.items()}
_ANY_NUMBER = ("min", "max")  # of arguments, from two up
# What a spreadsheet calls things, and what to write here.
_SPREADSHEET = {
    **{name.upper(): name for name in _ARGUMENTS},
    **{"LOG": "log10", "ATAN2": "atan2(y, x), with y first", "PI": "pi, without brackets", "POWER": "x^n"},
    **dict.fromkeys(("RADIANS", "DEGREES"), "the angle alone, and give it its unit"),
}


def read_equations(document: Any, problems: list[Problem]) -> list[Equation]:
    """Parse a budget document's equations and check every name. The document may have other faults."""
    texts = entries(document, "model")
    input_names, output_names, curve_names = (
        [x.get("name") if isinstance(x, dict) else None for x in entries(document, key)]
        for key in ("inputs", "outputs", "curves")
    )
    known = _distinct(input_names, "inputs", problems)
    curves = _curves(curve_names, known, problems)
    heads = [name_key(text.partition("=")[0].strip()) if isinstance(text, str) else "" for text in texts]
    inputs, equations = set(known), []
    for e, text in enumerate(texts):
        if not isinstance(text, str):
            continue
        faults = []
        try:
            equations.append(equation := parse_equation(text))
            for call in calls_in(equation.expression):
                _check_call(call, curves)
            unknown = [x for x in dict.fromkeys(names_in(equation.expression)) if name_key(x) not in known]
            faults += [_unknown(x, known, heads[e:], curves) for x in unknown[:20] if x not in PI_NAMES]
            if heads[e] in known:
                taken = "an input" if heads[e] in inputs else "the result of an earlier equation"
                faults.append(f"defines {equation.name}, which is already {taken}.")
        except ExpressionError as error:
            faults.append(f"cannot be read: {error}.")
        problems += [Problem(f"model[{e}]", f"Equation {e + 1} {fault}") for fault in faults]
        known.setdefault(heads[e], heads[e])
        if len(problems) > 100:
            return equations
    _distinct(output_names, "outputs", problems)
    for o, name in enumerate(output_names):
        if isinstance(name, str) and name and name_key(name) not in heads:
            message = f"Output {name[:100]} is not the result of any equation.{nearest(name, heads)}"
            problems.append(Problem(f"outputs[{o}].name", message))
    return equations


def _distinct(names: Sequence[Any], section: str, problems: list[Problem]) -> dict[str, str]:
    seen: dict[str, str] = {}
    for i, name in enumerate(names):
        if isinstance(name, str):
            if name_key(name) in seen:
                problems.append(Problem(f"{section}[{i}].name", f"Two {section} are named {name[:100]}."))
            seen[name_key(name)] = name
    return seen


def _curves(names: Sequence[Any], inputs: dict[str, str], problems: list[Problem]) -> list[str]:
    """What the curves are called by."""
    known = _distinct(names, "curves", problems)
    inverses = [f"{key}_inverse" for key in known]
    for c, name in enumerate(names):
        key = name_key(name) if isinstance(name, str) else ""
        if key in inputs or key in _ARGUMENTS or key in inverses:
            taken = "an input" if key in inputs else "a function"
            problems.append(Problem(f"curves[{c}].name", f"A curve cannot be named {name[:100]}, which is {taken}."))
    return [*known, *inverses]


def _check_call(call: Call, curves: Sequence[str]) -> None:
    name, given, place = call.function, len(call.arguments), f"at character {call.span[0] + 1}"
    wanted = 1 if name_key(name) in curves else _ARGUMENTS.get(name)
    if wanted is None:
        if ours := _SPREADSHEET.get(name.upper()):
            raise ExpressionError(f"“{name}” {place} is not a function. Write {ours}")
        hint = nearest(name, [*curves, *REFERENCE_FUNCTIONS]) if curves or len(name) > 4 else ""
        raise ExpressionError(
            f"“{name}” {place} is not a function.{hint} Write a product with *, "
            f"or use a curve, a reference function or one of {', '.join(FUNCTIONS)}"
        )
    if given == wanted or (name in _ANY_NUMBER and given > wanted):
        return
    if wanted > 2:
        symbols = ", ".join(parameter.symbol for parameter in REFERENCE_FUNCTIONS[name].parameters)
        raise ExpressionError(f"{name} {place} takes {wanted} arguments: {symbols}")
    takes = "two arguments" if wanted == 2 else "one argument (the decimal mark is a point)"
    raise ExpressionError(f"{name} {place} takes {takes}")


def _unknown(name: str, known: dict[str, str], later: list[str], curves: Sequence[str]) -> str:
    if name_key(name) in later:
        return f"uses {name} before it is defined; an equation may use only inputs and earlier results."
    if name in _ARGUMENTS or name_key(name) in curves:
        return f"uses the function {name} without brackets; write {name}(x)."
    hint = " For the exponential function, write exp(x)." if name == "e" else nearest(name, known.values())
    return f"uses the unknown name {name}, which is not an input.{hint}"
