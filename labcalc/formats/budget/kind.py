"""Where a budget table's headings are, and where one budget ends and the next begins."""

from itertools import pairwise

from labcalc.formats.budget.arithmetic import SheetArithmetic
from labcalc.formats.budget.cells import figure
from labcalc.formats.budget.columns import ROLES, UNCERTAINTIES, BudgetColumns
from labcalc.formats.budget.proposal import propose_roles
from labcalc.formats.budget.row_kinds import is_source, total_kind
from labcalc.formats.budget.settings import check_complete
from labcalc.formats.budget.vocabulary import is_distribution, meaning_of
from labcalc.formats.options import Options
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.heading_rows import HeadingRows, by_numbers, by_words
from labcalc.formats.tables.headings import ColumnHeading, heading, is_unit_row, known_unit, unit_cell
from labcalc.formats.tables.kind import RoleProposal, TableKind
from labcalc.formats.tables.numbers import is_number
from labcalc.formats.tables.row_kinds import has_value
from labcalc.formats.tables.sheet import FileRow

_VAGUE = ("", "uncertainty", "value", "quantity")
MAX_ROWS = 5_000


class _BudgetKind(TableKind):
    may_span_blocks = False

    def count_roles(self, row: FileRow) -> int:
        return len({meaning_of(heading(cell)) for cell in row.filled[:60] if len(cell) < 120} - {""})

    def is_data(self, row: FileRow) -> bool:
        cells = row.filled[1:60]
        return has_value(row) or any(is_distribution(cell) or (cell[0] in "±√" and figure(cell)) for cell in cells)

    def find_headings(self, rows: list[FileRow], *, spaced: bool) -> HeadingRows | None:
        check_complete(rows[:100])
        position = by_words(rows, lambda row: 0 if any(map(is_distribution, row.cells)) else self.count_roles(row))
        if position is None:
            return by_numbers(rows, spaced=spaced)
        main, end = rows[position], position + 1
        while end < min(position + 3, len(rows)) and self._continues(rows[end], main):
            end += 1
        return rows[position - bool(position and self._continues(rows[position - 1], main)) : end], end

    def _continues(self, row: FileRow, main: FileRow) -> bool:
        """A second row of words, symbols or units, or the columns' numbers."""
        if row.filled == [str(n + 1) for n in range(len(main.filled))]:
            return True
        if abs(row.line - main.line) > 2 or any((is_number(c) and c != "1") or is_distribution(c) for c in row.cells):
            return False
        if any(cell[0].isdigit() and not known_unit(cell) and cell != "1" for cell in row.filled):
            return False
        known = sum(bool(meaning_of(heading(cell))) for cell in row.filled)
        units = is_unit_row(row.cells) and (len(row.filled) > 1 or not row.cells[0])
        return units or known > max(1, len(row.filled) // 2)

    def read_headings(self, head: list[FileRow], width: int) -> list[ColumnHeading]:
        head = head or [FileRow(0, [])]
        main = head.index(max(head, key=self.count_roles))
        return [_joined_heading(column, head[:main], head[main], head[main + 1 :]) for column in range(width)]

    def set_aside(self, body: list[FileRow]) -> dict[int, str]:
        return {}  # totals are told from sources once the roles are known

    def has_shifted(self, row: FileRow, usual: int, *, spaced: bool) -> bool:
        beyond = row.cells[usual:]
        short = spaced and 3 < len(row.cells) < usual and any(map(is_distribution, row.cells))
        return short or any(map(is_number, beyond)) or any(beyond[-1:])

    def breaks(self, block: Block) -> list[int]:
        """Another budget begins after a total, or where the sources' names start over."""
        if len(block.rows) > MAX_ROWS:
            return []
        columns = self._columns(block)
        totals = [row.line for row in block.rows if total_kind(columns, row) in ("u", "U")]
        sources = [row for row in block.rows if is_source(columns, row) and not total_kind(columns, row)]
        names = [columns.names(row) for row in sources]
        starts, first = [], 0
        for i, (before, row) in enumerate(pairwise(sources), 1):
            # One last row after a total may be the result's, and is left to the check of that total.
            ended = i < len(sources) - 1 and any(before.line < line < row.line for line in totals)
            if ended or _start_over(names, first, i, apart=row.line > before.line + 1):
                starts.append(row.line)
                first = i
        return starts

    def joins(self, blocks: list[Block]) -> bool:
        """The last total is that of all the rows, and not of the last block's alone."""
        columns = self._columns(blocks[0])
        whole = SheetArithmetic(columns, [row for block in blocks for row in block.rows])
        last = SheetArithmetic(columns, blocks[-1].rows)
        ends_in_total = any(total_kind(columns, row) in ("u", "U") for row in blocks[-1].rows)
        return ends_in_total and whole.fit(columns.roles).has_total and not last.fit(columns.roles).has_total

    def likely(self, blocks: list[Block]) -> list[Block]:
        found = list(filter(self._holds_sources, blocks))
        # A table of one row that repeats the result of the budget above it states that result.
        results = [b for a, b in pairwise(found) if len(b.rows) == 1 and b.rows[0].filled[0] == a.rows[-1].filled[0]]
        return [block for block in found if block not in results or block.has_headings_of(found[0])]

    def _holds_sources(self, block: Block) -> bool:
        """A column of values is not enough, since any list of quantities has one."""
        columns = self._columns(block)
        pairs = zip(block.headings, columns.roles, strict=True)
        named = {meaning_of(found) for found, role in pairs if role in UNCERTAINTIES}
        described = bool(named - {"value"} or (named and {"distribution", "divisor", "k"} & set(columns.roles)))
        return described and any(is_source(columns, row) for row in block.rows)

    def propose(self, block: Block, options: Options) -> RoleProposal:
        return propose_roles(block, options)

    def _columns(self, block: Block) -> BudgetColumns:
        return BudgetColumns(block, propose_roles(block, Options()).roles)


BUDGET = _BudgetKind("budget", ROLES)


def _start_over(names: list[tuple[str, ...]], first: int, at: int, *, apart: bool) -> bool:
    """Whether the names from `at` on are mostly those since `first`. Rows that stand apart need less to show it."""
    if not apart and names[at] != names[first]:
        return False
    shared = len({name for name in names[first:at] if any(name)} & set(names[at : 2 * at - first]))
    return 2 * shared > at - first and shared >= (1 if apart else 2)


def _joined_heading(column: int, upper: list[FileRow], main: FileRow, lower: list[FileRow]) -> ColumnHeading:
    """A vague heading is read together with the words under it and above it."""
    found = heading(main.cell(column))
    unit, words = found.unit, [main.cell(column)]
    for row in lower:
        if (cell := row.cell(column)) and not is_number(cell):
            if is_unit_row([cell]) and (is_unit_row(row.cells) or not meaning_of(heading(cell))):
                unit = unit or unit_cell(cell)
            else:
                words.append(cell)
                unit = unit or heading(cell).unit
    for parts in (words, [row.cell(column) for row in upper] + words, words[-1:]):
        joined, own = heading(" ".join(parts).strip()), meaning_of(found)
        if own in _VAGUE and meaning_of(joined) not in (_VAGUE if own else ("",)):
            found = joined
    return found._replace(unit=unit or found.unit)
