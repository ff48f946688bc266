"""The import step: open a file, choose one block, and settle the role of each of its columns."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Self

from labcalc.formats.options import MAX_COLUMNS, FileError, FileWarning, Options, quoted, shortened
from labcalc.formats.tables.block import SET_ASIDE, Block
from labcalc.formats.tables.finding import BlockFinder, with_surroundings
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.kind import RoleProposal, TableKind
from labcalc.formats.tables.numbers import is_number
from labcalc.formats.tables.opening import open_sheets
from labcalc.formats.tables.row_kinds import leads_with_data
from labcalc.formats.tables.sheet import FileSheet, column_letter, column_number, listed_lines

_ADDRESS = re.compile(r"([A-Z]{1,3})?(\d{1,9}) ?[-–:] ?([A-Z]{1,3})?(\d{1,9})", re.I)
_NOT_USED = "none"
_LISTED = 50  # blocks

SavedRoles = Callable[[TableKind, Block], list[str] | None]


class ImportStep:
    """After a refusal or a question, the attributes hold what was settled so far, so the sheet can still be shown."""

    def __init__(self, kind: TableKind, options: Options | None = None, saved: SavedRoles | None = None) -> None:
        self.kind, self.options, self._saved = kind, options or Options(), saved
        self.sheet_names: list[str] = []
        self.sheet = FileSheet([])
        self.blocks: list[Block] = []  # all that were found on the sheet
        self.block = Block()
        self.roles: list[str] = []  # for each column; empty where it is not used
        self.has_saved_roles = False
        self.decimal_mark: str | None = None
        self.notes: list[str] = []
        self.skipped: dict[int, str] = {}  # by line, why it was not used

    def open(self, data: bytes | str, name: str = "") -> Self:
        self.sheet_names, sheets = open_sheets(data, name, self.options, mostly_numbers=self.kind.mostly_numbers)
        finder, likely = self._choose_sheet(sheets)
        self._choose_block(finder, likely)
        proposal = self._choose_roles()
        self._check_hidden_rows()
        self._check_widths()
        self._check_roles(proposal)
        return self

    def columns_for(self, role: str) -> list[int]:
        return [column for column, own in enumerate(self.roles) if own == role]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(FileWarning(text))

    def summary(self) -> str:
        sheet, line = self.sheet, self.block.header_line
        parts = [
            sheet.name and f"sheet “{sheet.name}”",
            sheet.encoding and f"{sheet.encoding} text",
            sheet.separator and ("one column" if sheet.separator == "none" else f"{sheet.separator}-separated columns"),
            self.decimal_mark and ("decimal comma" if self.decimal_mark == "," else "decimal point"),
            f"headings on line {line}" if line else "no headings",
        ]
        return f"Read as: {', '.join(part for part in parts if part)}."

    def describe(self, block: Block) -> str:
        """Its address, and its title or else its first cells."""
        rows = [row for row in self.sheet.rows if block.lines.start - 3 < row.line < block.lines.start]
        titles = [row.cell(block.columns[0]) for row in rows if not any(map(is_number, row.cells))]
        title = next(filter(None, reversed(titles)), "") or ", ".join(block.own_rows[0].filled)
        return f"{block.address}: {shortened(title, 50)}"

    def _choose_sheet(self, sheets: list[FileSheet]) -> tuple[BlockFinder, list[Block]]:
        finders = [BlockFinder(sheet, self.kind, self.options) for sheet in sheets]
        self.sheet = sheets[0]
        found = {finder: finder.blocks() for finder in finders}
        likely = {finder: self._likely(blocks) for finder, blocks in found.items()}
        holding = [finder for finder in finders if likely[finder]] or [finder for finder in finders if found[finder]]
        finder = (holding or finders)[0]
        self.sheet, self.blocks = finder.sheet, found[finder]
        if len(holding) > 1:
            names = {other.sheet.name: other.sheet.name for other in holding}
            raise FileError(f"Several sheets could be meant: {', '.join(names)}. Choose one.", None, "sheet", names)
        if self.sheet.note:
            self.note(self.sheet.note)
        return finder, likely[finder] or self.blocks

    def _likely(self, blocks: list[Block]) -> list[Block]:
        """A block with its numbers in the same columns as a likely one is likely too, whatever its headings say."""
        likely = self.kind.likely(blocks) + [b for b in blocks[:_LISTED] if self._saved and self._saved(self.kind, b)]
        top = min((block.lines.start for block in likely), default=0)
        shapes = {tuple(block.numeric) for block in likely if block.numeric}
        alike = [
            b for b in blocks if tuple(b.numeric) in shapes and not all(b.subject(c) == "derived" for c in b.numeric)
        ]
        kept = {*likely, *(block for block in alike if block.lines.start > top or not block.is_list_of_settings)}
        return [block for block in blocks if block in kept]

    def _choose_block(self, finder: BlockFinder, likely: list[Block]) -> None:
        choices = {block.address: self.describe(block) for block in likely[:_LISTED]}
        block = self._stated_block(finder, likely, choices) if self.options.block else next(iter(likely), None)
        if len(likely) > 1 and not self.options.block:
            if (
                self.kind.may_span_blocks
                and all(map(likely[0].has_headings_of, likely))
                and likely[0].columns == likely[-1].columns
            ):
                first, last = likely[0].address.partition(":")[0], likely[-1].address.partition(":")[2]
                choices[f"{first}:{last}"] = f"{first}:{last}: they are the pages of one table"
            message = f"There are {len(likely)} tables here. Choose one."
            raise FileError(message, None, "block", choices)
        if self.options.heading_rows and block:
            block = finder.block(block.own_rows, self.options.heading_rows)
        if not block:
            wanted = "No numbers were found" if self.kind.mostly_numbers else "No rows were found"
            raise FileError(f"{wanted}. A table needs a line for each row, and a cell for each value.")
        rows = [row for row in self.sheet.rows if row.line not in finder.unwanted]
        self.block = with_surroundings(block, likely, rows)
        self._account_for_rows(finder, sorted(set(self.blocks) - set(likely), key=lambda other: other.lines.start))

    def _stated_block(self, finder: BlockFinder, likely: list[Block], choices: dict[str, str]) -> Block | None:
        wanted = self.options.block.strip().upper()
        numbered = {str(n): block for n, block in enumerate(likely, 1)}
        if block := (numbered | {block.address: block for block in self.blocks}).get(wanted):
            return block
        if not (found := _ADDRESS.fullmatch(wanted)):
            message = (
                f"There is no table {quoted(wanted)}. Give its number, its lines as in 5-12, or cells as in A5:F12."
            )
            raise FileError(message, None, "block", choices)
        left, right = column_number(found[1] or "A"), column_number(found[3]) if found[3] else MAX_COLUMNS
        rows = finder.within(range(int(found[2]), int(found[4]) + 1), range(min(left, MAX_COLUMNS), right + 1))
        if self.options.heading_rows:
            return finder.under([], rows)
        # Some of a table's rows keep its headings.
        outer = next((b for b in self.blocks if rows and b.head and b.head[-1].line < rows[0].line in b.lines), None)
        return finder.under(outer.head, rows, shares_head=True) if outer else finder.block(rows)

    def _account_for_rows(self, finder: BlockFinder, passed_over: list[Block]) -> None:
        block = self.block
        self.skipped = {line: SET_ASIDE[reason] for line, reason in block.aside.items()}
        if left_out := [row.line for row in self.sheet.rows if row.line in finder.unwanted]:
            self.skipped |= dict.fromkeys(left_out, "left out on request")
            self.note(f"Left out on request: {listed_lines(left_out)}.")
        if lines := [line for line, reason in block.aside.items() if reason == "statistic"]:
            self.note(f"Totals and statistics were left out: {listed_lines(lines)}.")
        if lines := [line for line, reason in block.aside.items() if reason == "remark"]:
            self.note(f"Text was taken for a remark and skipped: {listed_lines(lines)}.")
        if self.options.block:
            return
        tables = [other for other in passed_over if not other.is_list_of_settings]
        if tables:
            self.warn(f"Other tables were not read: {', '.join(other.address for other in tables[:8])}.")
        loose = [row for row in block.above if not any(row.line in other.lines for other in tables)]
        lost = [
            row.line for row in loose if any(map(is_number, row.cells)) and (leads_with_data(row) or not block.head)
        ]
        if lost:
            self.warn(f"Numbers above the table were not used: {listed_lines(lost)}.")

    def _choose_roles(self) -> RoleProposal:
        """What the person states comes first, then a saved mapping, and then the guess."""
        self.roles = [""] * len(self.block.headings)
        saved = self._saved(self.kind, self.block) if self._saved and not self.options.column else None
        self.has_saved_roles = bool(saved)
        proposal = RoleProposal(saved) if saved else self.kind.propose(self.block, self.options)
        self.roles = list(proposal.roles)
        stated = self._stated_roles()
        taken = {role for role in stated.values() if role and not self.kind.roles[role].several}
        self.roles = [stated.get(c, "" if role in taken else role) for c, role in enumerate(proposal.roles)]
        proposal.doubts = [doubt for doubt in proposal.doubts if not stated.keys() & doubt[0]]
        for note in proposal.notes if self.roles == proposal.roles else ():
            self.note(note)
        return proposal

    def _stated_roles(self) -> dict[int, str]:
        stated = {}
        for column, role in re.findall(r"(.+?)= ?([^,=]*)(?:,|$)", self.options.roles[:20_000]):
            if role.strip() not in (*self.kind.roles, _NOT_USED):
                known = ", ".join([*self.kind.roles, _NOT_USED])
                raise FileError(f"{quoted(role)} is not a role. The roles are: {known}.")
            name = column.strip()
            by_letter = re.fullmatch("[A-Z]{1,2}", name) and column_number(name) < len(self.roles)
            matches = [column_number(name)] if by_letter else columns_called(self.block, name)
            if len(matches) != 1:
                problem = "Several columns are" if matches else "No column is"
                raise FileError(f"{problem} called {quoted(name)}. Give its letter, as in C={role}.")
            stated[matches[0]] = role.strip() if role.strip() in self.kind.roles else ""
        if self.options.roles and not stated:
            raise FileError(f"Write the roles as in C=u,D=none, not as {quoted(self.options.roles)}.")
        return stated

    def _check_roles(self, proposal: RoleProposal) -> None:
        for _, question in proposal.doubts:
            raise question
        for role in self.kind.roles.values():
            columns = self.columns_for(role.name)
            if len(columns) > 1 and not role.several:
                letters = " and ".join(map(column_letter, columns))
                raise FileError(f"Only one column can be {quoted(role.title)}, but {letters} are. Change one.")
            if role.required and not columns:
                raise self.ask_for(role.name, f"No column has the role {quoted(role.title)}. Say which one it is.")

    def ask_for(self, role: str, message: str) -> FileError:
        """A question whose answers are the columns that could have this role."""
        block = self.block
        pool = block.numeric if self.kind.roles[role].holds == "number" else block.columns
        free = [c for c in pool if c < len(self.roles) and not self.roles[c] and block.cells(c)][:12]
        answers = {f"{column_letter(c)}={role}": f"{block.label(c)}: {sample(block, c)}" for c in free}
        return self.options.ask_role(message, block.header_line, answers)

    def _check_hidden_rows(self) -> None:
        hidden = [row.line for row in self.block.rows if row.line in self.sheet.hidden and self.kind.is_data(row)]
        if hidden and not self.options.hidden:
            raise FileError(
                f"The sheet hides or filters out {listed_lines(hidden)}. Say whether hidden rows count.",
                hidden[0],
                "hidden",
                {"skip": "Leave the hidden rows out", "include": "Use the hidden rows too"},
            )

    def _check_widths(self) -> None:
        """Where nothing else marks the columns, a row with more or fewer cells may have shifted."""
        rows, head = self.block.rows, self.block.head
        if self.sheet.separator == "space" and len(rows) > 1:
            usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
            fix = "Separate the columns with tabs or semicolons."
        elif self.sheet.separator == "comma" and head:
            usual = max(len(row.cells) for row in head)
            fix = "A cell with a comma in it needs quotation marks, or semicolons between the columns."
        else:
            return
        spaced = self.sheet.separator == "space"
        if row := next((row for row in rows if self.kind.has_shifted(row, usual, spaced=spaced)), None):
            message = f"{quoted(' | '.join(row.cells))} has {len(row.cells)} cells where {usual} are expected. {fix}"
            raise self.options.bad_line(message, row.line)


def columns_called(block: Block, wanted: str) -> list[int]:
    """By its heading, with or without the unit, or else by its number or its letter."""
    key = fold(wanted)
    numbered = list(enumerate(block.headings))
    return (
        [c for c, found in numbered if found.text == wanted]
        or [c for c, found in numbered if key in (fold(found.text), found.name)]
        or [c for c, _ in numbered if key in (str(c + 1), f"column {c + 1}", column_letter(c).lower())]
    )


def sample(block: Block, column: int) -> str:
    return shortened("; ".join(block.cells(column)[:3]), 60)
