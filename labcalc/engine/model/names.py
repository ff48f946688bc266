"""Reading a budget's equations, and checking every name in them."""

from collections.abc import Sequence
from typing import Any

from labcalc.engine.errors import Problem
from labcalc.engine.expression.nodes import Equation, names_in
from labcalc.engine.expression.parser import FUNCTIONS, PI_NAMES, ExpressionError, name_key, parse_equation
from labcalc.engine.schema.checking import nearest


def read_equations(
    texts: Sequence[Any], input_names: Sequence[Any], output_names: Sequence[Any], problems: list[Problem]
) -> list[Equation]:
    """Parse the equations and check every name. The arguments may come from a document with other faults."""
    known = _distinct(input_names, "inputs", problems)
    heads = [name_key(text.partition("=")[0].strip()) if isinstance(text, str) else "" for text in texts]
    inputs, equations = set(known), []
    for e, text in enumerate(texts):
        if not isinstance(text, str):
            continue
        faults = []
        try:
            equations.append(equation := parse_equation(text))
            unknown = [x for x in dict.fromkeys(names_in(equation.expression)) if name_key(x) not in known]
            faults += [_unknown(x, known, heads[e:]) for x in unknown[:20] if x not in PI_NAMES]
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


def _unknown(name: str, known: dict[str, str], later: list[str]) -> str:
    if name_key(name) in later:
        return f"uses {name} before it is defined; an equation may use only inputs and earlier results."
    if name in FUNCTIONS:
        return f"uses the function {name} without brackets; write {name}(x)."
    hint = " For the exponential function, write exp(x)." if name == "e" else nearest(name, known.values())
    return f"uses the unknown name {name}, which is not an input.{hint}"
