"""Finds the rows of headings above one table, and reads each column's heading from them."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby

from labcalc.formats.tables.headings import ColumnHeading, heading, is_unit_row, unit_cell
from labcalc.formats.tables.numbers import is_blank, is_moment, is_number
from labcalc.formats.tables.row_kinds import has_value, leads_with_data, numbers_columns
from labcalc.formats.tables.sheet import FileRow
from labcalc.formats.tables.words import subject_of

SAMPLE_ROWS = 2_000
_SEARCHED_ROWS = 100

HeadingRows = tuple[list[FileRow], int]  # the rows, top first, and the position of the first row under them


def by_words(rows: list[FileRow], count_roles: Callable[[FileRow], int]) -> int | None:
    """The position of the row whose words name the most roles, and at least two."""
    best, most = None, 1
    for position, row in enumerate(rows[:_SEARCHED_ROWS]):
        numbers = sum(map(is_number, row.cells))
        if (count := count_roles(row)) > max(most, 3 * numbers):
            best, most = position, count
        elif most > 3 and numbers:
            break
    return best


def by_width(rows: list[FileRow]) -> HeadingRows:
    """In a list of words, the headings are the first row that is about as full as the others."""
    widest = max(len(row.filled) for row in rows[:_SEARCHED_ROWS])
    position = next(i for i, row in enumerate(rows) if 2 * len(row.filled) > widest)
    return ([], position) if has_value(rows[position]) else ([rows[position]], position + 1)


def by_numbers(rows: list[FileRow], *, spaced: bool) -> HeadingRows | None:
    """The rows of words just above the first numbers, whatever they say. `spaced`: only spaces mark the columns."""
    if not (found := _first_data_row(rows[:SAMPLE_ROWS])):
        return None
    first, width = found
    start = first
    while (
        start and width > 1 and _belongs_to_data(rows[start - 1], rows[start - 2] if start > 1 else None, rows[start])
    ):
        start -= 1
    if start > 1 and not spaced and len(rows[start - 1].filled) == 1 < width <= len(rows[start - 2].filled):
        start -= rows[start - 2].line + 1 == rows[start - 1].line and not has_value(rows[start - 2])  # a subtitle
    head: list[FileRow] = []
    for position in range(start - 1, max(start - 4, -1), -1):
        row = rows[position]
        if head and row.line + 1 < head[0].line:
            break
        if not _can_head(row, rows[position - 1] if position else None, rows[first], head, spaced):
            break
        head.insert(0, row)
    return head, start if head else first


def _first_data_row(rows: list[FileRow]) -> tuple[int, int] | None:
    """The position of the first row that is surely data, and how many cells such rows fill."""
    valued = [i for i, row in enumerate(rows) if has_value(row)]
    valued = [i for i in valued if i > 30 or not numbers_columns(rows[i], rows[i - 1] if i else None)]
    if not valued:
        return None
    pool = [i for i in valued if leads_with_data(rows[i])]
    if not pool:  # every row begins with a label: take the longest unbroken run
        runs = [[i for _, i in run] for _, run in groupby(enumerate(valued), lambda pair: pair[1] - pair[0])]
        pool, top = max(runs, key=len), runs[0][0]
        # A remark may interrupt a table, whose headings then stand above a shorter run.
        if top and len(rows[top - 1].filled) == len(rows[top].filled) == len(rows[pool[0]].filled):
            pool = runs[0] + pool if not has_value(rows[pool[0] - 1]) and len(rows[pool[0] - 1].filled) == 1 else pool
        pool = [i for i in pool if not rows[i].filled[0].endswith(":")] or pool
    widths = Counter(len(rows[i].filled) for i in pool)
    width = max(widths, key=lambda filled: (widths[filled], filled))
    lone = [i for i in pool if len(rows[i].filled) == 1 < width and i + 1 not in valued]  # a serial number, say
    return next(i for i in pool if i not in lone), width


def _belongs_to_data(row: FileRow, above: FileRow | None, below: FileRow) -> bool:
    """A first row that went wrong is data. A setting, which stands apart or has no time as the others do, is not."""
    timed = is_moment(row.filled[0]) and len(row.filled) > 1
    headed = above is not None and not has_value(above) and len(above.filled) > 1 and above.line + 1 == row.line
    if not (timed or leads_with_data(row)) and (
        is_moment(below.filled[0]) or (row.line + 1 < below.line and not headed)
    ):
        return False
    return (timed or has_value(row)) and not numbers_columns(row, above) and not row.filled[0].endswith(":")


def _can_head(row: FileRow, above: FileRow | None, data: FileRow, below: list[FileRow], spaced: bool) -> bool:
    if has_value(row) and not numbers_columns(row, above):
        return False
    if spaced:
        return len(row.cells) == len(data.cells) and (not below or _gives_units(below[0]))
    if not below or (len(below) == 1 and _gives_units(below[0])):
        return len(row.filled) > 1 or len(data.filled) == 1 or not row.cells[0]
    spans = any(subject_of(heading(cell).name) for cell in row.filled) and not row.filled[0].endswith(":")
    return spans and len(data.filled) > 1 and (len(row.filled) > 1 or not row.cells[0])


def _gives_units(row: FileRow) -> bool:
    """A dash stands under a heading that has none."""
    return is_unit_row(row.cells) or all(map(is_blank, row.cells))


def read_headings(head: list[FileRow], width: int) -> list[ColumnHeading]:
    head = list(head)
    units = head.pop() if len(head) > 1 and _gives_units(head[-1]) else FileRow(0, [])
    own = head[-1] if head else FileRow(0, [])
    upper = head[-2] if len(head) > 1 else FileRow(0, [])
    headings, span = [], heading("")
    for column in range(width):
        found, above = heading(own.cell(column)), heading(upper.cell(column))
        if above.text or subject_of(found.name) not in ("", "reading"):
            span = above
        if not found.text or is_number(found.text):
            found = heading(f"{span.text} {found.text}".strip()) if found.text or above.text else found
        alone = unit_cell(found.text) if found.text and is_unit_row([found.text]) and len(found.text) > 1 else None
        inherited = span.unit if above.text or subject_of(found.name) == "reading" else None
        unit = unit_cell(units.cell(column)) or found.unit or alone or inherited
        headings.append(found._replace(unit=unit, group=span.name))
    return headings
