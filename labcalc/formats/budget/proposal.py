"""Proposes a budget table's roles. Each heading allows some roles, and the sheet's arithmetic chooses among them."""

import math
import re
from collections.abc import Iterator
from itertools import combinations, islice

from labcalc.formats.budget.arithmetic import SheetArithmetic
from labcalc.formats.budget.cells import figure, size_of
from labcalc.formats.budget.columns import ROLES, BudgetColumns
from labcalc.formats.budget.row_kinds import total_kind
from labcalc.formats.budget.vocabulary import is_distribution, is_full_width, is_relative, meaning_of
from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.kind import RoleProposal
from labcalc.formats.tables.numbers import is_blank, is_number
from labcalc.formats.tables.sheet import column_letter

UNCERTAINTIES = {"limit", "width", "s", "relative_limit", "u", "relative_u", "contribution"}
_TITLES = {role.name: role.title for role in ROLES} | {"": "not used"}
_NUMERIC = {"estimate", "limit", "u", "ui", "contribution", "sensitivity", "divisor", "k", "dof", "n"}
_NUMERIC |= {"value", "uncertainty", "deviation"}
_LEFT_TO_RIGHT = [("limit", "divisor"), ("divisor", "u"), ("limit", "u"), ("u", "contribution")]
_LEFT_TO_RIGHT += [("sensitivity", "contribution"), ("limit", "contribution"), ("limit", "sensitivity")]
_MAX_CHOICES = 3_000

# A role's cost is the evidence that it needs, counted in rows whose arithmetic fits.
Costs = dict[str, float]
_UNLIKELY, _UNNAMED, _AGAINST_ITS_HEADING = 0.4, 0.7, 1.5
_NO_UNCERTAINTY = 0.6  # the cost of a choice that leaves the table without one


def propose_roles(block: Block, options: Options) -> RoleProposal:
    meanings = _meanings(block)
    words = _roles_of_words(block, meanings)
    costs = {c: _costs(block, meanings, c, options) for c, meaning in enumerate(meanings) if meaning in _NUMERIC}
    unnamed = [c for c in block.numeric if not meanings[c] and not words[c] and not is_counter(block, c)][:5]
    # In a table with no sign of being a budget, columns that happen to multiply prove nothing.
    if {"distribution", "divisor", "sensitivity", "u", "ui", "contribution", "uncertainty"} & set(meanings):
        open_roles = dict.fromkeys(("limit", "divisor", "u", "sensitivity", "contribution"), _UNNAMED)
        costs |= dict.fromkeys(unnamed, {"": 0.0} | open_roles)
    cheapest = [min(costs[c], key=costs[c].__getitem__) if c in costs else role for c, role in enumerate(words)]
    arithmetic = SheetArithmetic(BudgetColumns(block, cheapest), block.rows)
    ranked = []
    for roles, cost in islice(_choices(block, words, list(costs.items())), _MAX_CHOICES):
        if not _out_of_order(roles, unnamed):
            fit = arithmetic.fit(roles)
            ranked.append(
                (round(cost - fit.score + _NO_UNCERTAINTY * UNCERTAINTIES.isdisjoint(roles), 6), roles, fit.u)
            )
    ranked.sort(key=lambda choice: choice[0])
    least, best, u = ranked[0] if ranked else (0, words, None)
    rivals = [roles for cost, roles, other in ranked[1:] if cost == least and not _same(u, other)]
    proposal = RoleProposal(best)
    if "u" in best and best.index("u") not in unnamed:  # the sheet's own u will do
        proposal.roles = ["" if c in unnamed and role in ("limit", "divisor") else role for c, role in enumerate(best)]
    if rival := next(iter(rivals), None) or _undivided(meanings, best):
        proposal.doubts.append(_doubt(block, options, best, rival))
    if found := [f"{quoted(block.label(c))} is “{_TITLES[role]}”" for c in unnamed if (role := proposal.roles[c])]:
        proposal.notes.append(f"By the sheet's arithmetic, {'; '.join(found)}.")
    return proposal


def is_counter(block: Block, column: int) -> bool:
    """Whether the column numbers the rows."""
    numbers = [cell.rstrip(".") for cell in block.cells(column) if is_number(cell.rstrip("."))]
    return all(c > column for c in block.numeric if c != column) and numbers == [
        str(n + 1) for n in range(len(numbers))
    ]


def _meanings(block: Block) -> list[str]:
    """By its heading; or by its cells, where the heading is unknown or they contradict it."""
    meanings = [meaning_of(found) for found in block.headings]
    has_figures = [any(map(figure, block.cells(column)[:50])) for column in range(len(meanings))]
    for column, meaning in enumerate(meanings):
        cells = block.cells(column)[:50]
        if (
            meaning in ("", "type")
            and "distribution" not in meanings
            and 2 * sum(map(is_distribution, cells)) > len(cells)
        ):
            meanings[column] = "distribution"
        elif not meaning and cells:
            if set(cells) <= {"A", "B"}:
                meanings[column] = "type"
            elif column and has_figures[column - 1] and all(known_unit(cell) and cell != "1" for cell in cells):
                meanings[column] = "unit"
            elif "divisor" not in meanings and any(re.fullmatch(r"2? ?√ ?\d+", cell) for cell in cells):
                meanings[column] = "divisor"
        elif meaning in _NUMERIC and not has_figures[column] and meaning != "dof":
            if meaning == "estimate" and block.headings[column].text.startswith("X") and cells:
                meanings[column] = "symbol"
            elif column == block.columns[0] and cells:
                meanings[column] = "quantity"
            elif any(has_figures[c] for c, other in enumerate(meanings) if other == meaning):
                meanings[column] = ""
    return meanings


def _roles_of_words(block: Block, meanings: list[str]) -> list[str]:
    roles = [""] * len(meanings)
    for column, meaning in enumerate(meanings):
        if meaning in ("unit", "share") or (meaning in _TITLES and meaning not in (*_NUMERIC, *roles)):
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


def _costs(block: Block, meanings: list[str], column: int, options: Options) -> Costs:
    meaning, found = meanings[column], block.headings[column]
    others = meanings[:column] + meanings[column + 1 :]
    divided = bool({"divisor", "k"} & set(others))
    after_c = "sensitivity" in meanings[:column]
    capitals = all(each.text.isupper() for each in block.headings if each.name.isalpha())
    stated = {"standard": "u", "limits": "limit"}.get(options.amounts)
    costs: Costs = {meaning: 0}
    if meaning == "u":
        # After the coefficient, a "standard uncertainty" in one unit is as often the contribution as the input's.
        units = {number.unit for cell in block.cells(column)[:50] if (number := figure(cell))}
        either = after_c and len(units) == 1 and not re.search(r"\( ?x|^u ?x|input", found.name)
        costs = {"u": 0, "contribution": 0 if either else _UNLIKELY}
        if divided and "limit" not in others and re.match(r"U ?\(", found.text) and not capitals:
            costs = {"limit": 0, "u": _UNLIKELY}
        if is_relative(found) and any(
            m == "u" and not is_relative(h) for m, h in zip(meanings, block.headings, strict=True)
        ):
            costs = {"share": 0}
    elif meaning == "ui":
        before_c = "sensitivity" in others and not after_c
        costs = {"u": 0, "contribution": _UNLIKELY} if before_c else {"contribution": 0, "u": _UNLIKELY}
    elif meaning == "contribution":
        costs = {"share": 0} if _is_share(block, meanings, column) else {"contribution": 0, "u": _AGAINST_ITS_HEADING}
        costs |= {"share": _UNLIKELY + column / 100} if "contribution" in others and "share" not in costs else {}
    elif meaning == "limit" and {"u", "ui", "contribution"} & set(meanings[:column]):
        costs = {"limit": 0, "share": _UNLIKELY}  # perhaps k·u, worked out for each row
    elif meaning == "estimate":
        costs = {"estimate": 0, "limit": _AGAINST_ITS_HEADING}
    elif meaning == "value":
        costs = {"estimate": 0.2, "limit": 0.1 if divided else 0.5, "u": 0.5} | (
            {"": 0.45} if "estimate" in others else {}
        )
        if (
            stated
            and not divided
            and not {"u", "ui", "limit", "contribution", "uncertainty", "deviation"} & set(others)
        ):
            costs = {stated: 0}
    elif meaning in ("uncertainty", "deviation"):
        small_u = re.match(r"u\b", found.text) or (found.name == "u" and capitals and not divided)
        is_limit = not small_u and (divided or "u" in others)
        is_u = not is_limit and (small_u or meaning == "deviation")
        costs = {"u": _UNLIKELY * is_limit, "limit": _UNLIKELY * bool(is_u), "contribution": 0.5}
        costs |= {"s": 0} if meaning == "deviation" and "n" in others and not divided else {}
        costs = {stated: 0} if stated else costs
    if meaning in others or len(set(meanings) & {"u", "ui", "limit", "value", "uncertainty", "deviation"}) > 2:
        costs.setdefault("", _AGAINST_ITS_HEADING if meaning in others else 100)
    forms = {"limit": "width" if is_full_width(found) else "relative_limit" if is_relative(found) else "limit"}
    forms |= {"u": "relative_u"} if is_relative(found) else {}
    return {forms.get(role, role): cost for role, cost in costs.items()}


def _is_share(block: Block, meanings: list[str], column: int) -> bool:
    """In a budget of relative terms, a "contribution" in % is one. In any other it is a share of the variance."""

    def in_percent(c: int) -> bool:
        cells = block.cells(c)[:50]
        return block.headings[c].unit == "%" or 2 * sum("%" in cell for cell in cells) > len(cells)

    others = [c for c, meaning in enumerate(meanings) if meaning in ("u", "ui", "limit", "value", "uncertainty")]
    columns = BudgetColumns(block, [""] * len(meanings))
    total = sum(size_of(row.cell(column)) for row in block.rows[:200] if not total_kind(columns, row))
    if not others or not in_percent(column) or "(y)" in block.headings[column].name:
        return False
    return 98 < total < 102 or not any(map(in_percent, others))


def _choices(block: Block, roles: list[str], costs: list[tuple[int, Costs]]) -> Iterator[tuple[list[str], float]]:
    """Every way to give these columns a role each, with its cost."""
    if not costs:
        yield roles, 0
        return
    (column, own), *rest = costs
    for role, cost in sorted(own.items(), key=lambda item: item[1]):
        family = next(
            (f for f in (("limit", "width", "s", "relative_limit"), ("u", "relative_u")) if role in f), (role,)
        )
        taken = [c for c, other in enumerate(roles) if other in family and role not in ("", "share")]
        if not taken or (role in ("limit", "width") and not cost and _alternate(block, [*taken, column])):
            for choice, more in _choices(block, [*roles[:column], role, *roles[column + 1 :]], rest):
                yield choice, cost + more


def _alternate(block: Block, columns: list[int]) -> bool:
    """Whether no row fills two of these columns."""
    pairs = list(combinations(columns, 2))
    return not any(not is_blank(row.cell(a)) and not is_blank(row.cell(b)) for row in block.rows for a, b in pairs)


def _out_of_order(roles: list[str], unnamed: list[int]) -> bool:
    """a ÷ b = c is also b·c = a. Where no heading tells them apart, a result stands to the right of its operands."""
    pairs = ((roles.index(a), roles.index(b)) for a, b in _LEFT_TO_RIGHT if a in roles and b in roles)
    return any(left > right and (left in unnamed or right in unnamed) for left, right in pairs)


def _same(u: float | None, other: float | None) -> bool:
    return u == other or (u is not None and other is not None and math.isclose(u, other, rel_tol=1e-6))


def _undivided(meanings: list[str], best: list[str]) -> list[str] | None:
    """If Value, Divisor and u stand in that order but no row fits, the choice in which Value is divided."""
    places = [meanings.index(meaning) for meaning in ("value", "divisor") if meaning in meanings]
    result = next((c for c, role in enumerate(best) if role in ("u", "contribution")), -1)
    if len(places) < 2 or "limit" in best or not places[0] < places[1] < result:
        return None
    return ["limit" if column == places[0] else role for column, role in enumerate(best)]


def _doubt(block: Block, options: Options, best: list[str], rival: list[str]) -> tuple[list[int], FileError]:
    columns = [column for column, role in enumerate(best) if role != rival[column]]
    labels = " and ".join(quoted(block.label(column)) for column in columns)
    if len(columns) == 1 and {best[columns[0]], rival[columns[0]]} == {"u", "limit"}:
        message = (
            f"The column {labels} may hold standard uncertainties, or limits that are still to be divided. Say which."
        )
        choices = {"standard": "They are standard uncertainties", "limits": "They are limits or expanded uncertainties"}
        return columns, FileError(message, block.header_line, "amounts", choices)
    answers = {
        ",".join(f"{column_letter(c)}={roles[c] or 'none'}" for c in columns): "; ".join(
            f"{block.label(c)}: {_TITLES[roles[c]]}" for c in columns
        )
        for roles in (best, rival)
    }
    message = (
        f"{labels} can be read in two ways that give different results, and the sheet does not show which. Say which."
    )
    return columns, options.ask_role(message, block.header_line, answers)
