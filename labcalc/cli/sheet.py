"""`labcalc sheet`: the import step at the command line."""

import argparse
from pathlib import Path

from labcalc.cli import CommandFailed
from labcalc.cli.file_options import add_file_options, file_options, refusal_text
from labcalc.engine.errors import BudgetError
from labcalc.formats.budget import BUDGET
from labcalc.formats.options import read_file, shortened
from labcalc.formats.readings import READINGS
from labcalc.formats.tables.sheet import column_letter
from labcalc.formats.tables.step import ImportStep, sample

_KINDS = {"budget": BUDGET, "readings": READINGS}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a text file or a workbook")
    parser.add_argument("--kind", choices=_KINDS, default="budget", help="what the table holds (default: budget)")
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    step = ImportStep(_KINDS[args.kind])
    try:
        step.options = file_options(args)
        step.open(read_file(args.file), args.file.name)
    except BudgetError as error:
        raise CommandFailed(refusal_text(error)) from error
    finally:
        _show(step)
    return 0


def _show(step: ImportStep) -> None:
    if step.sheet_names:
        print(f"Sheets: {', '.join(step.sheet_names)}")
    for found in step.blocks:
        print(f"Table {step.describe(found)}")
    block = step.block
    if not step.roles:
        return
    print(f"\n{block.address}. {step.summary()}")
    roles = {column: step.roles[column] or "none" for column in block.columns if column < len(step.roles)}
    for column, role in roles.items():
        print(f"  {column_letter(column):<3}{role:<15}{shortened(block.label(column), 30):<32}{sample(block, column)}")
    print(
        f"\nFor another sheet of this layout: --roles {','.join(f'{column_letter(c)}={r}' for c, r in roles.items())}"
    )
    print(f"The roles are: {', '.join(step.kind.roles)}, none")
