"""Tells a row of data from a comment, a remark or a statistic."""

import re

from labcalc.formats.tables.headings import fold, heading
from labcalc.formats.tables.numbers import is_moment, is_number, is_value
from labcalc.formats.tables.sheet import FileRow, WorkbookCell
from labcalc.formats.tables.words import STATISTIC_SYMBOL, names_statistic, subject_of


def has_value(row: FileRow) -> bool:
    return any(map(is_value, row.cells)) and not is_comment(row)


def is_comment(row: FileRow) -> bool:
    return (first := next(filter(None, row.cells))).startswith(("#", "//")) and (first == "#" or not is_value(first))


def leads_with_data(row: FileRow) -> bool:
    first, *rest = row.filled
    return (is_value(first) and not is_comment(row)) or (is_moment(first) and any(map(is_value, rest)))


def numbers_columns(row: FileRow, above: FileRow | None) -> bool:
    """Whether this is a row of headings such as Nominal, 1, 2, 3."""
    numbers = [cell.rstrip(".") for cell in row.filled if is_number(cell)]
    counting = numbers[:2] == ["1", "2"] and all(n.isdigit() for n in numbers)
    if not counting or not is_number(row.filled[0]):
        return counting and bool(subject_of(heading(row.filled[0]).name))
    spanned = row.cells.index(row.filled[0])
    return above is not None and not has_value(above) and bool(above.cell(spanned)) and not above.cell(spanned + 1)


def is_remark(row: FileRow, model: FileRow) -> bool:
    """Text below the last number. It is not a remark if it may be a last reading gone wrong."""
    first = row.filled[0]
    return not is_moment(first) and not (len(model.filled) == 1 and re.fullmatch(r"[^:=]{0,12}\d[.,]\d+\D{0,8}", first))


def is_statistic(row: FileRow, model: FileRow, after_one: bool) -> bool:
    """Whether this row is a mean, a sum or the like. `model` is a row that is surely data."""
    for column, cell in enumerate(row.cells):
        if isinstance(cell, WorkbookCell):
            if cell.is_statistic and all(
                other.is_statistic for other in row.cells if isinstance(other, WorkbookCell) and other
            ):
                return True
        elif cell[:1].isalpha() and cell != (usual := model.cell(column)):
            if names_statistic(cell) and not names_statistic(usual) and not _follows_numbers(row, model, column):
                return True
            # Where the rows have labels, S, U or N may name a channel.
            labelled = usual[:1].isalpha() and not after_one and cell[0].isupper() == usual[0].isupper()
            if not labelled and column == row.cells.index(row.filled[0]) and STATISTIC_SYMBOL.fullmatch(fold(cell)):
                return True
    return False


def _follows_numbers(row: FileRow, model: FileRow, column: int) -> bool:
    """A word such as "max" beside a complete row is a comment on it, or labels a statistic set beside the data."""
    before = [c for c in range(column) if model.cell(c)]
    complete = all(row.cell(c) for c in before) and any(is_number(row.cell(c)) for c in before)
    return complete and not (is_value(model.cell(column)) or is_moment(model.cell(column)))
