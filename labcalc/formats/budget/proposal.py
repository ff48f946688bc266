"""Proposes a budget table's roles. Each heading allows some roles, and the sheet's arithmetic chooses among them."""

import math
from collections.abc import Iterator
from itertools import combinations, islice

from labcalc.formats.budget.arithmetic import SheetArithmetic
from labcalc.formats.budget.candidates import (
    NO_UNCERTAINTY,
    NUMERIC,
    Costs,
    costs_of,
    costs_of_unnamed,
    is_counter,
    meanings_of,
    roles_of_words,
)
from labcalc.formats.budget.columns import READ_AS, TITLES, UNCERTAINTIES, BudgetColumns
from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.kind import RoleProposal
from labcalc.formats.tables.numbers import is_blank
from labcalc.formats.tables.sheet import column_letter

_LEFT_TO_RIGHT = [
    ("limit", "divisor"), ("limit", "u"), ("limit", "sensitivity"), ("limit", "contribution"), ("divisor", "u"),
    ("u", "contribution"), ("sensitivity", "contribution"),
]  # fmt: skip
_CLEAR_MARGIN = 0.5
_MAX_CHOICES, _MAX_UNNAMED, _MAX_COLUMNS = 1_500, 5, 16


def propose_roles(block: Block, options: Options) -> RoleProposal:
    meanings = meanings_of(block)
    words = roles_of_words(block, meanings)
    costs = {c: costs_of(block, meanings, c, options.amounts) for c, each in enumerate(meanings) if each in NUMERIC}
    unnamed = [c for c in block.numeric if not (meanings[c] or words[c] or is_counter(block, c))][:_MAX_UNNAMED]
    # In a table with no sign of being a budget, columns that happen to multiply prove nothing.
    if {"distribution", "divisor", "sensitivity", "u", "ui", "contribution", "uncertainty"} & set(meanings):
        costs |= {column: costs_of_unnamed(block, meanings, column) for column in unnamed}
    cheapest = [min(costs[c], key=costs[c].__getitem__) if c in costs else role for c, role in enumerate(words)]
    arithmetic = SheetArithmetic(BudgetColumns(block, cheapest), block.rows)
    vague = unnamed + [c for c, each in enumerate(meanings) if each in ("value", "uncertainty")]
    ranked = []
    for roles, cost in islice(
        _choices(block, words, list(costs.items()) if len(costs) <= _MAX_COLUMNS else []), _MAX_CHOICES
    ):
        if not _out_of_order(roles, unnamed, vague):
            fit = arithmetic.fit(roles)
            lacking = NO_UNCERTAINTY * UNCERTAINTIES.isdisjoint(roles)
            ranked.append((round(cost + lacking - fit.score, 6), roles, fit.u))
    ranked.sort(key=lambda choice: choice[0])
    least, best, u = ranked[0] if ranked else (0, words, None)
    # A column with an unknown heading needs clear evidence to be taken for the uncertainties.
    margin = 0 if UNCERTAINTIES & set(cheapest) else _CLEAR_MARGIN * (u is not None)
    rivals = [
        roles
        for cost, roles, other in ranked[1:]
        if cost <= least + margin and not _same(u, other, rounded=cost > least)
    ]
    proposal = RoleProposal(best)
    if "u" in best and best.index("u") not in unnamed:  # the sheet's own u will do
        proposal.roles = ["" if c in unnamed and role in ("limit", "divisor") else role for c, role in enumerate(best)]
    if rival := next(iter(rivals), None) or _undivided(meanings, best):
        proposal.doubts.append(_doubt(block, options, best, rival))
    if found := [f"{quoted(block.label(c))} is “{TITLES[role]}”" for c in unnamed if (role := proposal.roles[c])]:
        proposal.notes.append(f"By the sheet's arithmetic, {'; '.join(found)}.")
    return proposal


def _choices(block: Block, roles: list[str], costs: list[tuple[int, Costs]]) -> Iterator[tuple[list[str], float]]:
    """Every way to give these columns a role each, with its cost."""
    if not costs:
        yield roles, 0
        return
    (column, own), *rest = costs
    for role, cost in sorted(own.items(), key=lambda item: item[1]):
        taken = [c for c, other in enumerate(roles) if READ_AS.get(other, other) == READ_AS.get(role, role)]
        if (
            not taken
            or role in ("", "share")
            or (role in ("limit", "width") and not cost and _alternate(block, [*taken, column]))
        ):
            for choice, more in _choices(block, [*roles[:column], role, *roles[column + 1 :]], rest):
                yield choice, cost + more


def _alternate(block: Block, columns: list[int]) -> bool:
    """Whether no row fills two of these columns."""
    pairs = list(combinations(columns, 2))
    return not any(not is_blank(row.cell(a)) and not is_blank(row.cell(b)) for row in block.rows for a, b in pairs)


def _out_of_order(roles: list[str], unnamed: list[int], vague: list[int]) -> bool:
    """a ÷ b = c is also b·c = a. Where no heading tells them apart, a result stands to the right of its operands."""
    pairs = ((roles.index(a), roles.index(b)) for a, b in _LEFT_TO_RIGHT if a in roles and b in roles)
    return any(
        left > right and (left in unnamed or right in unnamed or {left, right} <= set(vague)) for left, right in pairs
    )


def _same(u: float | None, other: float | None, *, rounded: bool) -> bool:
    return u == other or (
        u is not None and other is not None and math.isclose(u, other, rel_tol=0.02 if rounded else 1e-6)
    )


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
            f"Column {column_letter(c)}: {TITLES[roles[c]]}" for c in columns
        )
        for roles in (best, rival)
    }
    message = (
        f"{labels} can be read in two ways that give different results, and the sheet does not show which. Say which."
    )
    return columns, options.ask_role(message, block.header_line, answers)
