"""`labcalc backup`: the whole lab in one file."""

import argparse
import sys
from pathlib import Path

from django.db import DatabaseError

from labcalc.cli import CommandFailed
from labcalc.lab import database
from labcalc.lab.backup import BackupError, back_up
from labcalc.lab.backup.automatic import back_up_today
from labcalc.lab.verification import database_damage
from reports.verification import damage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = "a new file, or an earlier backup of this lab; without it, the daily backup is made now"
    parser.add_argument("file", metavar="FILE", type=Path, nargs="?", help=meaning)


def prepare_database(args: argparse.Namespace) -> None:
    """It migrates nothing, so it can run beside a server of an earlier version."""
    database.refuse_if_newer()


def run(args: argparse.Namespace) -> int:
    if args.file is None:
        return _daily()
    findings = _damage()
    try:
        manifest = back_up(args.file, damaged=bool(findings))
    except BackupError as error:
        raise CommandFailed(str(error)) from error
    print(f"Wrote {manifest.rows} records to {args.file} ({args.file.stat().st_size / 1e6:.2f} MB).")
    if findings:
        print(
            "The lab is damaged, and was saved as it is. Keep the earlier backups.",
            *findings,
            sep="\n",
            file=sys.stderr,
        )
    return 0


def _daily() -> int:
    written, problems = back_up_today(_damage)
    for path in written:
        print(f"Wrote {path} ({path.stat().st_size / 1e6:.2f} MB).")
    if problems:
        raise CommandFailed(" ".join(problems))
    return 0


def _damage() -> list[str]:
    try:
        return list(database_damage()) if database.needs_upgrade() else damage()
    except DatabaseError as error:
        return [f"The database cannot be read: {error}."]
