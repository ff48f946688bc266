"""Finds the blocks on a sheet. Two tables become one only where the sheet shows that they are."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from labcalc.formats.options import Options
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import fold, known_unit
from labcalc.formats.tables.kind import TableKind
from labcalc.formats.tables.numbers import is_moment, is_number, is_value, written
from labcalc.formats.tables.row_kinds import has_value, is_comment, leads_with_data
from labcalc.formats.tables.sheet import FileRow, FileSheet, NumeralHeading
from labcalc.formats.tables.words import names_statistic, subject_of

_MODEL = re.compile(r"[1-9]\d{2,4}[A-Z]{1,2}( ?[\[(].*[\])])?")
_NOMINAL = re.compile(r"\d{1,6} ?[^\d.,]+")
_UNIT_LABELS = ("yunitlabel", "unit", "units")


class BlockFinder:
    def __init__(self, sheet: FileSheet, kind: TableKind, options: Options) -> None:
        self.sheet, self.kind, self.options = sheet, kind, options
        self.unwanted = options.lines_to_skip | (sheet.hidden if options.hidden == "skip" else set())
        self.unwanted -= options.lines_to_use
        self.rows = _without_labview_header(sheet.rows)
        _mark_headings_with_digits(self.rows)

    def blocks(self) -> list[Block]:
        parts = list(self._parts())
        found: list[Block] = []
        for part in parts:
            block = self.block(part)
            # Lines such as "Range: 10" above the headings are no table.
            if block and (block.head or part is parts[-1] or any(map(leads_with_data, block.rows))):
                found += [piece for side in self._side_by_side(block, part) for piece in self._pieces(side)]
        return self._joined(found)

    def block(self, rows: list[FileRow], heading_rows: str = "") -> Block | None:
        """These rows as one table. Titles above its headings are left out."""
        if heading_rows:
            return self.under(rows[: int(heading_rows)], rows[int(heading_rows) :])
        found = self.kind.find_headings(rows, spaced=self.sheet.separator == "space") if rows else None
        return self.under(found[0], rows[found[1] :]) if found else None

    def under(self, head: list[FileRow], body: list[FileRow], *, shares_head: bool = False) -> Block | None:
        repeated = [row.cells for row in head]
        aside = self.kind.set_aside(body) | {row.line: "headings" for row in body if row.cells in repeated}
        aside = {line: reason for line, reason in aside.items() if line not in self.options.lines_to_use}
        if len(aside) == len(body):
            return None
        width = max(len(row.cells) for row in [*head, *body] if row.line not in aside)
        block = Block(head, self.kind.read_headings(head, width), body, aside, shares_head)
        self._add_units_from_above(block)
        return block

    def within(self, lines: range, columns: range) -> list[FileRow]:
        return _cropped([row for row in self.rows if row.line in lines and row.line not in self.unwanted], columns)

    def _add_units_from_above(self, block: Block) -> None:
        """LabVIEW and some loggers give each column's unit on a line above the headings."""
        for row in reversed([row for row in self.sheet.rows[:200] if row.line < (block.header_line or 0)]):
            if fold(row.cell(0)).rstrip(":") in _UNIT_LABELS:
                for column, found in enumerate(block.headings):
                    if column and not found.unit:
                        block.headings[column] = found._replace(unit=known_unit(row.cell(column)))
                return

    def _parts(self) -> Iterator[list[FileRow]]:
        """The rows, cut above each further row of headings."""
        part: list[FileRow] = []
        head: list[FileRow] = []  # the rows of words above this part's data
        has_data = False
        for position, row in enumerate(self.rows):
            if has_data and has_value(row):
                part += [] if row.line in self.unwanted else [row]
                continue
            is_data = self.kind.is_data(row)
            # Plain headings begin a block even if they are skipped, so that skipping cannot merge two.
            plainly = has_data and (any(_resembles(row, other) for other in head[-3:]) or self._names_roles(position))
            if row.line in self.unwanted and not plainly:
                continue
            if plainly or (has_data and self._stands_over_numbers(position, part[-1])):
                end = self._end_of(part)
                yield part[:end]
                part, head, has_data, is_data = part[end:], [], False, False
            if not has_data and not has_value(row) and not (is_data and head and len(head[-1].filled) > 1):
                head.append(row)
            elif is_data:
                has_data = True
            part.append(row)
        yield part

    def _names_roles(self, position: int) -> bool:
        row = self.rows[position]
        if len(row.filled) < 2 or is_comment(row) or self.kind.is_data(row):
            return False
        followed = not self.kind.mostly_numbers or any(map(has_value, self.rows[position + 1 : position + 4]))
        return followed and self.kind.count_roles(row) >= max(2, len(row.filled) / 2)

    def _stands_over_numbers(self, position: int, before: FileRow) -> bool:
        """Whether a row of unknown words in the midst of data is the headings of another table."""
        row = self.rows[position]
        if is_comment(row) or is_moment(row.filled[0]):
            return False
        below = next(filter(has_value, self.rows[position + 1 : position + 3]), None)
        if not below or not any(cell and is_value(below.cell(column)) for column, cell in enumerate(row.cells)):
            return False
        apart = row.line > before.line + 1 or len(before.filled) == 1 < len(below.filled)
        if not self.kind.mostly_numbers:
            return apart and len(row.filled) >= len(below.filled) and not re.search(r"\d", "".join(row.cells))
        if self.kind.is_data(row) or 3 * len(row.filled) < 2 * len(below.filled):
            return False
        lone_heading = isinstance(row.filled[0], NumeralHeading) or subject_of(fold(row.filled[0])) == "reading"
        return apart or names_statistic(before.filled[0]) or (len(row.filled) == 1 and lone_heading)

    def _end_of(self, part: list[FileRow]) -> int:
        """Titles and settings at the end of a part belong to the next."""
        numbered = self.kind.mostly_numbers and any(map(leads_with_data, part[:50]))
        for end in range(len(part), 0, -1):
            row = part[end - 1]
            label = row.filled[0]
            setting = label.endswith(":") or (numbered and not leads_with_data(row) and len(row.filled) == 2)
            if self.kind.is_data(row) and (not setting or names_statistic(label)):
                return end
        return 0

    def _side_by_side(self, block: Block, rows: list[FileRow]) -> list[Block]:
        """Cuts where the headings start over, unless only roles for several columns come again."""
        names = [found.name for found in block.headings]
        first = next((c for c, name in enumerate(names) if name), 0)
        starts = [
            c
            for c in range(first + 2, len(names) - 1)
            if names[c] and names[c] == names[first] and (not names[c - 1] or names[c + 1] == names[first + 1])
        ]
        edges = [0, *starts, len(names)]
        sides = [self.block(_cropped(rows, range(*ends))) for ends in pairwise(edges)] if starts else []
        roles = [role for side in sides if side for role in self.kind.propose(side, Options()).roles if role]
        clash = any(roles.count(role) > 1 and not self.kind.roles[role].several for role in roles)
        return [side for side in sides if side] if clash else [block]

    def _pieces(self, block: Block) -> list[Block]:
        starts = self.kind.breaks(block)
        if not starts:
            return [block]
        pieces = []
        edges = [bisect_left(block.body, line, key=lambda row: row.line) for line in (0, *starts, block.lines.stop)]
        for start, stop in pairwise(edges):
            body = block.body[start:stop]
            body = body[: self._end_of(body)] if stop < len(block.body) else body
            pieces.append(self.under(block.head, body, shares_head=bool(start)))
        return [piece for piece in pieces if piece]

    def _joined(self, blocks: list[Block]) -> list[Block]:
        runs: list[list[Block]] = []
        for block in blocks:
            last = runs[-1][-1] if runs else None
            alike = last and last.lines.stop <= block.lines.start and last.columns[0] == block.columns[0]
            if last and alike and (block.shares_head or block.has_headings_of(last)):
                runs[-1].append(block)
            else:
                runs.append([block])
        found = []
        for run in runs:
            if len(run) > 1 and (self.kind.joins(run) or all(map(self._is_page_break, run, run[1:]))):
                run = [self.under(run[0].head, [row for block in run for row in block.body]) or run[0]]
            found += run
        return found

    def _is_page_break(self, first: Block, second: Block) -> bool:
        """The person skips the repeated headings, and nothing else suggests a second table."""
        adjacent = first.lines.stop == second.lines.start and second.header_line in self.options.lines_to_skip
        return adjacent and not {row.filled[0] for row in first.rows} & {row.filled[0] for row in second.rows}


def with_surroundings(block: Block, neighbours: list[Block], rows: list[FileRow]) -> Block:
    """With the rows that lie between it and the tables above and below it."""
    top = max((other.lines.stop for other in neighbours if other.lines.stop <= block.lines.start), default=0)
    ends = (other.lines.start for other in neighbours if other.lines.start >= block.lines.stop)
    bottom = min(ends, default=rows[-1].line + 1)
    above = [row for row in rows if top <= row.line < block.lines.start]
    return replace(block, above=above, below=[row for row in rows if block.lines.stop <= row.line < bottom])


def _cropped(rows: list[FileRow], columns: range) -> list[FileRow]:
    cut = (FileRow(row.line, [""] * columns.start + row.cells[columns.start : columns.stop]) for row in rows)
    return [row for row in cut if any(row.cells)]


def _resembles(row: FileRow, head: FileRow) -> bool:
    shared = len({cell.casefold() for cell in row.filled} & {cell.casefold() for cell in head.filled})
    return row.cells == head.cells or (shared > 1 and 2 * shared >= len(head.filled))


def _without_labview_header(rows: list[FileRow]) -> list[FileRow]:
    if not rows or not rows[0].cell(0).startswith("LabVIEW Measurement"):
        return rows
    kept, in_header = [], True
    for row in rows:
        in_header = in_header or row.cell(0) == "Channels"
        kept += [] if in_header else [row]
        in_header = in_header and "End_of_Header" not in row.cell(0)
    return kept


def _mark_headings_with_digits(rows: list[FileRow]) -> None:
    """Above bare decimals, 3458A is a meter and no current. So is 20 V a heading, if it stands after an empty line."""
    for position, row in enumerate(rows):
        apart = position and row.line > rows[position - 1].line + 1 and len(row.filled) == 1
        for column, cell in enumerate(row.cells):
            if cell[-1:] > "9" or cell.endswith(")"):
                if not (_MODEL.fullmatch(cell) or (apart and _NOMINAL.fullmatch(cell))) or not (own := written(cell)):
                    continue
                cells = (later.cell(column) for later in rows[position + 1 : position + 4])
                below = next((written(other) for other in cells if is_number(other)), None)
                if not below or below.unit == own.unit:
                    continue
                other_size = not 0.7 * own.value(".") < abs(below.value(".")) < 1.4 * own.value(".")
                if (not below.unit and not below.digits.isdigit()) or (other_size and _MODEL.fullmatch(cell)):
                    row.cells[column] = NumeralHeading(cell)
