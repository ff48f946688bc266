"""A budget with no equation: y = Σ c·x, from a sensitivity coefficient on each row."""

import re
from collections.abc import Iterable, Sequence

from budgets.editor import cells
from labcalc.engine.expression import parser as syntax
from labcalc.engine.expression.parser import name_key

Term = tuple[str, cells.Number, str | None]  # the input, its coefficient and that coefficient's unit


def read_coefficient(text: str, marks: str) -> tuple[cells.Number, str | None]:
    """The [1] of 57.3 [1] says that the number is no conversion."""
    number, unit = cells.quantity(text.strip().removesuffix("[1]"), marks)
    return number, unit or ("1" if text.strip().endswith("[1]") else None)


def equation(output: str, terms: Iterable[Term]) -> str:
    parts = []
    for name, number, unit in terms:
        size = cells.show_number(abs(number), ".").removesuffix(".0") + (f"[{unit}]" if unit else "")
        parts.append(f"{'-' if number < 0 else '+'} {'' if size == '1' else f'{size}*'}{name}")
    return f"{output} = {' '.join(parts).removeprefix('+ ')}"


def coefficients(model: Sequence[str], inputs: Sequence[str], mark: str) -> list[str] | None:
    """Each input's coefficient as text, or None if the model is more than a sum of all its inputs."""
    try:
        (text,) = model
        node = syntax.parse_equation(text).expression
    except ValueError:
        return None
    found = {}
    for sign, term in node.terms if isinstance(node, syntax.Sum) else [("+", node)]:
        match term:
            case syntax.Name(name):
                size = "1"
            case syntax.Product((("*", syntax.Number(digits, unit)), ("*", syntax.Name(name)))):
                size = f"{digits.replace('.', mark)} {'' if unit is None else str(unit) or '[1]'}".strip()
            case _:
                return None
        if name_key(name) in found:
            return None
        found[name_key(name)] = sign.strip("+") + size
    keys = [name_key(name) for name in inputs]
    return [found[key] for key in keys] if sorted(keys) == sorted(found) else None


def looks_like_a_table(inputs: Sequence[str], sizes: Sequence[str]) -> bool:
    """The document does not say how it was typed. A sum such as e = l - l_s reads better as an equation."""
    return any(size.lstrip("-") != "1" for size in sizes) or any(re.fullmatch(r"x\d+", name) for name in inputs)
