"""Which block and which columns hold the readings."""

import re
from itertools import pairwise

from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.columns import MINUS_SIGNS
from labcalc.formats.tables.kind import ColumnRole, RoleProposal, TableKind, counts_on, holds_units
from labcalc.formats.tables.numbers import is_number
from labcalc.formats.tables.row_kinds import leads_with_data
from labcalc.formats.tables.step import columns_called, sample

EVERY_COLUMN = "*"


class _ReadingsKind(TableKind):
    def breaks(self, block: Block) -> list[int]:
        """Readings that follow a mean are another series."""
        means = {line for line, reason in block.aside.items() if reason == "statistic"}
        pairs = pairwise(block.rows) if means else ()
        after_means = [b.line for a, b in pairs if means.intersection(range(a.line, b.line)) and not counts_on(a, b)]
        return sorted({*super().breaks(block), *after_means})

    def likely(self, blocks: list[Block]) -> list[Block]:
        """Statistics, settings and one row of conditions give way to a series with other headings."""
        usable = [block for block in blocks if _candidates(block)]
        long = [b for b in usable if len(b.rows) > 1 and any(b.subject(c) != "derived" for c in _candidates(b))]
        series = {block for block in long if leads_with_data(block.rows[0])}
        series = series or {b for b in long if b is long[-1] or _names_readings(b) or not b.is_list_of_settings}
        headings = {tuple(block.headings) for block in series if block.head}
        return [b for b in usable if not series or b in series or b.shares_head or tuple(b.headings) in headings]

    def propose(self, block: Block, options: Options) -> RoleProposal:
        proposal = RoleProposal(["unit" if holds_units(block, c) else "" for c in range(len(block.headings))])
        try:
            for column in _chosen_columns(block, options.column, proposal.notes):
                proposal.roles[column] = "reading"
        except FileError as question:
            proposal.doubts.append((list(block.columns), question))
        for column in block.numeric:
            signs = {row.cell(column - 1) for row in block.rows} if column else set()
            headed = block.headings[column - 1].name in ("", "sign", "znak", "+/-")
            if headed and signs & MINUS_SIGNS and signs <= {"", "+", *MINUS_SIGNS}:
                proposal.roles[column - 1] = "sign"
        return proposal


READINGS = _ReadingsKind(
    "readings",
    [
        ColumnRole("reading", "Readings", "number", several=True),
        ColumnRole("sign", "Sign of the next column", several=True),
    ],
)


def _candidates(block: Block) -> list[int]:
    numeric = block.numeric
    return [c for c in numeric if not _is_bookkeeping(block, c)] or [c for c in numeric if block.subject(c) != "index"]


def _names_readings(block: Block) -> bool:
    return any(block.subject(column) == "reading" or block.headings[column].unit for column in block.numeric)


def _is_bookkeeping(block: Block, column: int) -> bool:
    subject = block.subject(column)
    cells = [re.sub(r"\.0*$", "", cell) for cell in block.cells(column)]
    if subject == "index":
        return all(cell.isdigit() or not is_number(cell) for cell in cells)
    if subject or len(cells) < 2 or len(block.numeric) == 1:
        return subject in ("time", "resolution")
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _chosen_columns(block: Block, wanted: str, notes: list[str]) -> list[int]:
    candidates = _candidates(block)
    readings = [column for column in candidates if block.subject(column) == "reading"]
    unknown = [column for column in candidates if not block.subject(column)]
    if wanted == EVERY_COLUMN and (readings or unknown):
        return sorted(readings + unknown)
    if wanted:
        return [_named_column(block, wanted)]
    if not candidates:
        raise FileError("No column of readings was found, only text or the rows' numbers.")
    if len(candidates) == 1:
        # A column headed as readings but full of text must not make way for, say, the room's temperature.
        rivals = [c for c in range(len(block.headings)) if c not in block.numeric and block.subject(c) == "reading"]
        if rivals and not readings:
            message = f"{quoted(block.label(rivals[0]))} does not hold numbers. Correct it, or choose another column."
            raise FileError(message, None, "column", _choices(block, candidates))
        return candidates
    if len(block.rows) == 1 and (candidates == readings or not block.head):
        return candidates
    if len(readings) == 1 and not unknown:
        notes.append(f"Of the {len(candidates)} columns of numbers, {quoted(block.label(readings[0]))} was read.")
        return readings
    choices = _choices(block, candidates)
    if len(readings + unknown) > 1:
        choices[EVERY_COLUMN] = "All the columns of readings, row by row"
    listed = ", ".join(quoted(block.label(column)) for column in candidates[:12])
    raise FileError(f"Several columns hold numbers: {listed}. Choose the column to read.", None, "column", choices)


def _choices(block: Block, columns: list[int]) -> dict[str, str]:
    texts = [found.text for found in block.headings]
    names = {c: texts[c] if texts[c] and texts.count(texts[c]) == 1 else str(c + 1) for c in columns}
    return {name: f"{block.label(c)}: {sample(block, c)}" for c, name in names.items()}


def _named_column(block: Block, wanted: str) -> int:
    if len(matches := columns_called(block, wanted)) == 1:
        return matches[0]
    listed = ", ".join(quoted(block.label(column)) for column in block.numeric[:12])
    problem = "Several columns are called" if matches else "No column is called"
    message = f"{problem} {quoted(wanted)}. Give a heading or a column's number. Those with numbers are: {listed}."
    raise FileError(message, None, "column", _choices(block, matches or block.numeric))
