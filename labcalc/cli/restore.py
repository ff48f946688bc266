"""`labcalc restore`: a backup into an empty database."""

import argparse
from pathlib import Path

from django.utils import timezone

from labcalc.cli import CommandFailed
from labcalc.lab.backup import BackupError, restore
from reports.verification import damage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a file that labcalc backup wrote")


def run(args: argparse.Namespace) -> int:
    try:
        manifest = restore(args.file)
    except BackupError as error:
        raise CommandFailed(str(error)) from error
    print(f"Restored {manifest.rows} records as they were on {timezone.localtime(manifest.made_at):%Y-%m-%d at %H:%M}.")
    if found := damage():
        raise CommandFailed("\n".join(["the lab was restored as it was saved, but it had this damage then:", *found]))
    print("The audit trail and every certificate are intact.")
    return 0
