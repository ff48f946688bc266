"""What a caller wants from a table: the roles that its columns can have, and how to propose them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.heading_rows import HeadingRows, by_numbers, by_width, by_words, read_headings
from labcalc.formats.tables.headings import ColumnHeading, fold, heading, known_unit
from labcalc.formats.tables.numbers import is_number, is_value
from labcalc.formats.tables.row_kinds import has_value, is_comment, is_remark, is_statistic, leads_with_data
from labcalc.formats.tables.sheet import FileRow, column_letter
from labcalc.formats.tables.words import SCATTER, STAGES, TOTAL, is_unit_heading, subject_of


@dataclass(frozen=True)
class ColumnRole:
    name: str
    title: str
    holds: Literal["text", "number", "date", "amount"] = "text"  # an amount is text with a unit, such as 0 to 25
    unit: str | None = None  # shown beside the title
    several: bool = False  # more than one column may have it
    required: bool = False
    is_limit: bool = False  # a number that may be written with ± before it
    headings: Sequence[str] = ()  # words that propose it, besides its name and title
    like: Literal["", "nominal", "reference", "reading", "as_found", "as_left"] = ""  # known words that propose it


UNIT = ColumnRole("unit", "Unit", several=True)
_POINTS = ("nominal", "reference")
_Match = tuple[int, int, str]  # how weak the sign is, a column, and a role
_Doubt = tuple[list[int], FileError]


@dataclass
class RoleProposal:
    roles: list[str]  # for each column; empty where it is not used
    doubts: list[_Doubt] = field(default_factory=list)  # asked unless such a column is stated
    notes: list[str] = field(default_factory=list)


class TableKind:
    """A list of records or a grid of numbers. Readings and budgets refine the methods."""

    may_span_blocks = True  # the person is offered to read blocks with the same headings as one

    def __init__(self, name: str, roles: Sequence[ColumnRole]) -> None:
        self.name = name
        self.roles = {role.name: role for role in roles}
        numbers = sum(role.holds == "number" for role in roles)
        self.mostly_numbers = 2 * numbers >= len(roles) or any(r.several and r.holds == "number" for r in roles)
        if any(role.holds in ("number", "amount") for role in roles):
            self.roles.setdefault(UNIT.name, UNIT)
        self._words = {
            _words(text): role.name for role in reversed(roles) for text in (role.name, role.title, *role.headings)
        }

    def count_roles(self, row: FileRow) -> int:
        """How many different roles the row's cells would name as headings."""
        return len({self._role_named(cell) for cell in row.filled[:60]} - {""})

    def _role_named(self, cell: str) -> str:
        name = _words(cell)
        without_unit = _words(heading(cell).name) if cell[-1] in ")]" else name
        role = self._words.get(name) or self._words.get(without_unit)
        return role or (subject_of(name) if self.mostly_numbers else "")

    def is_data(self, row: FileRow) -> bool:
        return has_value(row) or (not self.mostly_numbers and len(row.filled) > 1 and self.count_roles(row) < 2)

    def find_headings(self, rows: list[FileRow], *, spaced: bool) -> HeadingRows | None:
        if self.mostly_numbers:
            return by_numbers(rows, spaced=spaced)
        position = by_words(rows, self.count_roles)
        if position is None:
            return by_width(rows)
        units = [
            row for row in rows[position + 1 :][:1] if all(cell[0] in "[(-" or known_unit(cell) for cell in row.filled)
        ]
        units = [row for row in units if len(row.filled) < len(rows[position].filled) and not has_value(row)]
        return [rows[position], *units], position + 1 + len(units)

    def read_headings(self, head: list[FileRow], width: int) -> list[ColumnHeading]:
        return read_headings(head, width)

    def set_aside(self, body: list[FileRow]) -> dict[int, str]:
        """The lines that are not data, each with a key of SET_ASIDE."""
        if not self.mostly_numbers:  # any row of a list may be a record, but for a plain total at its end
            return {row.line: "statistic" for row in body[1:][-1:] if re.fullmatch(TOTAL, fold(row.filled[0]))}
        if not (valued := [row for row in body if has_value(row)]):
            return {}
        model = next(filter(leads_with_data, valued), valued[0])
        aside: dict[int, str] = {}
        after_one = False
        for row in body:
            if is_statistic(row, model, after_one):
                aside[row.line], after_one = "statistic", True
            elif is_comment(row) or (not valued[0].line <= row.line <= valued[-1].line and is_remark(row, model)):
                aside[row.line] = "remark"
        return aside

    def has_shifted(self, row: FileRow, usual: int, *, spaced: bool) -> bool:
        """Whether a row of text that should have `usual` cells may have them under the wrong headings."""
        beyond = row.cells[usual:]
        return len(row.cells) != usual if spaced else any(map(is_number, beyond) if self.mostly_numbers else beyond)

    def breaks(self, block: Block) -> list[int]:
        """The lines at which another table begins under the same headings: after a title, or where rows start over."""
        rows = [row for row in block.rows if has_value(row)] if self.mostly_numbers else []
        if len(rows) < 2 or len(rows[0].filled) < 2:
            return []
        lead = block.columns[0]
        titles = {row.line for row in block.rows if row.filled == [row.cell(lead)] and row.cell(lead)[0].isalpha()}
        titles = titles if leads_with_data(rows[0]) else set()
        first_two = [row.cell(lead) for row in rows[:2]]
        return [
            row.line
            for i, (before, row) in enumerate(pairwise(rows), 1)
            if row.line > before.line + 1
            and (
                (row.line - 1 in titles and not counts_on(before, row))
                or (len(set(first_two)) > 1 and [later.cell(lead) for later in rows[i : i + 2]] == first_two)
            )
        ]

    def joins(self, blocks: list[Block]) -> bool:
        """Whether these neighbours with the same headings are shown to be the pages of one table."""
        return all(counts_on(first.rows[-1], second.rows[0]) for first, second in pairwise(blocks))

    def likely(self, blocks: list[Block]) -> list[Block]:
        """Those that may be what the person wants to import."""
        return [block for block in blocks if any(self.count_roles(row) > 1 for row in block.head)]

    def propose(self, block: Block, options: Options) -> RoleProposal:
        roles = ["unit" if "unit" in self.roles and holds_units(block, c) else "" for c in range(len(block.headings))]
        names = [_words(found.name) for found in block.headings]
        longest_first = sorted(self._words, key=len, reverse=True)
        # From the surest sign to the weakest: the whole heading, words in it, and the known words.
        signs: list[Iterable[tuple[int, str | None]]] = [
            enumerate(self._words.get(_words(found.text)) for found in block.headings),
            enumerate(map(self._words.get, names)),
            *([(c, self._words[words]) for c in _containing(block, names, words)] for words in longest_first),
        ]
        matches = [(rank, c, role) for rank, sign in enumerate(signs) for c, role in sign if role]
        for known in self.roles.values():
            matches += [(len(signs), c, known.name) for c in block.numeric if _is_like(block, c, known)]
            if known.several and known.holds == "number":
                matches = _of_one_series(block, matches, known.name)
        points = [(c, role) for role in self._point_roles() for c in block.numeric if block.subject(c) in _POINTS]
        guessed = [] if block.head else self._in_order(block)
        for column, role in [match[1:] for match in matches] + points + guessed:
            if not roles[column] and (self.roles[role].several or role not in roles):
                roles[column] = role
        doubts = (_across(block) if self._point_roles() else []) + self._ties(block, roles, matches, options)
        notes = ["The table has no headings, so the roles follow the order of its columns. Check them."]
        return RoleProposal(roles, doubts, notes * (len(guessed) > 1))

    def _ties(self, block: Block, roles: list[str], matches: list[_Match], options: Options) -> list[_Doubt]:
        """Asks where two headings name one figure or date equally well, as with a correction as found and as left."""
        doubts = []
        for column, name in enumerate(roles):
            if not name or self.roles[name].several or self.roles[name].holds == "text":
                continue
            best = min((rank for rank, *match in matches if match == [column, name]), default=None)
            rivals = [
                c for rank, c, role in matches if (rank, role) == (best, name) and not roles[c] and block.cells(c)
            ]
            if rivals:
                tied = sorted([column, *rivals])
                answers = {f"{column_letter(c)}={name}": block.label(c) for c in tied}
                message = f"Several columns could be {quoted(self.roles[name].title)}. Say which one it is."
                doubts.append((tied, options.ask_role(message, block.header_line, answers)))
        return doubts

    def _point_roles(self) -> list[str]:
        """The role that says where a row of readings was taken, if any: a nominal or else a reference value."""
        has_series = any(role.several and role.like for role in self.roles.values())
        return [role.name for like in _POINTS for role in self.roles.values() if role.like == like and has_series][:1]

    def _in_order(self, block: Block) -> list[tuple[int, str]]:
        """Without headings: a point and its readings, or else the roles of numbers in their order."""
        wanted = [x for x in self.roles.values() if self.mostly_numbers and x.holds == "number" and x.like != "as_left"]
        series = [role for role in wanted if role.several and role.like in ("reading", "as_found")]
        if series and len(block.numeric) > 1:
            wanted = [*(self.roles[name] for name in self._point_roles()), *series]
        names = [role.name for role in wanted]
        if repeated := next((role.name for role in wanted if role.several), None):
            at = names.index(repeated)
            names[at:at] = [repeated] * (len(block.numeric) - len(names))
        return list(zip(block.numeric, names, strict=False))


def _across(block: Block) -> list[_Doubt]:
    """Refuses a table whose rows are labelled as its columns should be, unless the person states the roles."""
    labelled = [row for row in block.own_rows[:20] if not is_number(row.filled[0]) and has_value(row)]
    subjects = [subject_of(heading(row.filled[0]).name) for row in labelled]
    if not (set(subjects[:2]) & set(_POINTS) and "reading" in subjects):
        return []
    message = (
        "The points run across the columns here. Give each point a row of its own: in a spreadsheet, copy the table "
        "and use Paste Special with Transpose."
    )
    return [(list(block.columns), FileError(message, labelled[0].line))]


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", fold(text[:100].replace("_", " "))))


def _of_one_series(block: Block, matches: list[_Match], name: str) -> list[_Match]:
    """Beside "UUT reading", neither "Reference reading" nor "Reading as left" is one more of the same."""
    columns = {c for _, c, role in matches if role == name}
    remoteness = {c: (block.subject(c) in (*_POINTS, "ambient"), _is_as_left(block, c)) for c in columns}
    nearest = min(remoteness.values(), default=None)
    return [(rank, c, role) for rank, c, role in matches if role != name or remoteness[c] == nearest]


def _containing(block: Block, names: list[str], words: str) -> list[int]:
    found = (c for c, name in enumerate(names) if len(words) > 2 and re.search(rf"\b{words}\d*\b", name))
    return [c for c in found if not _is_derived(block, c, words)]


def _is_derived(block: Block, column: int, words: str) -> bool:
    """A column headed "Mean reading" holds no readings, and one headed "Standard deviation" no deviations."""
    if re.search(SCATTER, block.headings[column].name):
        return not re.search(SCATTER, words)
    return block.subject(column) == "derived" != subject_of(words)


def _is_like(block: Block, column: int, role: ColumnRole) -> bool:
    if block.subject(column) != "reading":
        return bool(role.like) and block.subject(column) == role.like
    return role.like == "as_left" if _is_as_left(block, column) else role.like in ("reading", "as_found")


def _is_as_left(block: Block, column: int) -> bool:
    """Beside "right", "left" is a side."""
    found = block.headings[column]
    text = f"{found.group} {found.name}"
    if "left" in text and any("right" in other.name for other in block.headings):
        text = re.sub(r"(?<!\bas )\bleft\b", "", text)
    return bool(re.search(STAGES["as_left"], text))


def holds_units(block: Block, column: int) -> bool:
    if block.headings[column].text:
        return is_unit_heading(block.headings[column].name)
    cells = block.cells(column)[:50]
    return column - 1 in block.numeric and bool(cells) and all(known_unit(c) and not is_value(c) for c in cells)


def counts_on(before: FileRow, row: FileRow) -> bool:
    """Whether the row's number follows that of the row before."""
    first, second = (each.filled[0].rstrip(".") for each in (before, row))
    numbered = len(row.filled) > 1 and all(text.isdecimal() and len(text) < 10 for text in (first, second))
    return numbered and int(second) == int(first) + 1
