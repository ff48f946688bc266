"""`labcalc restore`: a backup into an empty database."""

import argparse
from pathlib import Path

from django.utils import timezone

from labcalc.cli import CommandFailed
from labcalc.lab import numbering
from labcalc.lab.backup import BackupError, restore
from labcalc.lab.models import LabProfile
from reports import numbers
from reports.verification import damage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a file that labcalc backup wrote")
    parser.add_argument(
        "--last-number",
        metavar="NUMBER",
        help="of the last certificate that the lab issued; numbering goes on after it",
    )


def run(args: argparse.Namespace) -> int:
    try:
        manifest = restore(args.file)
    except BackupError as error:
        raise CommandFailed(str(error)) from error
    made = f"{timezone.localtime(manifest.made_at):%Y-%m-%d at %H:%M}"
    print(f"Restored {manifest.rows} records as they were on {made}.")
    numbering.ask_after_restore(made)
    settled = bool(args.last_number) and _move_past(args.last_number, made)
    following = numbers.next_number(LabProfile.current().number_pattern, timezone.localdate())
    print(f"The next certificate gets the number {following}.")
    if not settled:
        print(
            "Warning: certificates that were issued after the backup are not in it, and their numbers would be used "
            "again. Before anybody issues, have an admin give the last number that was issued, under Lab → Numbers."
        )
    if found := damage():
        raise CommandFailed("\n".join(["the lab was restored as it was saved, but it had this damage then:", *found]))
    print("The audit trail and every certificate are intact.")
    return 1 if args.last_number and not settled else 0


def _move_past(last: str, made: str) -> bool:
    try:
        numbers.move_past(last, by=None, reason=f"Issued after the backup of {made}, which was restored.")
    except ValueError as error:
        print(f"--last-number was not used. {error}")
        return False
    numbering.settle_restore()
    return True
