"""The roles that each column of a budget table may have, as far as its heading and its cells tell."""

import math
import re
from itertools import islice

from labcalc.formats.budget.cells import figure, size_of
from labcalc.formats.budget.columns import TITLES, BudgetColumns
from labcalc.formats.budget.row_kinds import total_kind
from labcalc.formats.budget.sources import implied_divisor
from labcalc.formats.budget.vocabulary import FACTOR, STATED_K, is_distribution, is_full_width, is_relative, meaning_of
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.numbers import is_blank, is_number

_UNCERTAIN = {"limit", "u", "ui", "contribution", "value", "uncertainty", "deviation"}
NUMERIC = _UNCERTAIN | {"estimate", "sensitivity", "divisor", "k", "dof", "n"}

# Each role has a cost: the evidence that it needs, counted in rows whose arithmetic fits. Equal costs are a question.
Costs = dict[str, float]
_UNLIKELY, _UNNAMED, _AGAINST_ITS_HEADING = 0.4, 0.7, 1.5
NO_UNCERTAINTY = 0.6  # the cost of a choice that leaves the table without one


def meanings_of(block: Block) -> list[str]:
    """By its heading; or by its cells, where the heading is unknown or they contradict it."""
    meanings = [meaning_of(found) for found in block.headings]
    has_figures = [any(map(figure, block.cells(column)[:50])) for column in range(len(meanings))]
    for column, meaning in enumerate(meanings):
        cells = block.cells(column)[:50]
        names_distributions = 2 * sum(map(is_distribution, cells)) > len(cells)
        if meaning in ("", "type") and "distribution" not in meanings and names_distributions:
            meanings[column] = "distribution"
        elif not meaning and cells:
            if set(cells) <= {"A", "B"} and column > block.columns[0]:
                meanings[column] = "type"
            elif set(cells) <= set("NRTU") and "R" in cells and "distribution" not in meanings:
                meanings[column] = "distribution"
            elif column and has_figures[column - 1] and not has_figures[column] and _holds_units(cells):
                meanings[column] = "unit"
            elif "divisor" not in meanings and _holds_divisors(block, meanings, column):
                meanings[column] = "divisor"
        elif meaning in ("source", "description") and column in block.numeric and column > block.columns[0] + 1:
            meanings[column] = ""
        elif meaning in NUMERIC and not has_figures[column] and meaning != "dof":
            if meaning == "estimate" and block.headings[column].text.startswith("X") and cells:
                meanings[column] = "symbol"
            elif column == block.columns[0] and cells:
                meanings[column] = "quantity"
            elif any(has_figures[c] for c, other in enumerate(meanings) if other == meaning):
                meanings[column] = ""
    return meanings


def _holds_units(cells: list[str]) -> bool:
    """Half are enough, so that a unit which is not known is refused and not passed over."""
    return 2 * sum(bool(known_unit(cell)) for cell in cells) >= len(cells)


def _holds_divisors(block: Block, meanings: list[str], column: int) -> bool:
    """It has roots, or what the distributions beside it imply."""
    named = meanings.index("distribution") if "distribution" in meanings else None
    pairs = [(implied_divisor(row.cell(named)), size_of(row.cell(column))) for row in block.rows[:50]]
    fits = [abs(size / implied - 1) < 0.02 for implied, size in pairs if implied and size and implied != 1]
    return (bool(fits) and all(fits)) or any(re.fullmatch(r"2? ?√ ?\d+", cell) for cell in block.cells(column)[:50])


def roles_of_words(block: Block, meanings: list[str]) -> list[str]:
    roles = [""] * len(meanings)
    for column, meaning in enumerate(meanings):
        if meaning in ("unit", "share") or (meaning in TITLES and meaning not in (*NUMERIC, *roles)):
            roles[column] = meaning
    if "quantity" in meanings:
        column = meanings.index("quantity")
        short = all(len(cell.split()) < 3 and len(cell) < 12 for cell in block.cells(column)[:3])
        role = "symbol" if short and "symbol" not in roles else "description"
        roles[column] = "" if role in roles else role
    if not {"symbol", "source", "description"} & set(roles):
        texts = (c for c, meaning in enumerate(meanings) if not meaning and c not in block.numeric and block.cells(c))
        for column in islice(texts, 1):
            roles[column] = "source"
    return roles


def is_counter(block: Block, column: int) -> bool:
    """Whether the column numbers the rows."""
    numbers = [cell.rstrip(".") for cell in block.cells(column) if is_number(cell.rstrip("."))]
    return column <= min(block.numeric, default=0) and numbers == [str(n + 1) for n in range(len(numbers))]


def costs_of(block: Block, meanings: list[str], column: int, amounts: str) -> Costs:
    """`amounts` is the person's answer on a column headed just Uncertainty or Value."""
    meaning, found = meanings[column], block.headings[column]
    others = set(meanings[:column] + meanings[column + 1 :])
    divided = bool({"divisor", "k"} & others)
    stated = {"standard": "u", "limits": "limit"}.get(amounts)
    costs: Costs = {meaning: 0}
    if meaning == "u":
        costs = _costs_of_u(block, meanings, column)
    elif meaning == "ui":
        # After the coefficient it may be either, unless it names the result, as ui(R) does.
        before_c, after_c = "sensitivity" in meanings[column:], "sensitivity" in meanings[:column]
        costs = {"contribution": _UNLIKELY * before_c, "u": _UNLIKELY * (after_c and "(" in found.name)}
    elif meaning == "contribution" and _looks_like_shares(block, meanings, column):
        costs = {"share": 0, "contribution": _UNLIKELY if _UNCERTAIN & others else NO_UNCERTAINTY}
    elif meaning == "contribution":
        costs = {"contribution": 0, "u": _AGAINST_ITS_HEADING, "share": _AGAINST_ITS_HEADING}
    elif meaning == "limit" and (earlier := _u_before(block, meanings, column)):
        # Perhaps k·u, worked out for each row. Surely so if that holds with the heading's k.
        costs = {"share": 0} | ({} if any(_is_k_times(block, column, c) for c in earlier) else {"limit": 0.2})
    elif meaning == "estimate":
        costs = {"estimate": 0, "limit": _AGAINST_ITS_HEADING}
    elif meaning == "value" and stated and not divided and not _UNCERTAIN & others:
        costs = {stated: 0}
    elif meaning == "value":
        costs = {"estimate": 0.2, "limit": 0.1 if divided else 0.5}
        costs |= {} if divided or {"u", "ui", "limit"} & others else {"u": 0.5}
        costs |= {"": 0.3} if "estimate" in others else {}
    elif meaning in ("uncertainty", "deviation"):
        is_limit = divided or "u" in others
        is_u = not is_limit and (meaning == "deviation" or (found.name == "u" and _in_capitals(block)))
        costs = {"u": _UNLIKELY * is_limit, "limit": _UNLIKELY * is_u, "contribution": 0.5}
        costs |= {"s": 0} if meaning == "deviation" and "n" in others and not divided else {}
        costs = {stated: 0} if stated else costs
    if meaning in others or (meaning in _UNCERTAIN and len(_UNCERTAIN & others) > 2):
        costs.setdefault("", _AGAINST_ITS_HEADING)  # there may be more columns than roles
    forms = {"limit": "relative_limit", "u": "relative_u"} if is_relative(found) else {}
    forms |= {"limit": "width"} if is_full_width(found) else {}
    return {forms.get(role, role): cost for role, cost in costs.items()}


def costs_of_unnamed(block: Block, meanings: list[str], column: int) -> Costs:
    """A column that looks like the sensitivity coefficients or the limits is not passed over without a question."""
    costs = {"": 0.0} | dict.fromkeys(("limit", "divisor", "u", "sensitivity", "contribution"), _UNNAMED)
    numbers = [number for cell in block.cells(column)[:200] if (number := figure(cell))]
    values, found = [number.value for number in numbers], block.headings[column]
    shares = any(number.unit == "%" for number in numbers) or any(abs(sum(values) / x - 1) < 0.015 for x in (1, 100))
    shares = shares and min(values) >= 0
    ones = {1, -1} & set(values) and any(value < 0 or value % 1 for value in values)
    after_amounts = _UNCERTAIN & set(meanings[:column]) and not {"divisor", "k"} & set(meanings[column:])
    if after_amounts and (ones or FACTOR.search(found.name)) and not (shares or found.unit == "%"):
        costs["sensitivity"] = 0
    if (
        _UNCERTAIN & set(meanings) == {"value"} == _UNCERTAIN & set(meanings[:column])
        and "divisor" in meanings[column:]
    ):
        costs["limit"] = -0.1  # as likely as that the Value before it is the limit, and not the estimate
    return costs


def _costs_of_u(block: Block, meanings: list[str], column: int) -> Costs:
    found = block.headings[column]
    absolute = (
        meaning == "u" and not is_relative(other) for meaning, other in zip(meanings, block.headings, strict=True)
    )
    if is_relative(found) and any(absolute):
        return {"share": 0}
    undivided = {"divisor", "k"} & set(meanings) and "limit" not in meanings
    if undivided and re.match(r"U ?\(", found.text) and not _in_capitals(block):
        return {"limit": 0, "u": _UNLIKELY}  # U(x), not u(x)
    # After the coefficient, a "standard uncertainty" in one unit is as often the contribution as the input's.
    units = {number.unit for cell in block.cells(column)[:50] if (number := figure(cell))}
    either = "sensitivity" in meanings[:column] and len(units) == 1 and not re.search(r"\( ?x|^u ?x|input", found.name)
    return {"u": 0, "contribution": 0 if either else _UNLIKELY}


def _in_capitals(block: Block) -> bool:
    return all(found.text.isupper() for found in block.headings if found.name.isalpha())


def _u_before(block: Block, meanings: list[str], column: int) -> list[int]:
    """The columns further left in which every row that fills this one has given its u or its contribution."""
    earlier = [c for c in range(column) if meanings[c] in ("u", "ui", "contribution")]
    rows = [row for row in block.rows if is_number(row.cell(column))]
    return [c for c in earlier if not any(is_blank(row.cell(c)) for row in rows)]


def _is_k_times(block: Block, column: int, other: int) -> bool:
    k = STATED_K.search(block.headings[column].text)
    pairs = ((size_of(row.cell(column)), size_of(row.cell(other))) for row in block.rows[:200])
    return k is not None and all(math.isclose(U, size_of(k[1]) * u, rel_tol=0.05) for U, u in pairs if U)


def _looks_like_shares(block: Block, meanings: list[str], column: int) -> bool:
    """They add up to 100, or are in % where the uncertainties are not."""

    def in_percent(c: int) -> bool:
        cells = block.cells(c)[:50]
        return block.headings[c].unit == "%" or 2 * sum("%" in cell for cell in cells) > len(cells)

    others = [c for c, meaning in enumerate(meanings) if meaning in _UNCERTAIN - {"contribution"}]
    if "(y)" in block.headings[column].name:
        return False
    columns = BudgetColumns(block, [""] * len(meanings))
    total = sum(size_of(row.cell(column)) for row in block.rows[:200] if not total_kind(columns, row))
    if not others:
        return 98.5 < total < 101.5 and in_percent(column)
    return 98.5 < total < 101.5 or (in_percent(column) and not any(map(in_percent, others)))
