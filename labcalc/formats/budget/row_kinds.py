"""Tells a budget's sources from its result and its totals."""

import math
import re

from labcalc.formats.budget.cells import figure, size_of
from labcalc.formats.budget.columns import BudgetColumns
from labcalc.formats.budget.vocabulary import RESULT_WORDS, TOTALS
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.numbers import is_number, is_value
from labcalc.formats.tables.sheet import FileRow
from labcalc.formats.tables.words import TOTAL

# What may follow a total's name without making it a source, as "of the reference" would.
_TOTAL_TAIL = r"[ ,:=]*(\(?(u ?c?|k)( ?\(\w+\))?\)?)?[ ,:=]*(\(.*\)|\[.*\]|k ?[=·×*].*|by .*|\d.*)?[ :=]*"
_TOTAL_SYMBOLS = {"U": r"U ?(\d+ ?%?|\(.+\))? ?=?", "u": r"u ?(\(.+\))? ?=?", "k": r"k ?(p|95)? ?=?"}


def holds_number(columns: BudgetColumns, row: FileRow, role: str) -> bool:
    cell = columns.cell(row, role)
    return is_value(cell) or bool(figure(cell) and re.search(r"\d", cell))


def is_source(columns: BudgetColumns, row: FileRow) -> bool:
    """It gives an uncertainty, or shows that it was meant to."""
    amounts = [columns.cell(row, role) for role in ("u", "limit")]
    if any(holds_number(columns, row, role) for role in ("u", "limit", "sensitivity", "divisor")):
        return True
    if not {"u", "limit"} & set(columns.places):
        return holds_number(columns, row, "contribution")
    described = bool(columns.cell(row, "distribution") or columns.cell(row, "divisor"))
    return any(columns.names(row)) and (described or any(re.match(r"[-+±]?\d", cell) for cell in amounts))


def ends_in_result(columns: BudgetColumns, sources: list[FileRow]) -> bool:
    """Whether the last row that looks like a source is the output, with u_c in the column of uncertainties."""
    *others, last = sources
    if not others or columns.cell(last, "sensitivity") or columns.cell(last, "divisor"):
        return False
    if fold(columns.cell(last, "symbol")) in RESULT_WORDS or fold(last.filled[0]) in RESULT_WORDS:
        return True
    if columns.cell(last, "limit"):
        return False
    marks = [role for role in ("sensitivity", "distribution") if all(columns.cell(row, role) for row in others)]
    if "sensitivity" in marks and not columns.cell(last, "u") and columns.cell(last, "contribution"):
        return True
    return bool(marks) and not columns.cell(last, "distribution") and bool(columns.cell(last, "symbol"))


def output_row(columns: BudgetColumns, rows: list[FileRow]) -> FileRow | None:
    with_total = [row for row in rows if holds_number(columns, row, "contribution") or holds_number(columns, row, "u")]
    with_estimate = [row for row in rows if holds_number(columns, row, "estimate")]
    named = [row for row in rows if re.fullmatch(r"\w{1,6}", columns.cell(row, "symbol"))]
    return next(iter(with_total[:1] or with_estimate[-1:] or named[:1]), None)


def is_total_on_top(columns: BudgetColumns, row: FileRow, sources: list[FileRow]) -> bool:
    """A first row with no uncertainty of its own, whose contribution is that of all the others together."""
    total, *parts = (size_of(columns.cell(each, "contribution")) for each in (row, *sources))
    return len(parts) > 1 and total > 0 and math.isclose(math.hypot(*parts), total, rel_tol=0.05)


def total_kind(columns: BudgetColumns, row: FileRow) -> str:
    """A key of TOTALS; empty for any other row."""
    labels = [cell for cell in row.filled if not is_number(cell) and cell != columns.cell(row, "distribution")]
    labels = labels or row.filled[:1]
    own = any(columns.cell(row, role) for role in ("u", "limit"))
    weighed = bool(columns.cell(row, "sensitivity")) or (own and bool(columns.cell(row, "distribution")))
    estimated = bool(columns.cell(row, "estimate"))
    for kind, pattern in TOTALS.items():
        for label in labels:
            if match := re.match(pattern, folded := fold(label)):
                bare = re.fullmatch(_TOTAL_TAIL, folded[match.end() :])
                plainly = re.fullmatch(TOTAL, folded)
                symbol = estimated and len(label) < 4  # an input or an output called u_c
                term = weighed and (own or estimated)
                if plainly or ((bare or not own) and not term and not symbol):
                    return kind
    kind = next((kind for kind, pattern in _TOTAL_SYMBOLS.items() if re.fullmatch(pattern, labels[0])), "")
    if not kind or estimated or weighed:
        return ""
    # With only names and uncertainties to go by, k or U is a source unless the combined u stands above it.
    if own and not {"sensitivity", "distribution"} & set(columns.places):
        above = (fold(other.filled[0]) for other in columns.block.rows if row.line - 5 < other.line < row.line)
        return kind if any(re.match(TOTALS["u"], label) for label in above) else ""
    return kind
