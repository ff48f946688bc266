"""The options with which a command settles what a file leaves unclear."""

import argparse

from labcalc.engine.errors import BudgetError
from labcalc.formats.options import ALLOWED, FileError, FileWarning, Options

_HELP = {
    "sheet": "the workbook's sheet to read",
    "block": "which table to read: its number, its lines as in 5-12, or its cells as in A5:F12",
    "heading_rows": "how many of the table's first rows are headings",
    "roles": "columns' roles, as in C=u,Factor=sensitivity,F=none; `labcalc sheet` lists them",
    "skip_lines": "lines to leave out, such as 7,12",
    "use_lines": "lines to use although they look like totals",
    "hidden": "what to do with a sheet's hidden rows",
    "encoding": "the text's encoding, such as cp1250",
    "separator": "what separates the columns",
    "decimal_mark": "how to read 1,234 and 1.234",
    "date_order": "how to read 01/02/03",
    "amounts": "what a budget's column headed just Uncertainty or Value holds",
    "mismatch": "which figures count where a budget's own arithmetic does not hold",
}


def add_file_options(parser: argparse.ArgumentParser, *, dates: bool = False) -> None:
    group = parser.add_argument_group("reading a table (worked out from the file unless given)")
    for name, text in _HELP.items():
        if dates or name != "date_order":
            metavar = "MARK" if name == "decimal_mark" else None
            group.add_argument(_flag(name), default="", choices=ALLOWED.get(name), metavar=metavar, help=text)


def file_options(args: argparse.Namespace) -> Options:
    return Options.from_mapping(vars(args))


def file_warnings(notes: list[str]) -> list[dict[str, str]]:
    return [
        {
            "code": "file",
            "path": "",
            "message": note,
            "severity": "warning" if isinstance(note, FileWarning) else "note",
        }
        for note in notes
    ]


def refusal_text(error: BudgetError) -> str:
    """The refusal, followed by the options that would answer its question."""
    if not isinstance(error, FileError):
        return str(error)
    answers = [f'  {_flag(error.option)} "{value}"   {label}' for value, label in error.choices.items()]
    return "\n".join([str(error), *answers])


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
