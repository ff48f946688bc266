"""`labcalc import`: a register of instruments, customers or types from a spreadsheet."""

import argparse
import sys
from pathlib import Path

from budgets.equipment.importing import IMPORTS
from budgets.views.importing import saved_roles
from labcalc.cli import CommandFailed
from labcalc.cli.file_options import add_file_options, file_options, refusal_text
from labcalc.engine.errors import BudgetError
from labcalc.formats import ImportStep
from labcalc.formats.options import read_file
from labcalc.lab.models import User

_LISTED = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=IMPORTS, help="what the rows are; instruments bring the customers they name")
    parser.add_argument("file", metavar="FILE", type=Path, help="a text file or a workbook")
    parser.add_argument("--as", dest="person", metavar="NAME", required=True, help="who the audit trail names")
    parser.add_argument("--preview", action="store_true", help="say what would change, and store nothing")
    parser.add_argument("--replace", action="store_true", help="where a record differs from the sheet, the sheet wins")
    add_file_options(parser, dates=True)


def run(args: argparse.Namespace) -> int:
    person = User.objects.filter(username__iexact=args.person, is_active=True).first()
    if person is None:
        raise CommandFailed(f"no active person is named {args.person!r}. Add one with `labcalc adduser`.")
    if not person.can_edit:
        raise CommandFailed(f"{person} is a {person.role}. Importing needs the role of technician.")
    importer = IMPORTS[args.kind]
    try:
        step = ImportStep(importer.kind, file_options(args), saved=saved_roles)
        work = importer(step.open(read_file(args.file), args.file.name))
        work.plan() if args.preview else work.commit(by=person, source=args.file.name, replace=args.replace)
    except BudgetError as error:
        raise CommandFailed(f"nothing was imported.\n{refusal_text(error)}") from error
    used = ", ".join(f"{step.block.label(c)} = {role}" for c, role in enumerate(step.roles) if role)
    unused = ", ".join(step.block.label(c) for c, role in enumerate(step.roles) if not role and step.block.cells(c))
    print(f"Columns: {used}." + f" Not used: {unused}." * bool(unused), file=sys.stderr)
    for lines in (step.notes, work.warnings, list(work.differences())):
        for line in [*lines[:_LISTED], *[f"… and {len(lines) - _LISTED} more."] * (len(lines) > _LISTED)]:
            print(line, file=sys.stderr)
    print(work.summary(done=not args.preview, replace=args.replace))
    return 0
