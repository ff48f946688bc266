"""Finds the block of numbers in a table: its headings, its data rows, and the titles and totals around it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from labcalc.formats.options import NoTable, quoted
from labcalc.formats.tables.headings import Heading, fold, heading, is_unit_row, unit_cell
from labcalc.formats.tables.numbers import is_blank, is_moment, is_number, is_value
from labcalc.formats.tables.table import Row, Stored, Table, listed_lines

SAMPLE_ROWS = 2_000

# The first pattern that a heading matches gives its role.
_ROLES = {
    "index": r"^(#|no|nr|lp|l\.p|id|idx|index|num(b?er)?|run|sample|trial|scan|seq|pomiar|punkt|point)\.?$"
    r"|^(nr|numer)\b|\b(no|nr|number|#)\.?$|#$",
    "time": r"^(time|date|czas|data|godzina|elapsed|timestamp)\b(?! interval)",
    "derived": r"\b(error|blad|deviation|odchyl\w*|correction|poprawka|mean|average|avg|sredni\w*|uncertainty|"
    r"niepewnosc|toleran\w*|mpe|limit|granic\w*|range|zakres|"
    r"resolution|rozdzielczosc|st\.? ?dev|std|diff\w*|roznica)\b",
    "ambient": r"\b(ambient|humidity|wilgotnosc|otoczeni\w*|room)\b",
    "nominal": r"\b(nominal\w*|nom|set ?(point|ting|value)|nastaw\w*|zadan\w*|target|(test|calibration) point)\b",
    "reference": r"\b(ref|reference|standard|applied|true|wzor\w*|odniesieni\w*|poprawna|conventional)\b",
    "reading": r"\b(readings?|rdg|indicat\w*|measure\w*|observ\w*|values?|results?|wskazani\w*|odczyt\w*|wynik\w*|"
    r"pomiar\w*|zmierzon\w*|wartosc|seri[ae]s?|uut|dut|as (found|left))\d*\b|^([a-z]|run|trial|rep)? ?\d{1,2}$",
}
_STATISTIC = (
    r"(arithmetic |wartosc )?(mean|average|avg|sredni[ae]|sr\.|median[a]?)|(sample |experimental )?"
    r"(st(an)?d?(ard)?\.? ?dev\w*|sd)|odch\w*|varian\w+|wariancja|(grand |sub)?totals?|sum|suma|razem|ogolem|count|"
    r"liczba \w+|number of \w+|min(imum)?|max(imum)?|maks\w*|range|rozstep|spread|(\w+ )?uncertainty|niepewnosc|"
    r"repeatability|powtarzalnosc|x ?(bar|sr)|statistics|summary"
)
_SUMMARY = re.compile(rf"({_STATISTIC})\b(?! ?\d+$).*|({_STATISTIC}) [-+]?\d.*|.*\b(mean|average|srednia)\b.*")
_SUMMARY_SYMBOL = re.compile(r"([snuxσ]|ua|[su] ?\(.{1,6}\))( ?[:=].*| [-+]?\d.*)?")


@dataclass
class Block:
    headings: list[Heading]
    groups: list[str]  # what stands above each heading, folded
    rows: list[Row]
    summaries: list[Row]
    numeric: list[int]

    def role(self, column: int) -> str:
        own, group = role_of(self.headings[column].name), role_of(self.groups[column])
        return group if group and own in ("", "reading") else own

    def label(self, column: int) -> str:
        return self.headings[column].text or f"column {column + 1}"


def role_of(name: str) -> str:
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, name)), "")


def find_block(table: Table) -> Block:
    first, width = _first_data_row(table.rows[:SAMPLE_ROWS])
    head, start = _head_rows(table, first, width)
    for row in table.rows[:start]:
        if row not in head:
            table.skip(row, "above the table")
    if lost := [row.line for row in table.rows[:start] if row not in head and any(map(is_number, row.cells))]:
        table.note(f"Numbers above the table were not used: {listed_lines(lost)}.")
    rows, summaries = _body(table, table.rows[start:], head, table.rows[first])
    if not rows:
        raise NoTable("The table holds totals, but no readings.")
    headings, groups = _headings(head, max(len(row.cells) for row in [*rows, *head]))
    table.layout.header_line = head[0].line if head else None
    sample = rows[:SAMPLE_ROWS]
    block = Block(headings, groups, rows, summaries, [c for c in range(len(headings)) if _is_numeric(sample, c)])
    _check_widths(table, block, head)
    return block


def _has_value(row: Row) -> bool:
    return any(map(is_value, row.cells)) and not _is_comment(row)


def _is_comment(row: Row) -> bool:
    return (first := next(filter(None, row.cells))).startswith(("#", "//")) and (first == "#" or not is_value(first))


def _leads_with_data(row: Row) -> bool:
    first, *rest = row.filled
    return (is_value(first) and not _is_comment(row)) or (is_moment(first) and any(map(is_value, rest)))


def _numbers_columns(row: Row, above: Row | None) -> bool:
    """Whether this is a row of headings such as Nominal, 1, 2, 3."""
    numbers = [cell.rstrip(".") for cell in row.filled if is_number(cell)]
    counting = numbers[:2] == ["1", "2"] and all(n.isdigit() for n in numbers)
    if not counting or not is_number(row.filled[0]):
        return counting and bool(role_of(heading(row.filled[0]).name))
    spanned = row.cells.index(row.filled[0])
    return above is not None and not _has_value(above) and bool(above.cell(spanned)) and not above.cell(spanned + 1)


def _first_data_row(rows: list[Row]) -> tuple[int, int]:
    """The position of the first row that is surely data, and how many cells such rows fill."""
    valued = [i for i, row in enumerate(rows) if _has_value(row)]
    valued = [i for i in valued if i > 30 or not _numbers_columns(rows[i], rows[i - 1] if i else None)]
    if not valued:
        raise NoTable("No numbers were found. Each reading needs a cell or a line of its own.")
    pool = [i for i in valued if _leads_with_data(rows[i])]
    if not pool:  # every row begins with a label: take the longest unbroken run
        runs = [[i for _, i in run] for _, run in groupby(enumerate(valued), lambda pair: pair[1] - pair[0])]
        pool = max(runs, key=len)
        pool = [i for i in pool if not rows[i].filled[0].endswith(":")] or pool
    widths = Counter(len(rows[i].filled) for i in pool)
    width = max(widths, key=lambda filled: (widths[filled], filled))
    lone = [i for i in pool if len(rows[i].filled) == 1 < width and i + 1 not in valued]  # a serial number, say
    return next(i for i in pool if i not in lone), width


def _head_rows(table: Table, first: int, width: int) -> tuple[list[Row], int]:
    """The rows of headings and units, top first, and the position at which the data begin."""
    rows, start = table.rows, first
    while start and width > 1 and _belongs_to_data(rows[start - 1], rows[start - 2] if start > 1 else None):
        start -= 1
    head: list[Row] = []
    for position in range(start - 1, max(start - 4, -1), -1):
        row = rows[position]
        if head and row.line + 1 < head[0].line:
            break
        if not _can_head(row, rows[position - 1] if position else None, rows[first], head, table):
            break
        head.insert(0, row)
    return head, start if head else first


def _belongs_to_data(row: Row, above: Row | None) -> bool:
    timed = is_moment(row.filled[0]) and len(row.filled) > 1
    return (timed or _has_value(row)) and not _numbers_columns(row, above) and not row.filled[0].endswith(":")


def _can_head(row: Row, above: Row | None, data: Row, below: list[Row], table: Table) -> bool:
    if _has_value(row) and not _numbers_columns(row, above):
        return False
    if table.layout.separator == "space":
        return len(row.cells) == len(data.cells) and (not below or is_unit_row(below[0].cells))
    if not below or (len(below) == 1 and is_unit_row(below[0].cells)):
        return len(row.filled) > 1 or len(data.filled) == 1 or not row.cells[0]
    spans = any(role_of(heading(cell).name) for cell in row.filled) and not row.filled[0].endswith(":")
    return spans and len(data.filled) > 1 and (len(row.filled) > 1 or not row.cells[0])


def _headings(head: list[Row], width: int) -> tuple[list[Heading], list[str]]:
    head = list(head)
    units = head.pop() if len(head) > 1 and is_unit_row(head[-1].cells) else Row(0, [])
    own = head[-1] if head else Row(0, [])
    upper = head[-2] if len(head) > 1 else Row(0, [])
    headings, groups, span = [], [], heading("")
    for column in range(width):
        found, above = heading(own.cell(column)), heading(upper.cell(column))
        if above.text or role_of(found.name) not in ("", "reading"):
            span = above
        if not found.text or is_number(found.text):
            found = heading(f"{span.text} {found.text}".strip()) if found.text or above.text else found
        alone = unit_cell(found.text) if found.text and is_unit_row([found.text]) and len(found.text) > 1 else None
        inherited = span.unit if above.text or role_of(found.name) == "reading" else None
        headings.append(found._replace(unit=unit_cell(units.cell(column)) or found.unit or alone or inherited))
        groups.append(span.name)
    return headings, groups


def _body(table: Table, rows: list[Row], head: list[Row], model: Row) -> tuple[list[Row], list[Row]]:
    last = next(row.line for row in reversed(rows) if _has_value(row))
    repeated = [row.cells for row in head]
    data: list[Row] = []
    summaries: list[Row] = []
    remarks = []
    for row in rows:
        if _is_summary(row, model, bool(summaries)):
            summaries.append(row)
            table.skip(row, "a total or a statistic")
        elif row.cells in repeated:
            table.skip(row, "the headings again")
        elif _is_comment(row) or (row.line > last and _is_remark(row, model)):
            remarks.append(row.line)
            table.skip(row, "a remark")
        else:
            data.append(row)
    if late := next((row for row in rows if row.line in remarks and _heads_a_table(row)), None):
        raise NoTable("There are headings here, but no numbers under them.", late.line)
    if summaries:
        table.note(f"Totals and statistics were not taken as readings: {listed_lines([r.line for r in summaries])}.")
    if remarks:
        table.note(f"Text was taken for a remark and skipped: {listed_lines(remarks)}.")
    return data, summaries


def _heads_a_table(row: Row) -> bool:
    roles = [role_of(heading(cell).name) for cell in row.filled[:60]]
    return (
        not _is_comment(row)
        and len(roles) > 1
        and {"index", "time"} >= set(roles[:2])
        and not row.filled[0].endswith(":")
    )


def _is_remark(row: Row, model: Row) -> bool:
    """Text below the last number. It is not a remark if it may be a last reading gone wrong."""
    first = row.filled[0]
    return not is_moment(first) and not (len(model.filled) == 1 and re.fullmatch(r"[^:=]{0,12}\d[.,]\d+\D{0,8}", first))


def _is_summary(row: Row, model: Row, after_one: bool) -> bool:
    for column, cell in enumerate(row.cells):
        if isinstance(cell, Stored):
            if cell.summary and all(other.summary for other in row.cells if isinstance(other, Stored) and other):
                return True
        elif cell[:1].isalpha() and cell != (usual := model.cell(column)):
            if _names_statistic(cell) and not _names_statistic(usual) and not _follows_numbers(row, model, column):
                return True
            labelled = usual[:1].isalpha() and not after_one  # S, U or N may then name a channel
            if not labelled and column == row.cells.index(row.filled[0]) and _SUMMARY_SYMBOL.fullmatch(fold(cell)):
                return True
    return False


def _follows_numbers(row: Row, model: Row, column: int) -> bool:
    """A word such as "max" beside a complete row is a comment on it, or labels a statistic set beside the data."""
    before = [c for c in range(column) if model.cell(c)]
    complete = all(row.cell(c) for c in before) and any(is_number(row.cell(c)) for c in before)
    return complete and not (is_value(model.cell(column)) or is_moment(model.cell(column)))


@lru_cache(maxsize=256)
def _names_statistic(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(cell[:200])))


def _is_numeric(rows: list[Row], column: int) -> bool:
    cells = [cell for row in rows if not is_blank(cell := row.cell(column))]
    return bool(cells) and 2 * sum(map(is_value, cells)) >= len(cells)


def _check_widths(table: Table, block: Block, head: list[Row]) -> None:
    """Where nothing else marks the columns, a row with more or fewer cells may have shifted."""
    if table.layout.separator == "space" and len(block.rows) > 1:
        usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]
        shifted = (row for row in block.rows if len(row.cells) != usual)
        fix = "Separate the columns with tabs or semicolons."
    elif table.layout.separator == "comma" and head:
        usual = max(len(row.cells) for row in head)
        shifted = (row for row in block.rows if any(map(is_number, row.cells[usual:])))
        fix = "Numbers with a decimal comma need quotation marks, or semicolons between the columns."
    else:
        return
    if row := next(shifted, None):
        text = quoted(" | ".join(row.cells))
        raise table.options.bad_line(f"{text} has {len(row.cells)} cells where {usual} are expected. {fix}", row.line)
