"""Opens a file of any supported kind and runs a reader on the table that it holds."""

from collections.abc import Callable
from typing import TypeVar

from labcalc.formats.decoding import decode
from labcalc.formats.options import FileError, NoTable, Options, check_size
from labcalc.formats.tables.delimited import read_delimited
from labcalc.formats.tables.numbers import is_number
from labcalc.formats.tables.table import Table, listed_lines

T = TypeVar("T")


def is_workbook(data: bytes | str) -> bool:
    """The content decides, because exports often carry the wrong extension."""
    return isinstance(data, bytes) and data.startswith(b"PK\x03\x04")


def read_table(data: bytes | str, name: str, options: Options, reader: Callable[[Table], T]) -> T:
    check_size(len(data))
    if isinstance(data, bytes) and is_workbook(data):
        from labcalc.formats.tables.workbook import read_sheets  # openpyxl is slow to import

        tables = read_sheets(data, options)
    else:
        decoded = decode(data, options.encoding)
        if decoded.text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
            raise FileError(f"{name or 'This'} is a web page or XML. Open it in a spreadsheet and save it as XLSX.")
        tables = [read_delimited(decoded, options)]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise FileError(f"{name} is empty." if name else "There is nothing to read: the text is empty.")
    return reader(_wanted_rows(tables[0])) if len(tables) == 1 else _from_one_sheet(tables, reader)


def _from_one_sheet(tables: list[Table], reader: Callable[[Table], T]) -> T:
    outcomes: dict[str, T | FileError] = {}
    for table in tables:
        try:
            outcomes[table.layout.sheet or ""] = reader(_wanted_rows(table))
        except FileError as error:
            outcomes[table.layout.sheet or ""] = error
    holding = {sheet: outcome for sheet, outcome in outcomes.items() if not isinstance(outcome, NoTable)}
    refusals = {outcome.errors[0].message for outcome in holding.values() if isinstance(outcome, FileError)}
    alike = len(refusals) == 1 and all(
        isinstance(outcome, FileError) and not outcome.option for outcome in holding.values()
    )
    if len(holding) > 1 and not alike:
        choices = {sheet: sheet for sheet in holding}
        raise FileError(f"Several sheets could be meant: {', '.join(holding)}. Choose one.", None, "sheet", choices)
    outcome = next(iter((holding or outcomes).values()))
    if isinstance(outcome, FileError):
        raise outcome
    return outcome


def _wanted_rows(table: Table) -> Table:
    """Takes out the lines that the person asked to skip, and asks about hidden ones."""
    unwanted = dict.fromkeys(table.options.lines_to_skip, "left out on request")
    hidden = [row.line for row in table.rows if row.line in table.hidden and any(map(is_number, row.cells))]
    if hidden and not table.options.hidden:
        raise FileError(
            f"The sheet hides or filters out {listed_lines(hidden)}. Say whether hidden rows count.",
            hidden[0],
            "hidden",
            {"skip": "Leave the hidden rows out", "include": "Use the hidden rows too"},
        )
    if table.options.hidden == "skip":
        unwanted |= dict.fromkeys(hidden, "hidden in the sheet")
    if left_out := [row for row in table.rows if row.line in unwanted]:
        for row in left_out:
            table.skip(row, unwanted[row.line])
        table.note(f"Left out on request: {listed_lines([row.line for row in left_out])}.")
        table.rows = [row for row in table.rows if row.line not in unwanted]
    return table
